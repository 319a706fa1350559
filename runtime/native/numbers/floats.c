// Conversions between exact numbers and floats. A float becomes exactly the number that it stands for. An exact number
// becomes the nearest float, and a tie goes to the one whose last bit is zero.

#include "numbers/rationals.h"

#include <float.h>
#include <math.h>

enum { LOWEST_FLOAT_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG }; // the smallest float is 2^-1074

// The nearest float to bits * 2^exponent, or to slightly more than that if `is_inexact`. `bits` has 55 bits or more.
static double round_to_double(Limb bits, bool is_inexact, int64_t exponent) {
    int64_t dropped = limb_bit_length(bits) - DBL_MANT_DIG;
    if (exponent + dropped < LOWEST_FLOAT_EXPONENT) // a subnormal float has fewer bits
        dropped = LOWEST_FLOAT_EXPONENT - exponent;
    if (dropped > LIMB_BITS)
        return 0;
    if (exponent > DBL_MAX_EXP)
        return INFINITY;
    Limb half = (Limb)1 << (dropped - 1), kept = bits >> (dropped - 1) >> 1;
    bool goes_up = (bits & half) && (is_inexact || (bits & (half - 1)) || (kept & 1));
    return ldexp((double)(kept + goes_up), (int)(exponent + dropped));
}

static double bignum_to_double(Value bignum) {
    int64_t ignored = integer_bit_length(bignum) - LIMB_BITS;
    ignored = ignored < 0 ? 0 : ignored;
    Limb bits = bits_from(INTEGER_PARTS(bignum), (size_t)ignored);
    return integer_sign(bignum) * round_to_double(bits, integer_trailing_zeros(bignum) < ignored, ignored);
}

double quotient_to_double(Value numerator, Value denominator) {
    int64_t top_length = integer_bit_length(numerator), bottom_length = integer_bit_length(denominator);
    if (numerator == FIXNUM(0))
        return 0;
    if (top_length <= DBL_MANT_DIG && bottom_length <= DBL_MANT_DIG) // both are floats, so the processor rounds once
        return (double)fixnum_value(numerator) / (double)fixnum_value(denominator);
    int64_t exponent = top_length - bottom_length - (DBL_MANT_DIG + 3); // this leaves a quotient of 56 or 57 bits
    Division division = truncating_division(integer_shift(numerator, exponent < 0 ? -exponent : 0),
                                            integer_shift(denominator, exponent > 0 ? exponent : 0));
    Limb bits = fixnum_magnitude(division.quotient);
    return integer_sign(numerator) * round_to_double(bits, division.remainder != FIXNUM(0), exponent);
}

double rational_to_double(Value rational) {
    if (is_bignum(rational))
        return bignum_to_double(rational);
    return quotient_to_double(numerator_of(rational), denominator_of(rational));
}

FloatParts float_parts(double number) {
    int exponent;
    frexp(number, &exponent);
    exponent = exponent < DBL_MIN_EXP ? LOWEST_FLOAT_EXPONENT : exponent - DBL_MANT_DIG;
    return (FloatParts){(int64_t)ldexp(number, -exponent), exponent};
}

Value double_to_rational(double number) {
    if (fabs(number) < 0x1p60 && (double)(int64_t)number == number)
        return make_fixnum((int64_t)number);
    FloatParts parts = float_parts(number);
    return rational_shift(make_fixnum(parts.mantissa), parts.exponent);
}
