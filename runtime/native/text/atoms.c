// What a single token means: a symbol, a number, a character, a string or a constant.

#include "numbers.h"
#include "text/reader.h"

enum { LONGEST_QUOTED_TOKEN = 40 };

static const char hexadecimal_digits[] = "0123456789abcdefABCDEF";

// A token as a message shows it.
static const char *quoted_token(const Port *port, Range span) {
    Text text = {0};
    for (size_t i = span.start; i < span.end && i < span.start + LONGEST_QUOTED_TOKEN; i++)
        add_character(&text, is_printable(character_in(port, i)) ? character_in(port, i) : ' ');
    add_text(&text, span.end - span.start > LONGEST_QUOTED_TOKEN ? "..." : "");
    return text_contents(&text);
}

// Whether a token starts with a word, in any case.
static bool starts_with_word(const Port *port, Range span, const char *word) {
    while (*word && span.start < span.end && ascii_lower(character_in(port, span.start)) == (uint32_t)*word)
        span.start++, word++;
    return !*word;
}

bool is_spelt(const Port *port, Range span, const char *word) {
    return span.end - span.start == strlen(word) && starts_with_word(port, span, word);
}

// Numbers

static bool has_zero_denominator(const char *token) {
    const char *slash = token;
    while ((slash = strstr(slash + 1, "/0")) &&
           is_among((uint8_t)slash[1 + strspn(slash + 1, "0")], hexadecimal_digits))
        continue;
    return slash;
}

static bool has_long_exact_exponent(const char *token) {
    if (!strstr(token, "#e") && !strstr(token, "#E"))
        return false;
    for (const char *each = token; each[0] && each[1]; each++) {
        uint32_t marker = ascii_lower((uint8_t)each[1]);
        const char *digits = each + 2 + is_among((uint8_t)each[2], "+-");
        if (is_among((uint8_t)*each, "0123456789.") && 'a' <= marker && marker <= 'z' &&
            strspn(digits, "0123456789") >= 7)
            return true;
    }
    return false;
}

// The number that a token spells, or #f if it does not look like one.
static Value number_atom(Port *port, Range span, Text *text) {
    text->length = 0;
    add_substring(text, port->contents, span);
    const char *token = text_contents(text);
    Value number = parse_number(token, text->length, 10);
    if (number != FALSE || !is_numeral(token, text->length))
        return number;
    const char *quoted = quoted_token(port, span);
    if (has_zero_denominator(token))
        fail_with(reading_error(port, span, "division by zero in the number %s", quoted));
    if (has_long_exact_exponent(token))
        fail_with_hint(reading_error(port, span, "the exact number %s has too many digits", quoted),
                       formatted("its exponent can be at most %s", with_commas(LARGEST_EXACT_EXPONENT)));
    fail_with(reading_error(port, span, "%s is not a valid number", quoted));
}

// Characters

// The character whose code is some hexadecimal digits. `span` is what to blame if there is none.
static uint32_t coded_character(Port *port, Range digits, Range span) {
    uint32_t code = 0;
    for (size_t i = digits.start; i < digits.end && code < NO_CHARACTER; i++)
        code = 16 * code +
               (uint32_t)(strchr(hexadecimal_digits, (int)ascii_lower(character_in(port, i))) - hexadecimal_digits);
    if (code >= NO_CHARACTER || is_surrogate(code))
        fail_with(reading_error(port, span, "%s is not a Unicode character", quoted_token(port, span)));
    return code;
}

static Value named_character(const Port *port, Range name, const CharacterName *names) {
    while (names->name && !is_spelt(port, name, names->name))
        names++;
    return names->name ? make_char(names->character) : FALSE;
}

