// Racket's three ways of printing: `display`, `write`, and `print`, which shows the values of top-level forms.
//
// Under `#lang racket`, `print` gives an expression that would make the value. That is a quotation, such as '(1 2), if
// there is one, and otherwise a call of a constructor, such as (list (mcons 1 2)).

#include "numbers.h"
#include "procedures.h"
#include "settings.h"
#include "structures/unicode.h"
#include "text/printer.h"
#include "text/spellings.h"

// Strings, symbols and characters

static const CharacterName racket_character_names[] = {
    {"nul", '\0'},  {"backspace", '\b'}, {"tab", '\t'},  {"newline", '\n'}, {"vtab", '\v'},
    {"page", '\f'}, {"return", '\r'},    {"space", ' '}, {"rubout", 0x7F},  {NULL, 0},
};

static const char *racket_code(uint32_t character) {
    return formatted(character <= 0xFFFF ? "u%04X" : "U%08X", (unsigned)character);
}

static void add_racket_character(Text *text, uint32_t character) {
    const char *name = name_of_character(racket_character_names, character);
    add_text(text, "#\\");
    if (name || !is_printable(character))
        add_text(text, name ? name : racket_code(character));
    else
        add_character(text, character);
}

static void add_racket_string(Text *text, Value string) {
    add_text(text, "\"");
    for (size_t i = 0; i < string_length(string); i++) {
        uint32_t each = string_ref(string, i);
        if (!is_printable(each) || each == '"' || each == '\\')
            add_text(text, "\\");
        if (is_printable(each))
            add_character(text, each);
        else if (escape_letter(each))
            add_character(text, (uint32_t)escape_letter(each));
        else
            add_text(text, racket_code(each));
    }
    add_text(text, "\"");
}

// Special characters are put between bars. If a bar is one of them, each gets a backslash instead.
static void add_racket_symbol(Text *text, Value symbol) {
    const char *name = symbol_name(symbol);
    size_t length = symbol_length(symbol);
    Text escaped = {0};
    for (size_t position = 0; position < length;) {
        uint32_t each = decode_utf8(name, length, &position);
        if (is_among(each, "()[]{}\"';`,|\\") || is_space(each))
            add_text(&escaped, "\\");
        add_character(&escaped, each);
    }
    if (memchr(name, '|', length)) {
        add_bytes(text, escaped.bytes, escaped.length);
        return;
    }
    bool is_odd = !length || symbol_is_named(symbol, ".") || (name[0] == '#' && name[1] != '%');
    const char *bar = is_odd || escaped.length > length || is_numeral(name, length) ? "|" : "";
    add_text(text, bar);
    add_bytes(text, name, length);
    add_text(text, bar);
}

// Other atoms

// Where lists are mutable, `car` is really Racket's `mcar`, and so on.
static const char *racket_procedure_name(const char *name) {
    static const char on_mutable_lists[] = " append apply assoc assq assv cons display eval for-each length list "
                                           "list->string list->vector list-ref list-tail list? map member memq memv "
                                           "pair? read reverse write ";
    static const char prefix[] = "%racket:";
    size_t length = strlen(name);
    bool is_accessor =
        2 < length && length < 7 && name[0] == 'c' && strspn(name + 1, "ad") == length - 2 && name[length - 1] == 'r';
    bool is_listed = !strchr(name, ' ') && strstr(on_mutable_lists, formatted(" %s ", name));
    if (settings.dialect.has_mutable_lists && (is_accessor || is_listed))
        return formatted("m%s", name);
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : name;
}

// The text of a procedure, a port or the like, which is made from MIT Scheme's #[kind name].
static const char *racket_opaque_text(Value value) {
    const char *text = opaque_text(value);
    if (strncmp(text, "#[", 2) != 0)
        return text;
    const char *inside = formatted("%.*s", (int)strlen(text) - 3, text + 2), *space = strchr(inside, ' ');
    const char *name = space ? space + 1 : "";
    if (is_procedure(value)) {
        bool is_nameless = strcmp(name, "anonymous") == 0 || strcmp(name, "continuation") == 0;
        return is_nameless ? "#<procedure>" : formatted("#<procedure:%s>", racket_procedure_name(name));
    }
    return formatted("#<%.*s%s%s>", (int)strcspn(inside, " "), inside, *name ? ":" : "", name);
}

static void add_racket_promise(Printer *printer, Value promise) {
    add_text(printer->text, "#<promise");
    if (is_forced(promise) && !settings.dialect.has_mutable_lists) {
        Value value = promise_content(promise);
        add_text(printer->text, "!");
        if (is_compound(value) || is_promise(value))
            add_text(printer->text, "...");
        else
            printer->add_atom(printer, value);
    }
    add_text(printer->text, ">");
}

