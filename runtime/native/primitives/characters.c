// Characters, which are Unicode's scalar values.

#include "structures/orders.h"
#include "structures/unicode.h"

ARGUMENT_TYPE("the code of a Unicode character")
bool is_character_code(Value value) {
    return is_fixnum(value) && value <= FIXNUM(LAST_CODE_POINT) && !is_surrogate((uint32_t)fixnum_value(value));
}

OPERATION("char?")
bool op_is_char(Value value) { return is_char(value); }

OPERATION("char->integer char-code")
Value op_char_to_integer(Value character) { return FIXNUM(char_value(character)); }

OPERATION("integer->char")
Value op_integer_to_char(Value code) { return make_char((uint32_t)fixnum_value(code)); }

OPERATION("char-upcase")
Value op_char_upcase(Value character) { return make_char(convert_character(&to_upper_case, char_value(character))); }

OPERATION("char-downcase")
Value op_char_downcase(Value character) { return make_char(convert_character(&to_lower_case, char_value(character))); }

OPERATION("char-foldcase")
Value op_char_foldcase(Value character) { return make_char(convert_character(&to_folded_case, char_value(character))); }

static int character_difference(Value one, Value other) { return (int)char_value(one) - (int)char_value(other); }

static int folded_character_difference(Value one, Value other) {
    return character_difference(op_char_foldcase(one), op_char_foldcase(other));
}

OPERATION("char=? char<? char>? char<=? char>=?")
bool op_compare_characters(const char *name, Value first, Arguments others) {
    return are_in_order(name + strlen("char"), first, others, character_difference);
}

OPERATION("char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?")
bool op_compare_folded_characters(const char *name, Value first, Arguments others) {
    return are_in_order(name + strlen("char-ci"), first, others, folded_character_difference);
}

// Classes of character. ASCII needs no search of the tables.

OPERATION("char-ascii?")
bool op_is_ascii(Value character) { return char_value(character) < 0x80; }

OPERATION("char-upper-case?")
bool op_is_upper_case(Value character) {
    uint32_t code_point = char_value(character);
    return op_is_ascii(character) ? is_ascii_capital(code_point) : is_in_class(&upper_case_characters, code_point);
}

OPERATION("char-lower-case?")
bool op_is_lower_case(Value character) {
    uint32_t code_point = char_value(character);
    return op_is_ascii(character) ? is_ascii_small(code_point) : is_in_class(&lower_case_characters, code_point);
}

OPERATION("char-alphabetic?")
bool op_is_alphabetic(Value character) {
    uint32_t code_point = char_value(character);
    return op_is_ascii(character) ? is_ascii_small(code_point) || is_ascii_capital(code_point)
                                  : is_in_class(&alphabetic_characters, code_point);
}

OPERATION("char-numeric?")
bool op_is_numeric(Value character) { return decimal_digit_value(char_value(character)) >= 0; }

OPERATION("char-alphanumeric?")
bool op_is_alphanumeric(Value character) { return op_is_alphabetic(character) || op_is_numeric(character); }

// Python counts four control characters as spaces, which Unicode does not.
OPERATION("char-whitespace?")
bool op_is_white_space(Value character) {
    uint32_t code_point = char_value(character);
    return is_space(code_point) && !(0x1C <= code_point && code_point <= 0x1F);
}

// Digits

OPERATION("digit-value")
Value op_digit_value(Value character) {
    int digit = decimal_digit_value(char_value(character));
    return digit < 0 ? FALSE : FIXNUM(digit);
}

static int64_t radix_or_ten(Value radix) { return radix == ABSENT ? 10 : fixnum_value(radix); }

OPERATION("char->digit")
Value op_char_to_digit(Value character, Value radix) {
    uint32_t code_point = char_value(character);
    int digit = is_ascii_small(code_point)     ? (int)code_point - 'a' + 10
                : is_ascii_capital(code_point) ? (int)code_point - 'A' + 10
                                               : decimal_digit_value(code_point);
    return 0 <= digit && digit < radix_or_ten(radix) ? FIXNUM(digit) : FALSE;
}

OPERATION("digit->char")
Value op_digit_to_char(Value digit, Value radix) {
    if (!is_fixnum(digit) || fixnum_value(digit) >= radix_or_ten(radix))
        return FALSE;
    uint32_t number = (uint32_t)fixnum_value(digit);
    return make_char(number < 10 ? '0' + number : 'a' + number - 10);
}
