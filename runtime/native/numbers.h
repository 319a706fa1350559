// Numbers, as the rest of the run-time system sees them. The folder numbers/ builds the tower from the bottom up:
//
//     limbs.h       arithmetic on arrays of 64-bit digits
//     bignums.h     exact integers of any size
//     rationals.h   exact fractions, and the conversions between them and floats
//     tower.h       any two reals, whether exact or not, and complex numbers
//
// A number has only one form. An integer that fits in a fixnum is never a bignum, a ratio is in lowest terms and is
// never whole, and the imaginary part of a complex number is never an exact zero.

#ifndef SCHEMEC_NUMBERS_H
#define SCHEMEC_NUMBERS_H

#include "operations.h"

// Kinds of number

static inline bool is_bignum(Value value) { return has_type(value, TYPE_BIGNUM); }
static inline bool is_ratio(Value value) { return has_type(value, TYPE_RATIO); }
static inline bool is_complex(Value value) { return has_type(value, TYPE_COMPLEX); }

ARGUMENT_TYPE("a number")
static inline bool is_number(Value value) {
    return is_fixnum(value) || is_immediate_flonum(value) || (is_object(value) && object_type(value) <= TYPE_COMPLEX);
}

ARGUMENT_TYPE("a real number")
static inline bool is_real(Value value) { return is_number(value) && !is_complex(value); }

ARGUMENT_TYPE("a finite real number")
bool is_rational(Value value);

ARGUMENT_TYPE("an integer")
bool is_integer(Value value);

ARGUMENT_TYPE("an exact integer")
static inline bool is_exact_integer(Value value) { return is_fixnum(value) || is_bignum(value); }

int integer_sign(Value integer); // -1, 0 or 1

ARGUMENT_TYPE("an exact integer that is not negative")
static inline bool is_index(Value value) {
    return is_fixnum(value) ? fixnum_value(value) >= 0 : is_bignum(value) && integer_sign(value) > 0;
}

ARGUMENT_TYPE("an exact integer from 0 to 255")
static inline bool is_byte(Value value) { return is_fixnum(value) && value <= FIXNUM(255); }

ARGUMENT_TYPE("a radix from 2 to 36")
static inline bool is_radix(Value value) { return is_fixnum(value) && FIXNUM(2) <= value && value <= FIXNUM(36); }

// To and from C's numbers

Value integer_beyond_fixnums(int64_t number);

static inline Value make_integer(int64_t number) {
    return LIKELY(fits_fixnum(number)) ? make_fixnum(number) : integer_beyond_fixnums(number);
}

uint64_t integer_low_bits(Value integer);  // the integer modulo 2^64
double rational_to_double(Value rational); // the nearest, which may be an infinity

static inline double real_to_double(Value real) {
    if (is_fixnum(real))
        return (double)fixnum_value(real);
    return is_flonum(real) ? flonum_value(real) : rational_to_double(real);
}

// Arithmetic. Each of these is the primitive of two arguments, which must be numbers.

Value number_add(Value one, Value other);
Value number_subtract(Value one, Value other);
Value number_multiply(Value one, Value other);
Value number_divide(Value dividend, Value divisor);
bool numbers_are_equal(Value one, Value other);

typedef enum { ORDER_LESS = -1, ORDER_EQUAL, ORDER_GREATER, UNORDERED } Order; // a NaN is unordered

// An exact number and a float are compared exactly.
Order compare_reals(Value one, Value other);

// `eqv?` for two numbers, and a hash code that agrees with it.
bool numbers_are_eqv(Value one, Value other);
uint64_t number_hash(Value number);

// Text, as in runtime/text/numerals.py

enum { LARGEST_EXACT_EXPONENT = 1000000 };

// A number's text in the dialect's style, in scratch memory.
const char *format_number(Value number, int radix);

// The number that some text stands for, or #f.
Value parse_number(const char *text, size_t length, int radix);

// Whether some text has the shape of a number, even one that `parse_number` cannot give, such as 1/0.
bool is_numeral(const char *text, size_t length);

#endif