static void add_racket_atom(Printer *printer, Value atom) {
    Text *text = printer->text;
    if (is_string(atom) && !printer->displays) {
        add_racket_string(text, atom);
    } else if (is_symbol(atom) && !printer->displays) {
        add_racket_symbol(text, atom);
    } else if (is_char(atom) && !printer->displays) {
        add_racket_character(text, char_value(atom));
    } else if (is_string(atom) || is_symbol(atom) || is_char(atom) || is_number(atom) || is_boolean(atom) ||
               is_bytevector(atom)) {
        add_mit_atom(printer, atom);
    } else if (is_promise(atom)) {
        add_racket_promise(printer, atom);
    } else if (is_condition(atom)) {
        add_text(text, "#(struct:exn:fail ");
        add_racket_atom(printer, as_condition(atom)->message);
        add_text(text, " #<continuation-mark-set>)");
    } else {
        add_text(text, atom == UNSPECIFIC ? "#<void>" : atom == EOF_OBJECT ? "#<eof>" : racket_opaque_text(atom));
    }
}

// Data, as `display` and `write` lay them out

// Racket shows what is in a hash table, and does not look into a stream.
static Arguments racket_parts(Value compound) {
    if (!is_hash_table(compound))
        return is_pair(compound) ? (Arguments){2, pair_fields(compound)} : printed_parts(compound);
    ValueArray parts = {0};
    for (const TableEntry *entry = first_entry(compound); entry; entry = next_entry(compound, entry)) {
        append_value(&parts, entry->key);
        append_value(&parts, entry->value);
    }
    return array_items(parts);
}

static bool is_box(Value value) { return is_record(value) && type_of_record(value) == &box_type; }
static const char *racket_table_name(Value table) {
    return as_hash_table(table)->compares_contents ? "hash" : "hasheq";
}

// Where there is no other kind of pair, `display` and `write` do not mark the mutable ones.
static bool has_braces(Value pair) {
    return is_pair_of_type(pair, TYPE_MUTABLE_PAIR) && !settings.dialect.has_mutable_lists;
}

static bool continues_racket_list(Value pair) {
    return is_pair(cdr(pair)) && has_braces(cdr(pair)) == has_braces(pair);
}

static Value next_in_racket_list(Printer *printer, Layout *layout) {
    return next_in_chain(printer, layout, continues_racket_list(layout->whole));
}

static Value next_in_table(Printer *printer, Layout *layout) {
    size_t position = layout->position++;
    if (position == layout->parts.count) {
        add_text(printer->text, position ? ")" : "");
        return ABSENT;
    }
    add_text(printer->text, position % 2 ? " . " : position ? ") (" : "(");
    return layout->parts.items[position];
}

static Layout open_racket_data(Printer *printer, Value compound) {
    if (is_pair(compound)) {
        add_text(printer->text, has_braces(compound) ? "{" : "(");
        return (Layout){.next = next_in_racket_list, .closer = has_braces(compound) ? "}" : ")", .whole = compound};
    }
    if (is_hash_table(compound)) {
        add_text(printer->text, formatted("#%s(", racket_table_name(compound)));
        return (Layout){.next = next_in_table, .closer = ")", .parts = racket_parts(compound)};
    }
    if (is_box(compound))
        return open_sequence(printer, "#&", racket_parts(compound), "");
    return open_mit_layout(printer, compound);
}

// Expressions, as `print` lays them out

static bool needs_mcons(Value value) {
    return settings.dialect.has_mutable_lists ? is_pair(value) : is_pair_of_type(value, TYPE_MUTABLE_PAIR);
}

static bool has_no_quotation(Value value) { return needs_mcons(value) || (is_transparent(value) && !is_box(value)); }

// The parts of a value that have no quotation, with all those that hold one of them at any depth.
static Marks find_constructed(Value root) {
    Marks holders = {0}, constructed = {0}; // a mark in the first is a list of the values that hold this one directly
    ValueArray pending = {0}, found = {0};
    if (is_compound(root)) {
        *place_of_mark(&holders, root) = NIL;
        append_value(&pending, root);
    }
    while (pending.count) {
        Value whole = pending.items[--pending.count];
        if (has_no_quotation(whole))
            append_value(&found, whole);
        Arguments parts = racket_parts(whole);
        for (size_t i = 0; i < parts.count; i++) {
            if (!is_compound(parts.items[i]))
                continue;
            size_t *list = place_of_mark(&holders, parts.items[i]);
            if (!*list)
                append_value(&pending, parts.items[i]);
            *list = cons(whole, *list ? *list : NIL);
        }
    }
    while (found.count) {
        Value value = found.items[--found.count];
        if ((*place_of_mark(&constructed, value))++)
            continue;
        for (Value list = mark_of(&holders, value); list != NIL; list = cdr(list))
            append_value(&found, car(list));
    }
    return constructed;
}

