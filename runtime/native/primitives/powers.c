// Roots and powers. An exact argument gives an exact result if it can.

#include "numbers/complex_functions.h"
#include "text.h"

// Roots

// The root of an integer that is not negative, or #f if that is irrational.
static Value exact_integer_root(Value integer, int64_t degree) {
    Value root = degree == 2 ? integer_sqrt(integer) : integer_root(integer, degree);
    return compare_integers(integer_power(root, (uint64_t)degree), integer) == ORDER_EQUAL ? root : FALSE;
}

// The same for a rational.
static Value exact_root(Value rational, int64_t degree) {
    Value top = exact_integer_root(numerator_of(rational), degree);
    Value bottom = top == FALSE ? FALSE : exact_integer_root(denominator_of(rational), degree);
    return bottom == FALSE ? FALSE : make_reduced_rational(top, bottom);
}

// A rational as a float of modest size, times 2 to the power of exponent * degree.
typedef struct {
    double mantissa;
    int64_t exponent;
} ScaledRational;

static ScaledRational scale_for_root(Value rational, int64_t degree) {
    int64_t bits = integer_bit_length(numerator_of(rational)) - integer_bit_length(denominator_of(rational));
    int64_t exponent = fixnum_value(flooring_division(make_fixnum(bits), make_fixnum(degree)).quotient);
    return (ScaledRational){real_to_double(rational_shift(rational, -exponent * degree)), exponent};
}

static Value times_power_of_two(double number, int64_t exponent) { return make_flonum(scalbln(number, exponent)); }

// `inexactly` takes the same root of a float.
static Value real_root(Value real, int64_t degree, double (*inexactly)(double)) {
    if (is_flonum(real))
        return make_flonum(inexactly(flonum_value(real)));
    Value root = exact_root(real_abs(real), degree);
    if (root != FALSE)
        return is_negative_real(real) ? rational_negate(root) : root;
    if (!is_beyond_floats(real))
        return make_flonum(inexactly(real_to_double(real)));
    ScaledRational scaled = scale_for_root(real, degree);
    return times_power_of_two(inexactly(scaled.mantissa), scaled.exponent);
}

Value real_sqrt(Value real) { return real_root(real, 2, sqrt); }

// The square root of an exact complex number, or #f if that is not exact.
static Value exact_complex_sqrt(Value number) {
    Value magnitude = exact_root(squared_magnitude(number), 2);
    if (magnitude == FALSE)
        return FALSE;
    Value real = exact_root(rational_shift(rational_add(magnitude, real_part(number)), -1), 2);
    if (real == FALSE)
        return FALSE;
    return make_rectangular(real, rational_divide(imaginary_part(number), rational_shift(real, 1)));
}

static Value sqrt_of_complex(Value number) {
    Value exact = is_exact_number(number) ? exact_complex_sqrt(number) : FALSE;
    if (exact != FALSE)
        return exact;
    if (!has_part_beyond_floats(number))
        return from_float_complex(complex_sqrt(to_float_complex(number)));
    Value x = real_to_exact(real_part(number)), y = real_to_exact(imaginary_part(number));
    Value larger = compare_rationals(real_abs(x), real_abs(y)) == ORDER_LESS ? y : x;
    int64_t exponent = scale_for_root(larger, 2).exponent;
    Value modest = make_rectangular(rational_shift(x, -2 * exponent), rational_shift(y, -2 * exponent));
    FloatComplex root = complex_sqrt(to_float_complex(modest));
    return make_rectangular(times_power_of_two(root.x, exponent), times_power_of_two(root.y, exponent));
}

OPERATION("sqrt")
Value op_sqrt(Value number) {
    if (is_complex(number))
        return sqrt_of_complex(number);
    return is_negative_real(number) ? make_rectangular(FIXNUM(0), real_sqrt(real_negate(number))) : real_sqrt(number);
}

OPERATION("cbrt")
Value op_cbrt(Value number) { return real_root(number, 3, cbrt); }

// Powers

static COLD _Noreturn void fail_undefined_power(Value zero, Value power) {
    fail(KIND_DIVISION_BY_ZERO, list2(intern("expt"), FIXNUM(1)),
         "expt: division by zero: %s cannot be raised to the power %s", brief(zero), brief(power));
}

// The logarithm of a rational's numerator or of its denominator, whichever is larger.
static double rational_size_in_bits(Value rational) {
    return fmax(integer_log2(numerator_of(rational)), integer_log2(denominator_of(rational)));
}

static void check_room_for_power(double bits_in_base, Value power) {
    check_room("expt", fabs(real_to_double(power)) * bits_in_base, MOST_BITS, "bits");
}

static bool bit_of_power(Value power, int64_t position) {
    return bits_from(INTEGER_PARTS(power), (size_t)position) & 1;
}

