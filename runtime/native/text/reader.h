// The reader's parts: tokens.c finds where each token ends, atoms.c says what one means, reader.c puts them together,
// and brackets.c explains the brackets that do not pair up.

#ifndef SCHEMEC_READER_H
#define SCHEMEC_READER_H

#include "structures/unicode.h"
#include "text/ports.h"
#include "text/spellings.h"

// tokens.c

// A way through the contents of a port. It does not move the port's own position.
typedef struct {
    Port *port;
    size_t position;
    bool fetches; // whether it waits for more input when it comes to the end
} Scanner;

typedef enum {
    TOKEN_ATOM,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_ABBREVIATION,
    TOKEN_STRING,
    TOKEN_CHARACTER,
    TOKEN_BLOCK_COMMENT, // only the #| that starts it
    TOKEN_DATUM_COMMENT,
    TOKEN_LABEL,
    TOKEN_REFERENCE,
    TOKEN_HASH,
    TOKEN_BARRED,
    TOKEN_END,
    TOKEN_STRAY,
} TokenKind;

typedef struct {
    TokenKind kind;
    Range span;
} Token;

enum { NO_CHARACTER = 0x110000 };

// A character of what has arrived so far, or NO_CHARACTER.
static inline uint32_t character_in(const Port *port, size_t position) {
    return position < port->length ? string_ref(port->contents, position) : NO_CHARACTER;
}

// Whether some ASCII text is at a position.
bool has_text_at(const Port *port, size_t position, const char *text);

// The first position from here on whose character is not one of some ASCII ones.
size_t skip_characters(const Port *port, size_t position, const char *characters);

static inline const char *span_text(const Port *port, Range span) {
    return string_to_utf8(substring(port->contents, span), NULL);
}

// The next token, after any white space and line comments.
Token next_token(Scanner *scanner);

// Go on from a #| to the end of its comment, and return whether it has one. Block comments can nest.
bool skip_block_comment(Scanner *scanner);

// The next token outside all comments. An unclosed string or comment is the end.
Token next_code_token(Scanner *scanner);

// The end of the string or the barred symbol that starts at a position, or 0 if it is never closed.
size_t delimited_end(Scanner *scanner, size_t start);

// reader.c

// The error for some text that is not a datum. The next read starts after the mistake.
PRINTF_LIKE(3) Value reading_error(Port *port, Range span, const char *format, ...);

// The same for text that ends too soon. Nothing is left for the next read.
Value unfinished_error(Port *port, Range span, const char *message);

// Fail with one hint, or with none if that is NULL.
COLD _Noreturn void fail_with_hint(Value error, const char *hint);

// atoms.c. `text` is working memory, which is used again for each token.

Value bare_atom(Port *port, Range span, Text *text);
Value barred_symbol(Port *port, Range span, Text *text);
Value hash_atom(Port *port, Range span, Text *text);
Value string_atom(Port *port, Range span, Text *text);
Value character_atom(Port *port, Range span);

// Whether a token is a word, in any case.
bool is_spelt(const Port *port, Range span, const char *word);

// language_line.c

// Check the name that follows a #lang, and return its end.
size_t skip_language(Port *port, Range directive);

// brackets.c

COLD _Noreturn void fail_unclosed_bracket(Port *port, Range opener, char closer);
COLD _Noreturn void fail_unclosed_string(Port *port, Range quote, size_t datum_start);
COLD _Noreturn void fail_mismatched_closer(Port *port, Range opener, char wanted, Range closer);
COLD _Noreturn void fail_extra_closer(Port *port, Range closer);

#endif
