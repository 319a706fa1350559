// Rounding to an integer or to a simple fraction, and taking a fraction apart.

#include "numbers/tower.h"

static inline Value round_real(const char *name, double (*inexactly)(double), Value (*exactly)(Value), Value number) {
    check_real(name, 1, number);
    return is_flonum(number) ? make_flonum(inexactly(flonum_value(number))) : exactly(number);
}

OPERATION("floor")
Value op_floor(Value number) { return round_real("floor", floor, rational_floor, number); }

OPERATION("ceiling")
Value op_ceiling(Value number) { return round_real("ceiling", ceil, rational_ceiling, number); }

OPERATION("truncate")
Value op_truncate(Value number) { return round_real("truncate", trunc, rational_truncate, number); }

// C's `rint` takes a half to the even neighbour, as Scheme does. Its `round` does not.
OPERATION("round")
Value op_round(Value number) { return round_real("round", rint, rational_round, number); }

OPERATION("floor->exact")
Value op_floor_exactly(Value number) { return real_to_exact(op_floor(number)); }

OPERATION("ceiling->exact")
Value op_ceiling_exactly(Value number) { return real_to_exact(op_ceiling(number)); }

OPERATION("truncate->exact")
Value op_truncate_exactly(Value number) { return real_to_exact(op_truncate(number)); }

OPERATION("round->exact")
Value op_round_exactly(Value number) { return real_to_exact(op_round(number)); }

OPERATION("numerator")
Value op_numerator(Value number) { return inexact_like(numerator_of(real_to_exact(number)), number); }

OPERATION("denominator")
Value op_denominator(Value number) { return inexact_like(denominator_of(real_to_exact(number)), number); }

// The simplest fraction between two positive bounds, from the terms that their continued fractions share.
static Value simplest_between(Value low, Value high) {
    ValueArray terms = {0};
    while (compare_rationals(rational_ceiling(low), high) == ORDER_GREATER) {
        poll_interrupts();
        Value whole = rational_floor(low), next_high = rational_reciprocal(rational_subtract(low, whole));
        append_value(&terms, whole);
        low = rational_reciprocal(rational_subtract(high, whole));
        high = next_high;
    }
    Value simplest = rational_ceiling(low);
    while (terms.count)
        simplest = rational_add(terms.items[--terms.count], rational_reciprocal(simplest));
    return simplest;
}

// The simplest rational that differs from the number by no more than the tolerance.
OPERATION("rationalize")
Value op_rationalize(Value number, Value tolerance) {
    if (!is_finite_real(tolerance))
        return make_flonum(is_finite_real(number) && isinf(flonum_value(tolerance)) ? 0 : NAN);
    if (!is_finite_real(number))
        return number;
    Value middle = real_abs(real_to_exact(number)), radius = real_abs(real_to_exact(tolerance)), simplest = FIXNUM(0);
    if (compare_rationals(middle, radius) == ORDER_GREATER)
        simplest = simplest_between(rational_subtract(middle, radius), rational_add(middle, radius));
    if (is_negative_real(number))
        simplest = rational_negate(simplest);
    return inexact_like(inexact_like(simplest, number), tolerance);
}
