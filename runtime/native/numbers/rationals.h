// Exact rationals, as in section 2.1.1, and the conversions between them and floats. An integer counts as a rational.

#ifndef SCHEMEC_NUMBERS_RATIONALS_H
#define SCHEMEC_NUMBERS_RATIONALS_H

#include "numbers/bignums.h"

typedef struct {
    Header header;
    Value numerator;
    Value denominator; // greater than 1
} Ratio;

static inline Value numerator_of(Value rational) {
    return is_ratio(rational) ? ((Ratio *)object_of(rational))->numerator : rational;
}

static inline Value denominator_of(Value rational) {
    return is_ratio(rational) ? ((Ratio *)object_of(rational))->denominator : FIXNUM(1);
}

static inline int rational_sign(Value rational) { return integer_sign(numerator_of(rational)); }

// The first is for integers with no common factor, and the second for any. The denominator must not be zero.
Value make_reduced_rational(Value numerator, Value denominator);
Value make_rational(Value numerator, Value denominator);

Order compare_rationals(Value one, Value other);
Value rational_negate(Value rational);
Value rational_reciprocal(Value rational);
Value rational_add(Value one, Value other);
Value rational_subtract(Value one, Value other);
Value rational_multiply(Value one, Value other);
Value rational_divide(Value dividend, Value divisor);
Value rational_shift(Value rational, int64_t places); // times 2^places

// Combine one or more rationals by an associative operation, half of them at a time. From left to right, the partial
// results of (apply * (iota 100000 1)) would take quadratic time, and gigabytes that cannot be collected meanwhile.
Value combine_in_halves(Value (*combine)(Value, Value), Arguments rationals);

// Rounding to an integer. `rational_round` takes a half to the even neighbour.
Value rational_floor(Value rational);
Value rational_ceiling(Value rational);
Value rational_truncate(Value rational);
Value rational_round(Value rational);

// floats.c

// The nearest float to the quotient of two integers, of which the second is positive. It may be an infinity.
double quotient_to_double(Value numerator, Value denominator);

// A finite float is exactly mantissa * 2^exponent. One more or less in the mantissa gives the next float.
typedef struct {
    int64_t mantissa;
    int exponent;
} FloatParts;

FloatParts float_parts(double number);
Value double_to_rational(double number);

#endif