Value character_atom(Port *port, Range span) {
    static const CharacterName older_names[] = {{"altmode", 0x1B}, {"linefeed", '\n'}, {"nul", '\0'},
                                                {"page", '\f'},    {"rubout", 0x7F},   {NULL, 0}};
    Range name = {span.start + 2, span.end};
    if (name.end - name.start == 1)
        return make_char(character_in(port, name.start));
    Value character = named_character(port, name, character_names);
    if (character != FALSE || (character = named_character(port, name, older_names)) != FALSE)
        return character;
    Range digits = {name.start + 1 + starts_with_word(port, name, "u+"), name.end};
    if (is_among(character_in(port, name.start), "xXuU") && digits.start < digits.end &&
        skip_characters(port, digits.start, hexadecimal_digits) == digits.end)
        return make_char(coded_character(port, digits, span));
    Text hint = {0};
    for (const CharacterName *each = character_names; each->name; each++)
        add_text(&hint, formatted("%s%s", hint.length ? ", " : "the names are ", each->name));
    fail_with_hint(reading_error(port, span, "unknown character %s", quoted_token(port, span)), text_contents(&hint));
}

// Strings and symbols

// The position after a line end of any of the three kinds. If there is none at this position, it is the same one.
static size_t skip_line_end(const Port *port, size_t position) {
    return position + (has_text_at(port, position, "\r\n") ? 2 : is_among(character_in(port, position), "\r\n"));
}

// Add what the escape sequence at a backslash stands for, and return its end.
static size_t add_escaped(Text *text, Port *port, size_t backslash) {
    uint32_t letter = character_in(port, backslash + 1);
    if (is_among(letter, "xX")) {
        Range digits = {backslash + 2, skip_characters(port, backslash + 2, hexadecimal_digits)};
        if (digits.start < digits.end && character_in(port, digits.end) == ';') {
            add_character(text, coded_character(port, digits, (Range){backslash, digits.end + 1}));
            return digits.end + 1;
        }
    }
    size_t blanks_end = skip_characters(port, backslash + 1, " \t"), next_line = skip_line_end(port, blanks_end);
    if (next_line > blanks_end)
        return skip_characters(port, next_line, " \t");
    Range escape = {backslash, backslash + 2};
    if (!escaped_character(letter) && is_in_class(&alphanumeric_characters, letter))
        fail_with_hint(reading_error(port, escape, "unknown escape %s", quoted_token(port, escape)),
                       is_among(letter, "xX") ? "a code ends with a semicolon, as in \\x3bb;"
                                              : "write \\\\ for a backslash");
    add_character(text, escaped_character(letter) ? (uint32_t)escaped_character(letter) : letter);
    return escape.end;
}

// Add the characters between a pair of double quotes or bars. Any line end stands for a line feed.
static void add_unescaped(Text *text, Port *port, Range span) {
    for (size_t i = span.start + 1; i < span.end - 1;) {
        uint32_t each = character_in(port, i);
        if (each == '\\') {
            i = add_escaped(text, port, i);
        } else {
            add_character(text, each == '\r' ? '\n' : each);
            i = each == '\r' ? skip_line_end(port, i) : i + 1;
        }
    }
}

Value string_atom(Port *port, Range span, Text *text) {
    text->length = 0;
    add_unescaped(text, port, span);
    return text_to_string(text);
}

static void add_in_chosen_case(Text *text, const Port *port, Range part) {
    if (port->fold_case)
        add_string(text, convert_string(&to_folded_case, substring(port->contents, part)));
    else
        add_substring(text, port->contents, part);
}

static Value text_to_symbol(Text *text) { return intern_bytes(text_contents(text), text->length); }

Value bare_atom(Port *port, Range span, Text *text) {
    Value number = is_among(character_in(port, span.start), "+-.0123456789") ? number_atom(port, span, text) : FALSE;
    if (number != FALSE)
        return number;
    text->length = 0;
    add_in_chosen_case(text, port, span);
    return text_to_symbol(text);
}

// The parts between bars keep their case, and may hold anything.
Value barred_symbol(Port *port, Range span, Text *text) {
    text->length = 0;
    for (Range part = {span.start, span.start}; part.start < span.end; part.start = part.end) {
        if (character_in(port, part.start) == '|') {
            part.end = delimited_end(&(Scanner){.port = port}, part.start);
            add_unescaped(text, port, part);
        } else {
            while (part.end < span.end && character_in(port, part.end) != '|')
                part.end++;
            add_in_chosen_case(text, port, part);
        }
    }
    return text_to_symbol(text);
}

