// Real numbers, and how exact and inexact ones meet.

#include "numbers/tower.h"

bool is_rational(Value value) { return is_real(value) && is_finite_real(value); }

bool is_integer(Value value) {
    if (!is_flonum(value))
        return is_exact_integer(value);
    return isfinite(flonum_value(value)) && floor(flonum_value(value)) == flonum_value(value);
}

Value real_negate(Value real) { return is_flonum(real) ? make_flonum(-flonum_value(real)) : rational_negate(real); }

Value real_abs(Value real) {
    if (is_flonum(real))
        return make_flonum(fabs(flonum_value(real)));
    return rational_sign(real) < 0 ? rational_negate(real) : real;
}

// Whether a real is a float, or a fixnum that a float holds exactly.
static bool fits_double(Value real) {
    return is_fixnum(real) ? fixnum_magnitude(real) <= (Limb)1 << DBL_MANT_DIG : is_flonum(real);
}

static Order compare_doubles(double x, double y) {
    return x < y ? ORDER_LESS : x > y ? ORDER_GREATER : x == y ? ORDER_EQUAL : UNORDERED;
}

Order compare_reals(Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other))
        return compare_fixnums(one, other);
    if (!is_flonum(one) && !is_flonum(other))
        return compare_rationals(one, other);
    if (fits_double(one) && fits_double(other))
        return compare_doubles(real_to_double(one), real_to_double(other));
    if (!is_finite_real(one))
        return compare_doubles(flonum_value(one), 0);
    if (!is_finite_real(other))
        return compare_doubles(0, flonum_value(other));
    return compare_rationals(real_to_exact(one), real_to_exact(other));
}

static Value exact_arithmetic(Arithmetic operation, Value one, Value other) {
    switch (operation) {
    case ADDITION:
        return rational_add(one, other);
    case SUBTRACTION:
        return rational_subtract(one, other);
    case MULTIPLICATION:
        return rational_multiply(one, other);
    default:
        return rational_divide(one, other);
    }
}

static double float_or_sign(Value real) { return is_flonum(real) ? flonum_value(real) : rational_sign(real); }

// An operation on a float and an exact number that is beyond the floats. Converting that number first would make it
// infinite or zero, although the result may be in range. So the work is done exactly, and only the result is rounded.
static Value rounded_once(Arithmetic operation, Value one, Value other) {
    double the_float = flonum_value(is_flonum(one) ? one : other);
    if (isfinite(the_float) && (the_float != 0 || operation == ADDITION || operation == SUBTRACTION))
        return real_to_inexact(exact_arithmetic(operation, real_to_exact(one), real_to_exact(other)));
    // Beside an infinity, or when multiplied or divided by zero, only the sign of the exact number matters.
    return float_arithmetic(operation, float_or_sign(one), float_or_sign(other));
}

Value real_arithmetic(Arithmetic operation, Value one, Value other) {
    if (!is_flonum(one) && !is_flonum(other))
        return exact_arithmetic(operation, one, other);
    if (UNLIKELY(is_beyond_floats(one) || is_beyond_floats(other)))
        return rounded_once(operation, one, other);
    return float_arithmetic(operation, real_to_double(one), real_to_double(other));
}
