// The reader behind `read`. It keeps its own stack of unfinished data, so that nesting costs no recursion in C.

#include "text/reader.h"
#include "numbers.h"
#include "text/marks.h"

#include <stdarg.h>
#include <stdio.h>

typedef enum {
    WANTS_ITEMS,  // a list, a vector or a bytevector
    WANTS_TAIL,   // a list, after its dot
    WANTS_CLOSER, // a list, after its dot and one more datum
    WANTS_QUOTED,
    WANTS_IGNORED, // after #;
    WANTS_LABELLED,
} Want;

// A bracket that waits for its closer, or a prefix such as a quote that waits for its datum.
typedef struct {
    Want want;
    Range opener;
    Range blamed; // a list's dot, or the first item of a bytevector that is no byte. Until then it is empty
    Value datum;  // the items so far, or the placeholder of a label
    Value last;   // the last pair of the items, or ()
} Unfinished;

typedef struct {
    Port *port;
    Scanner scanner;
    Text token;
    Unfinished *stack;
    size_t depth, capacity;
    Value labels;     // a table from the digits of each label to its placeholder, or #f
    bool is_circular; // whether the datum has a placeholder in it
} Reader;

// Errors

Value reading_error(Port *port, Range span, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    char *message = scratch(size);
    vsnprintf(message, size, format, again);
    va_end(again);
    va_end(arguments);
    const char *name = port_name(port);
    bool is_file = strcmp(name, "string") != 0 && strcmp(name, "console") != 0;
    port->position = span.end;
    return make_error(READ_ERROR, KIND_SYNTAX, NIL, "read: %s: %s", is_file ? place_in_port(port, span.start) : name,
                      message);
}

Value unfinished_error(Port *port, Range span, const char *message) {
    return reading_error(port, (Range){span.start, port->length}, "%s", message);
}

void fail_with_hint(Value error, const char *hint) {
    if (hint)
        add_hint(error, "%s", hint);
    fail_with(error);
}

static Value lacking_datum_error(Port *port, const Unfinished *waiting) {
    Range span = waiting->want == WANTS_TAIL ? waiting->blamed : waiting->opener;
    return reading_error(port, span, "something must follow this %s", span_text(port, span));
}

static char wanted_closer(const Port *port, const Unfinished *bracket) {
    return character_in(port, bracket->opener.start) == '[' ? ']' : ')';
}

static _Noreturn void fail_cut_short(Reader *reader) {
    Port *port = reader->port;
    for (const Unfinished *each = reader->stack; each < reader->stack + reader->depth; each++)
        if (each->want <= WANTS_CLOSER)
            fail_unclosed_bracket(port, each->opener, wanted_closer(port, each));
    Value error = lacking_datum_error(port, &reader->stack[reader->depth - 1]);
    port->position = port->length;
    fail_with(error);
}

static _Noreturn void fail_stray(Reader *reader, Range span) {
    Port *port = reader->port;
    if (has_text_at(port, span.start, "\""))
        fail_unclosed_string(port, span, reader->depth ? reader->stack[0].opener.start : span.start);
    if (has_text_at(port, span.start, "|#"))
        fail_with(reading_error(port, span, "this |# has no comment to close"));
    if (has_text_at(port, span.start, "|"))
        fail_with(unfinished_error(port, span, "this | starts a symbol that is never closed: a second | is missing"));
    fail_with_hint(reading_error(port, span, "braces have no meaning in Scheme"), "use parentheses");
}

// Datum labels
//
// A placeholder holds the datum after its #0=. Until that is complete it holds itself, and #0# stands for it.

static bool is_placeholder(Value value) { return has_type(value, TYPE_STORAGE); }
static Value *labelled_datum(Value placeholder) { return object_fields(placeholder); }

static Value label_digits(const Port *port, Range span) {
    return substring(port->contents, (Range){skip_characters(port, span.start + 1, "0"), span.end - 1});
}

static Value define_label(Reader *reader, Range span) {
    Value placeholder = make_filled_object(TYPE_STORAGE, 1, FALSE);
    *labelled_datum(placeholder) = placeholder;
    if (reader->labels == FALSE)
        reader->labels = make_hash_table(true);
    table_put(reader->labels, label_digits(reader->port, span), placeholder);
    return placeholder;
}

static Value refer_to_label(Reader *reader, Range span) {
    Value digits = label_digits(reader->port, span);
    Value placeholder = reader->labels == FALSE ? FALSE : table_get(reader->labels, digits, FALSE);
    if (placeholder == FALSE)
        fail_with(reading_error(reader->port, span, "this label has not been defined, as #0= defines #0#"));
    reader->is_circular |= is_placeholder(*labelled_datum(placeholder));
    return *labelled_datum(placeholder);
}

