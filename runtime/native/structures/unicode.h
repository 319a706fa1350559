// What Unicode says of characters. The tables are generated from Python's own by toolchain/native/unicode_tables.py, so
// that every engine gives the same answers. Each is an array of its own, and the linker keeps only those that are used.

#ifndef SCHEMEC_UNICODE_H
#define SCHEMEC_UNICODE_H

#include "value.h"

// UTF-8

enum { LAST_CODE_POINT = 0x10FFFF, LONGEST_ENCODING = 4 };

// A byte that is not part of valid UTF-8 is decoded as this plus the byte, as by Python's "surrogateescape".
enum { UNDECODED_BYTES = 0xDC00 };

static inline bool is_surrogate(uint32_t code_point) { return 0xD800 <= code_point && code_point <= 0xDFFF; }

// Put a character's encoding in `bytes`, and return its length.
size_t encode_utf8(uint32_t code_point, char bytes[LONGEST_ENCODING]);

// The character that starts at `*position`, which is less than `length`. It moves `*position` past the character.
uint32_t decode_utf8(const char *bytes, size_t length, size_t *position);

// Classes of character

// The code points at which a class starts and stops, by turns and in order.
typedef struct {
    size_t count;
    const uint32_t *bounds;
} CharacterClass;

extern const CharacterClass alphabetic_characters, upper_case_characters, lower_case_characters, decimal_characters;
extern const CharacterClass cased_characters, case_ignorable_characters;
extern const CharacterClass printable_characters, space_characters, alphanumeric_characters; // as in Python's `str`
extern const CharacterClass combining_characters, double_width_characters;

bool is_in_class(const CharacterClass *members, uint32_t code_point);

static inline bool is_ascii_capital(uint32_t code_point) { return 'A' <= code_point && code_point <= 'Z'; }
static inline bool is_ascii_small(uint32_t code_point) { return 'a' <= code_point && code_point <= 'z'; }

static inline bool is_printable(uint32_t code_point) {
    return code_point < 0x80 ? ' ' <= code_point && code_point <= '~' : is_in_class(&printable_characters, code_point);
}

// Python's `isspace`, which includes the four separators from U+1C to U+1F.
static inline bool is_space(uint32_t code_point) {
    if (code_point >= 0x80)
        return is_in_class(&space_characters, code_point);
    return ('\t' <= code_point && code_point <= '\r') || (0x1C <= code_point && code_point <= ' ');
}

// The value of a decimal digit in any script, or -1.
int decimal_digit_value(uint32_t code_point);

// Case

// What one character becomes. In a string that may be up to three characters, which end at the first 0.
typedef struct {
    uint32_t original, simple, full[3];
} CaseChange;

// The characters beyond ASCII that a conversion changes, in order.
typedef struct {
    size_t count;
    const CaseChange *changes;
    bool is_upward;       // whether it makes ASCII's letters capitals, and not small
    bool has_final_sigma; // whether a capital sigma at the end of a word has a form of its own
} CaseConversion;

extern const CaseConversion to_upper_case, to_lower_case, to_folded_case;

uint32_t convert_character(const CaseConversion *conversion, uint32_t code_point);

// A new string, as from Python's `upper`, `lower` or `casefold`.
Value convert_string(const CaseConversion *conversion, Value string);

#endif
