// The digits of integers in a radix from 2 to 36, and of floats in decimal.

#ifndef SCHEMEC_NUMBERS_DIGITS_H
#define SCHEMEC_NUMBERS_DIGITS_H

#include "numbers/tower.h"

// What a digit or a lower-case letter is worth. Anything else is worth 36, which no radix allows.
static inline int numeral_digit_value(char digit) {
    return '0' <= digit && digit <= '9' ? digit - '0' : 'a' <= digit && digit <= 'z' ? digit - 'a' + 10 : 36;
}

Value integer_from_digits(const char *digits, size_t count, int radix);

// The digits, after a minus sign if the integer is negative, in scratch memory.
const char *format_integer(Value integer, int radix);

// The fewest digits that read back as a float, and how many places the point is to the right of their start.
typedef struct {
    const char *digits;
    int point;
} ShortestDigits;

// The float must be finite and not negative.
ShortestDigits shortest_digits(double magnitude);

#endif
