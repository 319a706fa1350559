// Explanations for brackets and quotes that do not pair up.
//
// Counting brackets shows that one is missing, but not where. The indentation usually shows what the author meant, so
// the hints are worked out from that. Each function that makes a hint returns NULL if it has none.

#include "text/reader.h"

static const char *line_and_column(const Port *port, size_t position) {
    return formatted("line %zu, column %zu", line_at(port, position), column_at(port, position));
}

// The start of the last line that starts within a part of the text, after its first character. It is 0 if none does.
static size_t last_line_start(const Port *port, Range part) {
    while (part.end > part.start && character_in(port, part.end - 1) != '\n')
        part.end--;
    return part.end > part.start ? part.end : 0;
}

// After a missing double quote, code is read as strings and strings as code. So the first string that runs over several
// lines is probably where that began.
static const char *hint_of_missing_quote(Port *port, size_t start) {
    Scanner scanner = {.port = port, .position = start};
    for (Token token; (token = next_code_token(&scanner)).kind != TOKEN_END;)
        if (token.kind == TOKEN_STRING && last_line_start(port, token.span))
            return formatted("the string at %s runs over several lines: is its \" missing?",
                             line_and_column(port, token.span.start));
    return NULL;
}

// The width of some text, with a tab stop at every eighth column.
static size_t expanded_width(const Port *port, Range part) {
    size_t width = 0, column = 0;
    for (size_t i = part.start; i < part.end; i++) {
        size_t step = character_in(port, i) == '\t' ? 8 - column % 8 : 1;
        width += step;
        column = character_in(port, i) == '\r' ? 0 : column + step;
    }
    return width;
}

// Whether a list is of a kind whose later lines are often indented less than its opening bracket: quoted data, a form
// with a body, or a call whose first line ends after the operator.
static bool is_hanging(const Port *port, size_t start) {
    static const char *const openings[] = {"(lambda", "(let", "(let*", "(begin", "(cond", "(case"};
    if (character_in(port, start) == '#' || (start > port->origin && is_among(character_in(port, start - 1), "'`")))
        return true;
    for (size_t i = 0; i < sizeof openings / sizeof *openings; i++)
        if (has_text_at(port, start, openings[i]) && is_space(character_in(port, start + strlen(openings[i]))))
            return true;
    if (character_in(port, start) != '(')
        return false;
    size_t end = start + 1;
    while (end < port->length && !is_space(character_in(port, end)) && !is_among(character_in(port, end), "()"))
        end++;
    return character_in(port, skip_characters(port, end, " \t")) == '\n';
}

// The indentation of a token, or 0 if it is not the first on its line.
static size_t indentation_before(const Port *port, size_t position) {
    Range before = {position + 1 - column_at(port, position), position};
    for (size_t i = before.start; i < before.end; i++)
        if (!is_space(character_in(port, i)))
            return 0;
    return expanded_width(port, before);
}

// Name the first list that is still open at a line which is indented as if it had ended.
static const char *hint_of_missing_closer(Port *port, size_t outermost) {
    struct {
        Range span;
        size_t margin; // the greatest indentation that puts a line outside its list
    } *openers = NULL;
    size_t depth = 0, capacity = 0;
    size_t previous_end = outermost, first_on_line = outermost, indentation = indentation_before(port, outermost);
    Scanner scanner = {.port = port, .position = outermost};
    for (Token token; (token = next_code_token(&scanner)).kind != TOKEN_END; previous_end = token.span.end) {
        size_t start = token.span.start, line_start = last_line_start(port, (Range){previous_end, start});
        if (line_start) {
            first_on_line = start;
            indentation = expanded_width(port, (Range){line_start, start});
            if (token.kind != TOKEN_CLOSE && depth && indentation <= openers[depth - 1].margin)
                return formatted("going by the indentation, the %s at %s should close on line %zu",
                                 span_text(port, openers[depth - 1].span),
                                 line_and_column(port, openers[depth - 1].span.start), line_at(port, previous_end - 1));
        }
        if (token.kind == TOKEN_OPEN) {
            openers = room_for_another(openers, depth, &capacity, sizeof *openers);
            openers[depth].span = token.span;
            openers[depth++].margin = indentation + (is_hanging(port, start) ? 0 : start - first_on_line);
        } else if (token.kind == TOKEN_CLOSE && depth) {
            depth--;
        }
    }
    return NULL;
}

// Name a top-level form that ends although the lines after it are indented as its parts.
static const char *hint_of_early_closer(Port *port, size_t extra) {
    size_t start = extra;
    while (start > port->origin && !has_text_at(port, start - 1, "\n("))
        start--;
    Scanner scanner = {.port = port, .position = start};
    Range form = {port->origin, 0};
    ptrdiff_t depth = 0;
    for (Token token; (token = next_code_token(&scanner)).kind != TOKEN_END && token.span.start < extra;) {
        if (depth == 0 && form.end && token.kind != TOKEN_CLOSE)
            return column_at(port, form.start) > 1
                       ? NULL
                       : formatted("the form that starts on line %zu already ends at %s", line_at(port, form.start),
                                   line_and_column(port, form.end - 1));
        if (token.kind == TOKEN_OPEN && depth++ == 0)
            form.start = token.span.start;
        if (token.kind == TOKEN_CLOSE) {
            depth--;
            form.end = token.span.end;
        }
    }
    return NULL;
}

void fail_unclosed_bracket(Port *port, Range opener, char closer) {
    const char *message = formatted("this %s is never closed: a %c is missing", span_text(port, opener), closer);
    const char *hint = hint_of_missing_closer(port, opener.start);
    fail_with_hint(unfinished_error(port, opener, message), hint ? hint : hint_of_missing_quote(port, opener.start));
}

void fail_unclosed_string(Port *port, Range quote, size_t datum_start) {
    Value error = unfinished_error(port, quote, "this string is never closed: a \" is missing");
    for (size_t i = quote.end; i < port->length && character_in(port, i) != '\n'; i++)
        if (character_in(port, i) == 0x201C || character_in(port, i) == 0x201D)
            fail_with_hint(error, "a curly double quote does not end a string: type \" in its place");
    fail_with_hint(error, hint_of_missing_quote(port, datum_start));
}

void fail_mismatched_closer(Port *port, Range opener, char wanted, Range closer) {
    fail_with_hint(reading_error(port, closer, "this %s does not match the %s at %s", span_text(port, closer),
                                 span_text(port, opener), line_and_column(port, opener.start)),
                   formatted("a %s is closed by a %c", span_text(port, opener), wanted));
}

void fail_extra_closer(Port *port, Range closer) {
    if (has_text_at(port, closer.start, "]=>"))
        fail_with_hint(reading_error(port, (Range){closer.start, closer.start + 3},
                                     "]=> is MIT Scheme's prompt, and is not part of a program"),
                       "this looks like a pasted session: delete the prompts, and put a ; before whatever was printed");
    fail_with_hint(reading_error(port, closer, "this %s has nothing to close", span_text(port, closer)),
                   hint_of_early_closer(port, closer.start));
}
