// Numbers beyond the fixnums and flonums of value.h.

#ifndef SCHEMEC_NUMBERS_H
#define SCHEMEC_NUMBERS_H

#include "operations.h"

ARGUMENT_TYPE("a number")
bool is_number(Value value);

ARGUMENT_TYPE("an exact integer")
static inline bool is_exact_integer(Value value) { return is_fixnum(value) || has_type(value, TYPE_BIGNUM); }

ARGUMENT_TYPE("an exact integer that is not negative")
bool is_index(Value value);

Value make_integer(int64_t number);
double real_to_double(Value real); // an infinity if it is too large

// `eqv?` for two numbers, and a hash code that agrees with it.
bool numbers_are_eqv(Value one, Value other);
uint64_t number_hash(Value number);

// A number's text in the dialect's style, in scratch memory.
const char *format_number(Value number, int radix);

// The number that some text stands for, or #f.
Value parse_number(const char *text, size_t length, int radix);

#endif
