// Integer division, divisors and bits. An integer may be inexact, as 4. is, and then so is the result.

#include "numbers/tower.h"

static void check_integer(const char *name, size_t position, Value number) {
    if (!is_integer(number))
        fail_wrong_family(name, position, "an integer", NO_FAMILY, number);
}

static Value two_integers(Value first, Value second) {
    Value values = make_filled_object(TYPE_VALUES, 2, first);
    object_fields(values)[1] = second;
    return values;
}

static inline Division divide_integers(const char *name, Division (*divide)(Value, Value), Value dividend,
                                       Value divisor) {
    if (LIKELY(is_exact_integer(dividend) && is_exact_integer(divisor) && !is_exact_zero(divisor)))
        return divide(dividend, divisor);
    check_integer(name, 1, dividend);
    check_integer(name, 2, divisor);
    if (is_zero_real(divisor))
        fail_division_by_zero(name, dividend);
    Division exact = divide(real_to_exact(dividend), real_to_exact(divisor));
    return (Division){real_to_inexact(exact.quotient), real_to_inexact(exact.remainder)};
}

OPERATION("quotient truncate-quotient")
Value op_quotient(const char *name, Value dividend, Value divisor) {
    return divide_integers(name, truncating_division, dividend, divisor).quotient;
}

OPERATION("remainder truncate-remainder rem")
Value op_remainder(const char *name, Value dividend, Value divisor) {
    return divide_integers(name, truncating_division, dividend, divisor).remainder;
}

OPERATION("floor-quotient")
Value op_floor_quotient(Value dividend, Value divisor) {
    return divide_integers("floor-quotient", flooring_division, dividend, divisor).quotient;
}

OPERATION("modulo floor-remainder")
Value op_modulo(const char *name, Value dividend, Value divisor) {
    return divide_integers(name, flooring_division, dividend, divisor).remainder;
}

OPERATION("floor/")
Value op_floor_divide(Value dividend, Value divisor) {
    Division division = divide_integers("floor/", flooring_division, dividend, divisor);
    return two_integers(division.quotient, division.remainder);
}

OPERATION("truncate/")
Value op_truncate_divide(Value dividend, Value divisor) {
    Division division = divide_integers("truncate/", truncating_division, dividend, divisor);
    return two_integers(division.quotient, division.remainder);
}

OPERATION("even?")
bool op_is_even(Value integer) {
    check_integer("even?", 1, integer);
    return !integer_is_odd(real_to_exact(integer));
}

OPERATION("odd?")
bool op_is_odd(Value integer) {
    check_integer("odd?", 1, integer);
    return integer_is_odd(real_to_exact(integer));
}

static Value integer_lcm(Value one, Value other) {
    if (is_exact_zero(one) || is_exact_zero(other))
        return FIXNUM(0);
    return integer_abs(integer_multiply(one, integer_quotient(other, integer_gcd(one, other))));
}

static Value fold_integers(Value (*combine)(Value, Value), Value identity, Arguments integers) {
    Value *exact = scratch((integers.count + 1) * sizeof(Value));
    bool is_inexact = false;
    for (size_t i = 0; i < integers.count; i++) {
        is_inexact |= is_flonum(integers.items[i]);
        exact[i] = real_to_exact(integers.items[i]);
    }
    exact[integers.count] = identity;
    Value result = combine_in_halves(combine, (Arguments){integers.count + 1, exact});
    return is_inexact ? real_to_inexact(result) : result;
}

OPERATION("gcd")
Value op_gcd(Arguments integers) {
    if (integers.count == 2 && is_exact_integer(integers.items[0]) && is_exact_integer(integers.items[1]))
        return integer_gcd(integers.items[0], integers.items[1]);
    return fold_integers(integer_gcd, FIXNUM(0), integers);
}

OPERATION("lcm")
Value op_lcm(Arguments integers) { return fold_integers(integer_lcm, FIXNUM(1), integers); }

OPERATION("exact-integer-sqrt")
Value op_exact_integer_sqrt(Value integer) {
    Value root = integer_sqrt(integer);
    return two_integers(root, integer_subtract(integer, integer_multiply(root, root)));
}

static inline Value fold_bits(BitwiseOperator operation, Value result, Arguments integers) {
    for (size_t i = 0; i < integers.count; i++)
        result = i ? integer_bitwise(operation, result, integers.items[i]) : integers.items[i];
    return result;
}

OPERATION("bitwise-and bit-and")
Value op_bitwise_and(Arguments integers) { return fold_bits(BITWISE_AND, FIXNUM(-1), integers); }

OPERATION("bitwise-ior bitwise-or bit-or")
Value op_bitwise_or(Arguments integers) { return fold_bits(BITWISE_OR, FIXNUM(0), integers); }

OPERATION("bitwise-xor bit-xor")
Value op_bitwise_xor(Arguments integers) { return fold_bits(BITWISE_XOR, FIXNUM(0), integers); }

OPERATION("bitwise-not")
Value op_bitwise_not(Value integer) { return integer_subtract(FIXNUM(-1), integer); }

OPERATION("bit-count")
Value op_bit_count(Value integer) { return make_fixnum(integer_bit_count(integer)); }

OPERATION("arithmetic-shift")
Value op_arithmetic_shift(Value integer, Value places) {
    int64_t count = is_fixnum(places) ? fixnum_value(places) : integer_sign(places) * FIXNUM_MAX;
    if (count > 0 && !is_exact_zero(integer))
        check_room("arithmetic-shift", (double)(integer_bit_length(integer) + count), MOST_BITS, "bits");
    return integer_shift(integer, count);
}
