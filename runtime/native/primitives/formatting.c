// Text from a template such as "~a is ~s~%", in MIT Scheme's way and in Racket's.

#include "driver.h"
#include "numbers.h"
#include "text/ports.h"
#include "text/spellings.h"

// A call that fills in a template.
typedef struct {
    const char *name;
    size_t position; // which argument the template is
    Value template;
    Arguments items;
} Filling;

// A tilde, a width, perhaps an @, and a letter.
typedef struct {
    size_t width;
    bool pads_left;
    uint32_t letter; // in lower case. It is 0 if the template ends too soon
    size_t end;
} Directive;

enum { MOST_DIGITS_IN_WIDTH = 12 };

static uint32_t template_character(Value template, size_t position) {
    return position < string_length(template) ? string_ref(template, position) : 0;
}

static Directive directive_at(Value template, size_t tilde) {
    Directive directive = {0};
    size_t i = tilde + 1;
    for (; i <= tilde + MOST_DIGITS_IN_WIDTH && is_among(template_character(template, i), "0123456789"); i++)
        directive.width = 10 * directive.width + template_character(template, i) - '0';
    directive.pads_left = template_character(template, i) == '@';
    i += directive.pads_left;
    directive.letter = ascii_lower(template_character(template, i));
    directive.end = i + (i < string_length(template));
    return directive;
}

static bool takes_item(Directive directive) { return !is_among(directive.letter, "%n~"); }

static _Noreturn void fail_miscount(const Filling *filling) {
    int wanted = 0;
    for (size_t i = 0; i < string_length(filling->template);) {
        if (string_ref(filling->template, i++) == '~') {
            Directive directive = directive_at(filling->template, i - 1);
            wanted += takes_item(directive);
            i = directive.end;
        }
    }
    fail(KIND_ARITY, list2(intern(filling->name), FIXNUM(filling->position + filling->items.count)),
         "%s: the template %s takes %s, but it was given %zu", filling->name, brief(filling->template),
         counted_between(wanted, wanted, "value"), filling->items.count);
}

static _Noreturn void fail_directive(const Filling *filling, Range directive) {
    Value error =
        make_error(SCHEME_ERROR, KIND_TYPE, type_error_arguments(filling->name, filling->position, filling->template),
                   "%s: %s has no meaning in a template", filling->name,
                   string_to_utf8(substring(filling->template, directive), NULL));
    add_hint(error, "~a displays a value, ~s writes one, ~%% starts a line, and ~~ is a tilde");
    fail_with(error);
}

static void add_item(Text *text, const Filling *filling, Directive directive, size_t index) {
    Value item = filling->items.items[index];
    check_room(filling->name, (double)directive.width, LONGEST_STRING, "characters");
    Text printed = {.enough = text->enough};
    if (is_among(directive.letter, "box")) {
        if (!is_exact_integer(item))
            fail_wrong_family(filling->name, filling->position + 1 + index, "an exact integer", FAMILY_EXACT_INTEGER,
                              item);
        add_text(&printed, format_number(item, directive.letter == 'b' ? 2 : directive.letter == 'o' ? 8 : 16));
        directive.pads_left = true;
    } else if (directive.letter == 'a') {
        add_displayed_in_dialect(&printed, item);
    } else {
        (directive.letter == 's' ? add_written_in_dialect : add_shown)(&printed, item);
    }
    size_t count = directive.width ? count_characters(printed.bytes, printed.length) : 0;
    size_t padding = count < directive.width ? directive.width - count : 0;
    add_spaces(text, directive.pads_left ? padding : 0);
    add_bytes(text, printed.bytes, printed.length);
    add_spaces(text, directive.pads_left ? 0 : padding);
}

// Add a template with its directives replaced by the items.
static void add_filled(Text *text, const Filling *filling) {
    Value template = filling->template;
    if (!is_string(template))
        fail_wrong_family(filling->name, filling->position, "a string", NO_FAMILY, template);
    size_t used = 0;
    for (size_t i = 0; i < string_length(template);) {
        if (string_ref(template, i) != '~') {
            add_character(text, string_ref(template, i++));
            continue;
        }
        Directive directive = directive_at(template, i);
        if (!takes_item(directive))
            add_text(text, directive.letter == '~' ? "~" : "\n");
        else if (!is_among(directive.letter, "asvebox"))
            fail_directive(filling, (Range){i, directive.end});
        else if (used == filling->items.count)
            fail_miscount(filling);
        else
            add_item(text, filling, directive, used++);
        i = directive.end;
    }
    if (used != filling->items.count)
        fail_miscount(filling);
}

static Value print_filled(Filling filling, Value given) {
    Port *port = chosen_output(filling.name, given, TEXTUAL);
    Text text = text_for_port(port);
    add_filled(&text, &filling);
    port_write(port, text.bytes, text.length);
    return UNSPECIFIC;
}

static Value filled_string(Filling filling) {
    Text text = {0};
    add_filled(&text, &filling);
    return text_to_string(&text);
}

// The filling of a template that is the second argument of a call, and the first of these.
static Filling filling_from_second(const char *name, Arguments rest) {
    return (Filling){name, 2, rest.items[0], {rest.count - 1, rest.items + 1}};
}

OPERATION("printf")
Value op_print_formatted(Value template, Arguments items) {
    return print_filled((Filling){"printf", 1, template, items}, ABSENT);
}

// A port or #t before the template prints the text. With #f or nothing, the result is a string.
OPERATION("format")
Value op_format_text(Value first, Arguments rest) {
    if (is_string(first))
        return filled_string((Filling){"format", 1, first, rest});
    if (!is_boolean(first) && !is_textual_sink(first))
        fail_wrong_family("format", 1, "a string, #f, #t or an open textual output port", NO_FAMILY, first);
    if (!rest.count)
        fail(KIND_ARITY, list2(intern("format"), FIXNUM(1)), "format: a template must follow %s", brief(first));
    Filling filling = filling_from_second("format", rest);
    return first == FALSE ? filled_string(filling) : print_filled(filling, first == TRUE ? ABSENT : first);
}

// Racket's `error`

typedef struct {
    Filling filling;
    Value message;
} Complaint;

static void fill_complaint(void *argument) {
    Complaint *complaint = argument;
    complaint->message = filled_string(complaint->filling);
}

// The message that some irritants make if the first is a template for the others, and otherwise #f. Racket would report
// a bad template, and so hide the error that was meant.
static Value message_from_template(Arguments irritants) {
    Complaint complaint = {filling_from_second("error", irritants), FALSE};
    Outcome outcome = run_guarded(fill_complaint, &complaint);
    if (outcome.ending == INTERRUPTED)
        stop_at_interrupt();
    if (outcome.ending == FAILED && as_condition(outcome.value)->kind == KIND_LIMIT)
        fail_with(outcome.value);
    return complaint.message;
}

// After a symbol, which says who complains, a string is a template.
void add_racket_error_message(Text *text, Value reason, Arguments irritants) {
    if (is_symbol(reason) && !irritants.count) {
        add_text(text, "error: ");
        add_displayed(text, reason);
        return;
    }
    Value message = is_symbol(reason) ? message_from_template(irritants) : FALSE;
    if (message != FALSE) {
        add_displayed(text, reason);
        add_text(text, ": ");
        add_string(text, message);
        return;
    }
    (is_string(reason) ? add_string : add_written_in_dialect)(text, reason);
    add_text(text, is_symbol(reason) ? ":" : "");
    for (size_t i = 0; i < irritants.count; i++) {
        add_text(text, " ");
        add_shown(text, irritants.items[i]);
    }
}
