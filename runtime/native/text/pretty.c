// The pretty printer behind `pp`: lists that are too long for a line are indented as Scheme code is.
//
// This is the one printer that calls itself. Each call starts further to the right, and beyond DEEPEST_INDENT the
// ordinary printer takes over, so the recursion is shallow.

#include "text/printer.h"
#include "text/spellings.h"

enum { PAGE_WIDTH = 79, DEEPEST_INDENT = 60 };

static void add_laid_out(Text *text, Value value, size_t column);

// A value on one line. It must be known to fit.
static void add_flat(Text *text, Value value) {
    const char *prefix = quotation_prefix(value);
    if (!is_pair(value) || !is_list(value)) {
        add_written(text, value);
    } else if (prefix) {
        add_text(text, prefix);
        add_flat(text, car(cdr(value)));
    } else {
        for (Value rest = value; rest != NIL; rest = cdr(rest)) {
            add_text(text, rest == value ? "(" : " ");
            add_flat(text, car(rest));
        }
        add_text(text, ")");
    }
}

static void add_indented_line(Text *text, size_t column) {
    add_text(text, "\n");
    add_spaces(text, column);
}

// The rest of a list, with each element under the one before.
static void add_stacked(Text *text, Value list, size_t column) {
    for (Value rest = list; rest != NIL; rest = cdr(rest)) {
        if (rest != list)
            add_indented_line(text, column);
        add_laid_out(text, car(rest), column);
    }
    add_text(text, ")");
}

static bool is_keyword_among(Value value, const char *const *keywords) {
    while (*keywords && !(is_symbol(value) && symbol_is_named(value, *keywords)))
        keywords++;
    return *keywords;
}

static bool makes_procedure(Value keyword) {
    return is_keyword_among(keyword, (const char *[]){"define", "lambda", "named-lambda", NULL});
}

static bool has_body(Value keyword) {
    const char *others[] = {"let", "let*", "letrec", "letrec*", "fluid-let", "when", "unless", "case", "do", NULL};
    return makes_procedure(keyword) || is_keyword_among(keyword, others);
}

static bool fits_on_line(Value value, size_t column) {
    const char *text = brief_within(value, PAGE_WIDTH + 1);
    return count_characters(text, strlen(text)) <= PAGE_WIDTH - column;
}

// A call or a special form, whose second element goes on the same line as its first.
static void add_form(Text *text, Value first, Value rest, size_t column) {
    size_t start = text->length, count = count_pairs(rest);
    add_text(text, "(");
    add_written(text, first);
    add_text(text, " ");
    if (is_symbol(first) && symbol_is_named(first, "let") && is_symbol(car(rest)) && count > 2) {
        add_written(text, car(rest));
        add_text(text, " ");
        rest = cdr(rest);
    }
    size_t after_opening = column + count_characters(text->bytes + start, text->length - start);
    if (has_body(first) && count > 1) {
        add_laid_out(text, car(rest), after_opening);
        add_indented_line(text, column + 2);
        add_stacked(text, cdr(rest), column + 2);
    } else {
        add_stacked(text, rest, after_opening);
    }
}

static void add_laid_out(Text *text, Value value, size_t column) {
    poll_interrupts();
    if (!is_pair(value) || column > DEEPEST_INDENT || !is_list(value)) {
        add_written(text, value);
        return;
    }
    Value first = car(value), rest = cdr(value);
    const char *prefix = quotation_prefix(value);
    bool is_procedure = column == 0 && makes_procedure(first) && count_pairs(rest) > 1 && is_pair(car(rest));
    if (prefix) {
        add_text(text, prefix);
        add_laid_out(text, car(rest), column + strlen(prefix));
    } else if (!is_procedure && fits_on_line(value, column)) {
        add_flat(text, value);
    } else if (rest == NIL || is_pair(first)) {
        add_text(text, "(");
        add_stacked(text, value, column + 1);
    } else {
        add_form(text, first, rest, column);
    }
}

void add_pretty(Text *text, Value value) {
    // Datum labels must be numbered in one pass, and a text that the limit on output will cut short is not worth laying
    // out.
    Text flat = {.enough = text->enough};
    add_written(&flat, value);
    bool is_too_long = flat.enough && count_characters(flat.bytes, flat.length) > flat.enough;
    if (is_too_long || find_labels(value, LABEL_CYCLES, printed_parts, SIZE_MAX).count)
        add_bytes(text, flat.bytes, flat.length);
    else
        add_laid_out(text, value, 0);
}