// Put each labelled datum in the places that referred to it before it was complete.
static Value tie_cycles(Value datum) {
    Marks seen = {0};
    ValueArray pending = {0};
    Value root = list1(datum);
    append_value(&pending, root);
    while (pending.count) {
        Value whole = pending.items[--pending.count];
        Value *parts = is_pair(whole) ? pair_fields(whole) : vector_items(whole);
        for (size_t i = 0; i < (is_pair(whole) ? 2 : vector_length(whole)); i++) {
            while (is_placeholder(parts[i]))
                parts[i] = *labelled_datum(parts[i]);
            if ((is_pair(parts[i]) || is_vector(parts[i])) && (*place_of_mark(&seen, parts[i]))++ == 0)
                append_value(&pending, parts[i]);
        }
    }
    return car(root);
}

// Brackets and prefixes

static void start_waiting(Reader *reader, Want want, Range opener, Value datum) {
    reader->stack = room_for_another(reader->stack, reader->depth, &reader->capacity, sizeof(Unfinished));
    reader->stack[reader->depth++] = (Unfinished){.want = want, .opener = opener, .datum = datum, .last = NIL};
}

static bool opens_list(Range opener) { return opener.end - opener.start == 1; }
static bool opens_bytevector(Range opener) { return opener.end - opener.start == strlen("#u8("); }

static void set_tail(Unfinished *list, Value tail) {
    *(list->last == NIL ? &list->datum : &pair_fields(list->last)[1]) = tail;
}

static void add_item_read(Unfinished *bracket, Value item, Range span) {
    Value pair = list1(item);
    set_tail(bracket, pair);
    bracket->last = pair;
    if (opens_bytevector(bracket->opener) && !is_byte(item) && !bracket->blamed.end)
        bracket->blamed = span;
}

// As in MIT Scheme, #!rest is a dot that needs no item before it.
static void take_dot(Reader *reader, Range span) {
    Unfinished *top = reader->depth ? &reader->stack[reader->depth - 1] : NULL;
    if (!top || top->want != WANTS_ITEMS || !opens_list(top->opener) ||
        (top->datum == NIL && is_spelt(reader->port, span, "."))) {
        const char *dot = span_text(reader->port, span);
        fail_with(reading_error(reader->port, span, "a %s belongs only before the last item of a list, as in (a %s b)",
                                dot, dot));
    }
    top->want = WANTS_TAIL;
    top->blamed = span;
}

static Value vector_of_items(Value items, bool holds_bytes) {
    Value vector = holds_bytes ? make_bytevector(NULL, count_pairs(items)) : allocate_vector(count_pairs(items));
    for (size_t i = 0; items != NIL; items = cdr(items), i++) {
        if (holds_bytes)
            bytevector_bytes(vector)[i] = (uint8_t)fixnum_value(car(items));
        else
            vector_items(vector)[i] = car(items);
    }
    return vector;
}

// The list, vector or bytevector that a closing bracket completes. The span grows to cover it.
static Value close_bracket(Reader *reader, Range *span) {
    Port *port = reader->port;
    if (!reader->depth)
        fail_extra_closer(port, *span);
    const Unfinished *top = &reader->stack[--reader->depth];
    if (top->want != WANTS_ITEMS && top->want != WANTS_CLOSER)
        fail_with(lacking_datum_error(port, top));
    if (character_in(port, span->start) != (uint32_t)wanted_closer(port, top))
        fail_mismatched_closer(port, top->opener, wanted_closer(port, top), *span);
    span->start = top->opener.start;
    if (opens_list(top->opener))
        return top->datum;
    if (top->blamed.end)
        fail_with(reading_error(port, top->blamed, "a bytevector holds only exact integers from 0 to 255"));
    return vector_of_items(top->datum, opens_bytevector(top->opener));
}

// Give a datum to what waits for it. The result is the datum that this completes, or ABSENT. The span grows to cover
// it.
static Value give_datum(Reader *reader, Value datum, Range *span) {
    Unfinished *top = &reader->stack[reader->depth - 1];
    switch (top->want) {
    case WANTS_ITEMS:
        add_item_read(top, datum, *span);
        return ABSENT;
    case WANTS_TAIL:
        set_tail(top, datum);
        top->want = WANTS_CLOSER;
        return ABSENT;
    case WANTS_CLOSER:
        fail_with(reading_error(reader->port, *span, "only one item can follow the dot in a list"));
    case WANTS_QUOTED:
        datum = list2(abbreviated_keyword(span_text(reader->port, top->opener)), datum);
        break;
    case WANTS_IGNORED:
        datum = ABSENT;
        break;
    case WANTS_LABELLED:
        if (datum == top->datum)
            fail_with(reading_error(reader->port, top->opener, "this label stands for nothing but itself"));
        *labelled_datum(top->datum) = datum;
        break;
    }
    span->start = top->opener.start;
    reader->depth--;
    return datum;
}