// Tokens that start with #

// Fail if a token has an invisible character, or a typographic look-alike of an ASCII one.
static void refuse_odd_characters(Port *port, Range span) {
    for (Range one = {span.start, span.start + 1}; one.start < span.end; one.start++, one.end++) {
        unsigned each = character_in(port, one.start);
        const LookAlike *odd = find_look_alike(each);
        if (odd)
            fail_with_hint(reading_error(port, one, "%s is %s (U+%04X), which is not Scheme", span_text(port, one),
                                         odd->description, each),
                           formatted("type %s in its place; text copied from a PDF or a word processor often has these",
                                     odd->meant));
        if (!is_printable(each))
            fail_with_hint(reading_error(port, one, "there is an invisible character here (U+%04X)", each),
                           "delete it");
    }
}

static void refuse_racket_syntax(Port *port, Range span) {
    static const struct {
        const char *opening, *other_opening, *feature, *hint;
    } features[] = {
        {"#:", "#:", "keyword arguments", "pass arguments by position; #!optional makes a parameter optional"},
        {"#'", "#`", "syntax objects", "write macros with syntax-rules; a procedure is passed by its bare name"},
        {"#hash", "#hash", "hash table literals", "use alist->hash-table"},
        {"#rx", "#px", "regular expressions", "use string-search-forward or string-index"},
    };
    if (starts_with_word(port, span, "#reader"))
        fail_with_hint(
            reading_error(port, span, "#reader is Racket's, and is not supported"),
            "choose a language that starts with #lang in DrRacket, or delete the lines that it put at the top");
    for (size_t i = 0; i < sizeof features / sizeof *features; i++)
        if (has_text_at(port, span.start, features[i].opening) ||
            has_text_at(port, span.start, features[i].other_opening))
            fail_with_hint(reading_error(port, span, "Racket's %s are not supported: %s", features[i].feature,
                                         quoted_token(port, span)),
                           features[i].hint);
}

static _Noreturn void fail_unknown_syntax(Port *port, Range span) {
    if (is_spelt(port, span, "#\\"))
        fail_with(unfinished_error(port, span, "a character must follow #\\"));
    if (has_text_at(port, span.start, "#[") || has_text_at(port, span.start, "#<"))
        fail_with(reading_error(port, span, "this is how an object prints, and it cannot be read back"));
    refuse_racket_syntax(port, span);
    Value error = reading_error(port, span, "unknown syntax %s", quoted_token(port, span));
    if (is_spelt(port, span, "#u8") || is_spelt(port, span, "#vu8"))
        add_hint(error, "a bytevector is written as #u8(1 2 3)");
    if (skip_characters(port, span.start, "#") == span.end)
        add_hint(error, "a comment starts with a semicolon");
    fail_with(error);
}

// A boolean, a named constant, or a number with a prefix.
Value hash_atom(Port *port, Range span, Text *text) {
    static const struct {
        const char *name;
        Value value;
    } constants[] = {
        {"#t", TRUE},
        {"#true", TRUE},
        {"#f", FALSE},
        {"#false", FALSE},
        {"#!default", DEFAULT},
        {"#!eof", EOF_OBJECT},
        {"#!optional", OPTIONAL},
        {"#!unassigned", UNASSIGNED},
        {"#!unspecific", UNSPECIFIC},
    };
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++)
        if (is_spelt(port, span, constants[i].name))
            return constants[i].value;
    if (has_text_at(port, span.start, "#%")) // Racket's names for its core forms
        return bare_atom(port, span, text);
    refuse_odd_characters(port, span);
    Value number = number_atom(port, span, text);
    if (number != FALSE)
        return number;
    const char *token = span_text(port, span);
    if (strcmp(token, "#:mutable") == 0 || strcmp(token, "#:transparent") == 0) // the options of Racket's `struct`
        return intern(token);
    fail_unknown_syntax(port, span);
}