// A fixnum to a power from 0 to 64, for which there is always room.
static bool is_modest_power(Value base, Value power) {
    return is_fixnum(base) && is_fixnum(power) && power <= FIXNUM(LIMB_BITS);
}

static Value exact_power(Value base, Value power) {
    if (is_modest_power(base, power))
        return integer_power(base, (uint64_t)fixnum_value(power));
    check_room_for_power(rational_size_in_bits(base), power);
    // Only 0, 1 and -1 have room for a power that is a bignum, and to them it matters only whether that is odd.
    uint64_t times = is_fixnum(power) ? fixnum_magnitude(power) : 2 + (uint64_t)integer_is_odd(power);
    Value top = integer_power(numerator_of(base), times), bottom = integer_power(denominator_of(base), times);
    return integer_sign(power) < 0 ? make_reduced_rational(bottom, top) : make_reduced_rational(top, bottom);
}

// A power whose value is real: the base is not negative, or else the power is whole.
static Value float_power(Value base, Value power) {
    if (is_negative_real(base)) {
        Value magnitude = float_power(real_negate(base), power);
        return is_integer(power) && integer_is_odd(real_to_exact(power)) ? real_negate(magnitude) : magnitude;
    }
    // With a power of 2 or more, the result is even further beyond the floats than the base is.
    if (!is_beyond_floats(base) || compare_reals(real_abs(power), FIXNUM(2)) != ORDER_LESS)
        return make_flonum(pow(real_to_double(base), real_to_double(power)));
    ScaledRational scaled = scale_for_root(base, 1);
    Value twos = rational_multiply(make_fixnum(scaled.exponent), real_to_exact(power)), whole = rational_floor(twos);
    double fraction = real_to_double(rational_subtract(twos, whole));
    return times_power_of_two(pow(scaled.mantissa, real_to_double(power)) * pow(2, fraction), fixnum_value(whole));
}

// A power by successive squaring, which rounds as MIT Scheme does. C's `pow` differs in the last digits.
static Value inexact_power(Value base, Value power) {
    double result = 1, square = flonum_value(base);
    for (int64_t bit = 0, length = integer_bit_length(power); bit < length; bit++, square *= square)
        if (bit_of_power(power, bit))
            result *= square;
    if (integer_sign(power) >= 0)
        return make_flonum(result);
    return isnormal(result) ? make_flonum(1 / result) : float_power(base, power);
}

// A power of a complex number, by successive squaring.
static Value whole_complex_power(Value base, Value power) {
    Value x = real_part(base), y = imaginary_part(base);
    bool is_unit = is_exact_zero(x) && (y == FIXNUM(1) || y == FIXNUM(-1));
    if (is_exact_number(base) && !is_unit)
        check_room_for_power(1 + fmax(rational_size_in_bits(x), rational_size_in_bits(y)), power);
    if (integer_sign(power) < 0) // the reciprocal is taken first, because the positive power might overflow
        base = tower_arithmetic(DIVISION, FIXNUM(1), base);
    Value result = FIXNUM(1);
    for (int64_t bit = integer_bit_length(power); bit--;) {
        poll_interrupts();
        result = tower_arithmetic(MULTIPLICATION, result, result);
        if (bit_of_power(power, bit))
            result = tower_arithmetic(MULTIPLICATION, result, base);
    }
    return result;
}

static Value complex_power(Value base, Value power) {
    if (is_zero_number(base) && !is_zero_number(power)) {
        if (!is_positive_real(real_part(power)))
            fail_undefined_power(base, power);
        return is_exact_number(base) ? FIXNUM(0) : make_flonum(0);
    }
    if (is_exact_integer(power))
        return whole_complex_power(base, power);
    if (is_zero_number(power))
        return make_flonum(1);
    if (denominator_of(power) == FIXNUM(2)) {
        Value root = op_sqrt(base);
        if (is_exact_number(root))
            return whole_complex_power(root, numerator_of(power));
    }
    return number_exp(tower_arithmetic(MULTIPLICATION, power, number_log(base)));
}

OPERATION("expt")
Value op_expt(Value base, Value power) {
    if (is_complex(base) || is_complex(power))
        return complex_power(base, power);
    if (is_zero_real(base) && is_negative_real(power))
        fail_undefined_power(base, power);
    if (is_exact_integer(power))
        return is_flonum(base) ? inexact_power(base, power) : exact_power(base, power);
    if (is_negative_real(base) && is_finite_real(power) && !is_integer(power))
        return complex_power(base, power);
    if (is_exact_zero(base) && is_positive_real(power))
        return base;
    if (!is_flonum(base) && is_ratio(power)) {
        Value degree = denominator_of(power);
        Value root = exact_root(base, is_fixnum(degree) ? fixnum_value(degree) : FIXNUM_MAX);
        if (root != FALSE)
            return exact_power(root, numerator_of(power));
    }
    return float_power(base, power);
}