// The loop

// The datum that a token which starts with # stands for. It is ABSENT for a directive or a dot.
static Value take_hash_token(Reader *reader, Range span) {
    Port *port = reader->port;
    if (is_spelt(port, span, "#!fold-case") || is_spelt(port, span, "#!no-fold-case"))
        port->fold_case = is_spelt(port, span, "#!fold-case");
    else if (is_spelt(port, span, "#!rest"))
        take_dot(reader, span);
    else if (!is_spelt(port, span, "#lang") || !has_text_at(port, span.start, "#lang"))
        return hash_atom(port, span, &reader->token);
    else if (reader->depth)
        fail_with(reading_error(port, span, "#lang must come before everything else in a file"));
    else
        reader->scanner.position = skip_language(port, span);
    return ABSENT;
}

// Act on a token. The result is the datum that it is or that it completes, or else ABSENT.
static Value take_token(Reader *reader, Token *token) {
    Port *port = reader->port;
    Range span = token->span;
    switch (token->kind) {
    case TOKEN_ATOM:
        if (!is_spelt(port, span, "."))
            return bare_atom(port, span, &reader->token);
        take_dot(reader, span);
        break;
    case TOKEN_BARRED:
        return barred_symbol(port, span, &reader->token);
    case TOKEN_STRING:
        return string_atom(port, span, &reader->token);
    case TOKEN_CHARACTER:
        return character_atom(port, span);
    case TOKEN_HASH:
        return take_hash_token(reader, span);
    case TOKEN_REFERENCE:
        return refer_to_label(reader, span);
    case TOKEN_CLOSE:
        return close_bracket(reader, &token->span);
    case TOKEN_OPEN:
        start_waiting(reader, WANTS_ITEMS, span, NIL);
        break;
    case TOKEN_ABBREVIATION:
        start_waiting(reader, WANTS_QUOTED, span, NIL);
        break;
    case TOKEN_DATUM_COMMENT:
        start_waiting(reader, WANTS_IGNORED, span, NIL);
        break;
    case TOKEN_LABEL:
        start_waiting(reader, WANTS_LABELLED, span, define_label(reader, span));
        break;
    case TOKEN_BLOCK_COMMENT:
        if (!skip_block_comment(&reader->scanner))
            fail_with(unfinished_error(port, span, "this comment is never closed: a |# is missing"));
        break;
    case TOKEN_END:
        fail_cut_short(reader);
    case TOKEN_STRAY:
        fail_stray(reader, span);
    }
    return ABSENT;
}

// Whether a token starts a script's first line, as in #!/usr/bin/env schemec.
static bool starts_script(const Port *port, Token token) {
    size_t start = token.span.start;
    return start == port->origin && (has_text_at(port, start, "#!/") || has_text_at(port, start, "#! "));
}

// A byte that could not be decoded does no harm in a comment.
static void refuse_undecoded_tokens(Port *port, Range datum) {
    Scanner scanner = {.port = port, .position = datum.start};
    while (port->has_undecoded && scanner.position < datum.end)
        refuse_undecoded(port, next_code_token(&scanner).span);
}

Value read_datum(Value given) {
    Port *port = chosen_input("read", given, TEXTUAL);
    Reader reader = {.port = port, .scanner = {port, port->position, true}, .labels = FALSE};
    for (;;) {
        Token token = next_token(&reader.scanner);
        if (token.kind == TOKEN_END && !reader.depth) {
            port->position = port->length;
            return ABSENT;
        }
        if (token.kind == TOKEN_HASH && starts_script(port, token)) {
            while (reader.scanner.position < port->length && character_in(port, reader.scanner.position) != '\n')
                reader.scanner.position++;
            continue;
        }
        Value datum = take_token(&reader, &token);
        while (datum != ABSENT && reader.depth)
            datum = give_datum(&reader, datum, &token.span);
        if (datum != ABSENT) {
            port->position = token.span.end;
            refuse_undecoded_tokens(port, token.span);
            return reader.is_circular ? tie_cycles(datum) : datum;
        }
    }
}

Value read_all_data(const char *text, size_t length) {
    Value port = open_memory_input(make_string("string"), string_from_utf8(text, length), TEXTUAL);
    ValueArray data = {0};
    for (Value datum; (datum = read_datum(port)) != ABSENT;)
        append_value(&data, datum);
    return make_list(array_items(data), NIL);
}
