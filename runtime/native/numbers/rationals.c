// Arithmetic on exact rationals.
//
// Finding a common divisor costs more than multiplying does. So factors are cancelled before the multiplications,
// while the numbers are still small, as in section 4.5.1 of Knuth's "The Art of Computer Programming".

#include "numbers/rationals.h"

Value make_reduced_rational(Value numerator, Value denominator) {
    if (integer_sign(denominator) < 0) {
        numerator = integer_negate(numerator);
        denominator = integer_negate(denominator);
    }
    if (denominator == FIXNUM(1) || numerator == FIXNUM(0))
        return numerator;
    Ratio *ratio = NEW(Ratio, TYPE_RATIO, 2);
    ratio->numerator = numerator;
    ratio->denominator = denominator;
    return object_value(ratio);
}

Value make_rational(Value numerator, Value denominator) {
    Division division = truncating_division(numerator, denominator);
    if (division.remainder == FIXNUM(0))
        return division.quotient;
    Value common = integer_gcd(denominator, division.remainder);
    return make_reduced_rational(integer_quotient(numerator, common), integer_quotient(denominator, common));
}

Order compare_rationals(Value one, Value other) {
    if (!is_ratio(one) && !is_ratio(other))
        return compare_integers(one, other);
    return compare_integers(integer_multiply(numerator_of(one), denominator_of(other)),
                            integer_multiply(numerator_of(other), denominator_of(one)));
}

Value rational_negate(Value rational) {
    return make_reduced_rational(integer_negate(numerator_of(rational)), denominator_of(rational));
}

Value rational_reciprocal(Value rational) {
    return make_reduced_rational(denominator_of(rational), numerator_of(rational));
}

// a/b + c/d or a/b - c/d. Only a factor that b and d share can cancel from the result.
static Value add_or_subtract_ratios(Value (*combine)(Value, Value), Value one, Value other) {
    Value a = numerator_of(one), b = denominator_of(one), c = numerator_of(other), d = denominator_of(other);
    Value shared = integer_gcd(b, d), only_b = integer_quotient(b, shared);
    Value top = combine(integer_multiply(a, integer_quotient(d, shared)), integer_multiply(c, only_b));
    Value common = shared == FIXNUM(1) ? shared : integer_gcd(top, shared);
    return make_reduced_rational(integer_quotient(top, common), integer_multiply(only_b, integer_quotient(d, common)));
}

Value rational_add(Value one, Value other) {
    if (!is_ratio(one) && !is_ratio(other))
        return integer_add(one, other);
    return add_or_subtract_ratios(integer_add, one, other);
}

Value rational_subtract(Value one, Value other) {
    if (!is_ratio(one) && !is_ratio(other))
        return integer_subtract(one, other);
    return add_or_subtract_ratios(integer_subtract, one, other);
}

Value rational_multiply(Value one, Value other) {
    if (!is_ratio(one) && !is_ratio(other))
        return integer_multiply(one, other);
    Value a = numerator_of(one), b = denominator_of(one), c = numerator_of(other), d = denominator_of(other);
    Value a_and_d = one == other ? FIXNUM(1) : integer_gcd(a, d); // nothing cancels in a square
    Value c_and_b = one == other ? FIXNUM(1) : integer_gcd(c, b);
    return make_reduced_rational(integer_multiply(integer_quotient(a, a_and_d), integer_quotient(c, c_and_b)),
                                 integer_multiply(integer_quotient(b, c_and_b), integer_quotient(d, a_and_d)));
}

Value rational_divide(Value dividend, Value divisor) {
    if (!is_ratio(dividend) && !is_ratio(divisor))
        return make_rational(dividend, divisor);
    return rational_multiply(dividend, rational_reciprocal(divisor));
}

Value rational_shift(Value rational, int64_t places) {
    if (rational == FIXNUM(0))
        return rational;
    Value top = numerator_of(rational), bottom = denominator_of(rational);
    int64_t top_twos = integer_trailing_zeros(top), bottom_twos = integer_trailing_zeros(bottom);
    int64_t twos = places + top_twos - bottom_twos;
    return make_reduced_rational(integer_shift(top, (twos > 0 ? twos : 0) - top_twos),
                                 integer_shift(bottom, (twos < 0 ? -twos : 0) - bottom_twos));
}

Value combine_in_halves(Value (*combine)(Value, Value), Arguments rationals) {
    if (rationals.count == 1)
        return rationals.items[0];
    size_t half = rationals.count / 2;
    return combine(combine_in_halves(combine, (Arguments){half, rationals.items}),
                   combine_in_halves(combine, (Arguments){rationals.count - half, rationals.items + half}));
}

Value rational_truncate(Value rational) { return integer_quotient(numerator_of(rational), denominator_of(rational)); }

Value rational_floor(Value rational) {
    return is_ratio(rational) ? flooring_division(numerator_of(rational), denominator_of(rational)).quotient : rational;
}

Value rational_ceiling(Value rational) {
    return is_ratio(rational) ? integer_add(rational_floor(rational), FIXNUM(1)) : rational;
}

Value rational_round(Value rational) {
    if (!is_ratio(rational))
        return rational;
    Division down = flooring_division(numerator_of(rational), denominator_of(rational));
    Order to_half = compare_integers(integer_shift(down.remainder, 1), denominator_of(rational));
    bool goes_up = to_half == ORDER_GREATER || (to_half == ORDER_EQUAL && integer_is_odd(down.quotient));
    return integer_add(down.quotient, FIXNUM(goes_up));
}