// Print the quote that a value needs in front of it, where it stands as an expression.
static void add_quote_for(Printer *printer, Value value) {
    bool is_data = is_pair(value) || is_vector(value) || is_hash_table(value) || is_transparent(value);
    if (value == NIL || is_symbol(value) || (is_data && !mark_of(&printer->constructed, value)))
        add_text(printer->text, "'");
}

static Value next_in_call(Printer *printer, Layout *layout) {
    if (layout->position == layout->parts.count)
        return ABSENT;
    Value argument = layout->parts.items[layout->position++];
    add_text(printer->text, " ");
    add_quote_for(printer, argument);
    return argument;
}

static Layout open_call(Printer *printer, const char *constructor, Arguments arguments) {
    add_text(printer->text, formatted("(%s", constructor));
    return (Layout){.next = next_in_call, .closer = ")", .parts = arguments};
}

static Layout open_list_call(Printer *printer, Value pair) {
    ValueArray items = {0};
    Value rest = pair;
    do {
        append_value(&items, car(rest));
        rest = cdr(rest);
    } while (is_pair(rest) && !needs_mcons(rest) && !has_label(printer, rest));
    if (rest == NIL)
        return open_call(printer, "list", array_items(items));
    append_value(&items, rest);
    return open_call(printer, items.count == 2 ? "cons" : "list*", array_items(items));
}

static Layout open_constructor(Printer *printer, Value compound) {
    if (is_pair(compound) && !needs_mcons(compound))
        return open_list_call(printer, compound);
    const char *constructor = is_pair(compound)         ? "mcons"
                              : is_hash_table(compound) ? racket_table_name(compound)
                              : is_record(compound)     ? type_of_record(compound)->name
                              : is_vector(compound)     ? "vector"
                                                        : "values";
    return open_call(printer, constructor, racket_parts(compound));
}

static Value next_in_quotation(Printer *printer, Layout *layout) {
    Value rest = cdr(layout->whole);
    return next_in_chain(printer, layout, is_pair(rest) && !quotation_prefix(rest));
}

static Layout open_expression(Printer *printer, Value compound) {
    if (mark_of(&printer->constructed, compound))
        return open_constructor(printer, compound);
    const char *prefix = quotation_prefix(compound);
    if (prefix && !has_label(printer, cdr(compound)))
        return open_sequence(printer, prefix, (Arguments){1, pair_fields(cdr(compound))}, "");
    Layout layout = open_racket_data(printer, compound);
    if (is_pair(compound))
        layout.next = next_in_quotation;
    return layout;
}

// Printing as the program's dialect does

static Printer racket_printer(Text *text, Value value) {
    Marks labels = find_labels(value, LABEL_CYCLES, racket_parts, SIZE_MAX);
    return (Printer){.text = text, .add_atom = add_racket_atom, .open = open_racket_data, .labels = labels};
}

static void add_racket_written(Text *text, Value value) {
    Printer printer = racket_printer(text, value);
    print_with(&printer, value);
}

static void add_racket_displayed(Text *text, Value value) {
    Printer printer = racket_printer(text, value);
    printer.displays = true;
    print_with(&printer, value);
}

static void add_racket_expression(Text *text, Value value) {
    Printer printer = racket_printer(text, value);
    printer.open = open_expression;
    printer.constructed = find_constructed(value);
    add_quote_for(&printer, value);
    print_with(&printer, value);
}

void add_written_in_dialect(Text *text, Value value) {
    (settings.dialect.is_racket ? add_racket_written : add_written)(text, value);
}

void add_displayed_in_dialect(Text *text, Value value) {
    (settings.dialect.is_racket ? add_racket_displayed : add_displayed)(text, value);
}

void add_shown(Text *text, Value value) {
    (settings.dialect.prints_expressions ? add_racket_expression : add_written_in_dialect)(text, value);
}

void add_value_lines(Text *text, Value result) {
    Arguments values = has_type(result, TYPE_VALUES) ? printed_parts(result) : (Arguments){1, &result};
    for (size_t i = 0; i < values.count; i++) {
        if (values.items[i] != UNSPECIFIC) {
            add_shown(text, values.items[i]);
            add_text(text, "\n");
        }
    }
}
