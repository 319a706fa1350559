// Scheme's tokens, and where each one ends. Nothing beyond a token is waited for unless it could be part of the token.

#include "text/reader.h"

bool has_text_at(const Port *port, size_t position, const char *text) {
    while (*text && character_in(port, position) == (uint32_t)*text)
        position++, text++;
    return !*text;
}

size_t skip_characters(const Port *port, size_t position, const char *characters) {
    while (is_among(character_in(port, position), characters))
        position++;
    return position;
}

// A terminal can give more after its end, so a scanner that has met the end does not ask again.
static uint32_t scanned_character(Scanner *scanner, size_t position) {
    while (position >= scanner->port->length && scanner->fetches)
        scanner->fetches = fetch_input(scanner->port);
    return character_in(scanner->port, position);
}

// This includes the invisible spaces that come along from web pages.
static bool separates_tokens(uint32_t character) {
    return is_space(character) || character == 0x200B || character == 0xFEFF;
}

static bool is_constituent(uint32_t character) {
    return character != NO_CHARACTER && !separates_tokens(character) && !is_among(character, "()[]{}\"'`,;|");
}

static size_t constituents_end(Scanner *scanner, size_t position) {
    while (is_constituent(scanned_character(scanner, position)))
        position++;
    return position;
}

size_t delimited_end(Scanner *scanner, size_t start) {
    uint32_t delimiter = scanned_character(scanner, start), each;
    for (size_t i = start + 1; (each = scanned_character(scanner, i)) != NO_CHARACTER; i += each == '\\' ? 2 : 1)
        if (each == delimiter)
            return i + 1;
    return 0;
}

static Token token_between(TokenKind kind, size_t start, size_t end) { return (Token){kind, {start, end}}; }

// A number or a symbol, which may have parts between bars. Only a symbol that starts with a bar waits for another line:
// any other bar that is not closed on its own line is more probably a mistake.
static Token word_token(Scanner *scanner, size_t start) {
    size_t bare_end = constituents_end(scanner, start), end = bare_end;
    Scanner arrived = {.port = scanner->port};
    while (scanned_character(scanner, end) == '|') {
        bool waits = end == start && scanned_character(scanner, end + 1) != '#';
        size_t after = delimited_end(waits ? scanner : &arrived, end);
        if (!after)
            break;
        end = constituents_end(scanner, after);
    }
    if (end == start)
        return token_between(TOKEN_STRAY, start, start + 1);
    return token_between(scanned_character(scanner, bare_end) == '|' ? TOKEN_BARRED : TOKEN_ATOM, start, end);
}

static Token hash_token(Scanner *scanner, size_t start) {
    uint32_t second = scanned_character(scanner, start + 1);
    if (is_among(second, "(|;")) {
        TokenKind kind = second == '(' ? TOKEN_OPEN : second == '|' ? TOKEN_BLOCK_COMMENT : TOKEN_DATUM_COMMENT;
        return token_between(kind, start, start + 2);
    }
    uint32_t named = second == '\\' ? scanned_character(scanner, start + 2) : NO_CHARACTER;
    if (named != NO_CHARACTER) {
        bool may_be_name = is_word_character(named);
        return token_between(TOKEN_CHARACTER, start, may_be_name ? constituents_end(scanner, start + 3) : start + 3);
    }
    if (is_among(second, "uU") && scanned_character(scanner, start + 2) == '8' &&
        scanned_character(scanner, start + 3) == '(')
        return token_between(TOKEN_OPEN, start, start + 4);
    size_t digits_end = start + 1;
    while (is_among(scanned_character(scanner, digits_end), "0123456789"))
        digits_end++;
    uint32_t after_digits = scanned_character(scanner, digits_end);
    if (digits_end > start + 1 && is_among(after_digits, "=#"))
        return token_between(after_digits == '=' ? TOKEN_LABEL : TOKEN_REFERENCE, start, digits_end + 1);
    return token_between(TOKEN_HASH, start, constituents_end(scanner, start));
}

static Token token_at(Scanner *scanner, size_t start) {
    switch (scanned_character(scanner, start)) {
    case NO_CHARACTER:
        return token_between(TOKEN_END, start, start);
    case '(':
    case '[':
        return token_between(TOKEN_OPEN, start, start + 1);
    case ')':
    case ']':
        return token_between(TOKEN_CLOSE, start, start + 1);
    case '\'':
    case '`':
        return token_between(TOKEN_ABBREVIATION, start, start + 1);
    case ',':
        return token_between(TOKEN_ABBREVIATION, start, start + 1 + (scanned_character(scanner, start + 1) == '@'));
    case '"': {
        size_t end = delimited_end(scanner, start);
        return end ? token_between(TOKEN_STRING, start, end) : token_between(TOKEN_STRAY, start, start + 1);
    }
    case '#':
        return hash_token(scanner, start);
    default:
        return word_token(scanner, start);
    }
}

Token next_token(Scanner *scanner) {
    poll_interrupts();
    bool is_in_comment = false;
    for (uint32_t each; (each = scanned_character(scanner, scanner->position)) != NO_CHARACTER; scanner->position++) {
        is_in_comment = each == ';' || (is_in_comment && each != '\n' && each != '\r');
        if (!is_in_comment && !separates_tokens(each))
            break;
    }
    Token token = token_at(scanner, scanner->position);
    scanner->position = token.span.end;
    return token;
}

bool skip_block_comment(Scanner *scanner) {
    for (size_t depth = 1; depth > 0;) {
        uint32_t each = scanned_character(scanner, scanner->position);
        if (each == NO_CHARACTER)
            return false;
        scanner->position++;
        if (is_among(each, "#|") && scanned_character(scanner, scanner->position) == (each == '#' ? '|' : '#')) {
            depth = each == '#' ? depth + 1 : depth - 1;
            scanner->position++;
        }
    }
    return true;
}

Token next_code_token(Scanner *scanner) {
    Token token;
    while ((token = next_token(scanner)).kind == TOKEN_BLOCK_COMMENT)
        skip_block_comment(scanner);
    if (token.kind == TOKEN_STRAY && is_among(character_in(scanner->port, token.span.start), "\"|"))
        scanner->position = scanner->port->length;
    return token;
}
