// The spellings that the reader and the printer have to agree on, as in runtime/text/tokens.py.

#ifndef SCHEMEC_SPELLINGS_H
#define SCHEMEC_SPELLINGS_H

#include "structures/unicode.h"
#include "symbol_table.h"

// Tables of these end with one that has no name.
typedef struct {
    const char *name;
    uint32_t character;
} CharacterName;

extern const CharacterName character_names[];

// The name that a table has for a character, or NULL.
const char *name_of_character(const CharacterName *names, uint32_t character);

// The letter that follows a backslash to stand for a character, and the other way round. Each is 0 if there is none.
char escape_letter(uint32_t character);
char escaped_character(uint32_t letter);

// What PDFs, word processors and input methods put in place of the characters that Scheme needs.
typedef struct {
    uint32_t first, last;
    const char *description, *meant;
} LookAlike;

const LookAlike *find_look_alike(uint32_t character); // or NULL

// Whether a character is one of some ASCII ones.
static inline bool is_among(uint32_t character, const char *characters) {
    return character && character < 0x80 && strchr(characters, (int)character);
}

// A letter, a digit or an underscore.
static inline bool is_word_character(uint32_t character) {
    return character == '_' || is_in_class(&alphanumeric_characters, character);
}

static inline uint32_t ascii_lower(uint32_t character) {
    return 'A' <= character && character <= 'Z' ? character - 'A' + 'a' : character;
}

static inline bool symbol_is_named(Value symbol, const char *name) {
    return symbol_length(symbol) == strlen(name) && strcmp(symbol_name(symbol), name) == 0;
}

// The mark that abbreviates a form such as (quote x), or NULL if the form is not one of those.
const char *quotation_prefix(Value form);

// The symbol that such a mark stands for.
Value abbreviated_keyword(const char *prefix);

#endif
