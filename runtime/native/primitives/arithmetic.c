// Addition, subtraction, multiplication and division, comparison, and the tests of a number's kind.

#include "numbers/tower.h"

OPERATION("inexact exact->inexact")
Value op_to_inexact(Value number) {
    if (!is_complex(number))
        return real_to_inexact(number);
    return make_rectangular(real_to_inexact(real_part(number)), real_to_inexact(imaginary_part(number)));
}

OPERATION("exact inexact->exact")
Value op_to_exact(Value number) { return number_to_exact(number); }

// The four operations
//
// Ordinarily an exact zero that meets a float is converted, as any integer is. In `tower_arithmetic` it stays exact,
// which shows in the sign of a zero and in a product with an infinity. That rule governs the whole of any call in which
// a complex number appears, or a float meets an integer that is too large to convert.

static bool overflows_beside(Value number, Value other) {
    return is_flonum(other) && is_bignum(number) && is_beyond_floats(number);
}

static bool needs_tower(Value one, Value other) {
    return is_complex(one) || is_complex(other) || overflows_beside(one, other) || overflows_beside(other, one);
}

// Whether a number is a fixnum, or a flonum that is not in the heap. Nearly all are, and they never need the tower.
static inline bool is_small_number(Value number) { return !is_pointer(number); }

// An addition, a subtraction or a multiplication of two small numbers.
static inline Value small_arithmetic(Arithmetic operation, Value one, Value other) {
    if (!is_fixnum(one) || !is_fixnum(other))
        return float_arithmetic(operation, real_to_double(one), real_to_double(other));
    if (operation == MULTIPLICATION)
        return integer_multiply(one, other);
    return make_integer(fixnum_value(one) + (operation == ADDITION ? fixnum_value(other) : -fixnum_value(other)));
}

// The same for many numbers, from left to right. It gives up and returns #f if it meets one that is not small.
static inline Value combine_small_numbers(Arithmetic operation, Value result, Arguments others) {
    for (size_t i = 0; i < others.count; i++) {
        if (!is_small_number(result) || !is_small_number(others.items[i]))
            return FALSE;
        result = small_arithmetic(operation, result, others.items[i]);
    }
    return result;
}

static inline Value combine_two_numbers(Arithmetic operation, Value one, Value other) {
    if (is_small_number(one) && is_small_number(other))
        return small_arithmetic(operation, one, other);
    return needs_tower(one, other) ? tower_arithmetic(operation, one, other) : real_arithmetic(operation, one, other);
}

static Value combine_in_tower(Arithmetic operation, Value result, Arguments others) {
    for (size_t i = 0; i < others.count; i++)
        result = tower_arithmetic(operation, result, others.items[i]);
    return result;
}

static Value combine_numbers(Arithmetic operation, Value first, Arguments others) {
    Value result = first;
    for (size_t i = 0; i < others.count; i++) {
        if (UNLIKELY(needs_tower(result, others.items[i])))
            return combine_in_tower(operation, first, others);
        result = real_arithmetic(operation, result, others.items[i]);
    }
    return result;
}

// A sum or a product of one or more numbers. The order matters only from the first that is not an exact rational.
static inline Value accumulate_numbers(Arithmetic operation, Arguments numbers) {
    Value result =
        combine_small_numbers(operation, numbers.items[0], (Arguments){numbers.count - 1, numbers.items + 1});
    if (result != FALSE)
        return result;
    size_t exact = 0;
    while (exact < numbers.count && (is_exact_integer(numbers.items[exact]) || is_ratio(numbers.items[exact])))
        exact++;
    Arguments first = {exact ? exact : 1, numbers.items};
    Arguments others = {numbers.count - first.count, numbers.items + first.count};
    return combine_numbers(operation,
                           combine_in_halves(operation == ADDITION ? rational_add : rational_multiply, first), others);
}

Value number_add(Value one, Value other) {
    if (is_exact_integer(one) && is_exact_integer(other))
        return integer_add(one, other);
    return combine_two_numbers(ADDITION, one, other);
}

Value number_subtract(Value one, Value other) {
    if (is_exact_integer(one) && is_exact_integer(other))
        return integer_subtract(one, other);
    return combine_two_numbers(SUBTRACTION, one, other);
}

Value number_multiply(Value one, Value other) {
    if (is_exact_integer(one) && is_exact_integer(other))
        return integer_multiply(one, other);
    Value product = combine_two_numbers(MULTIPLICATION, one, other);
    return (is_exact_zero(one) || is_exact_zero(other)) && is_zero_real(product) ? FIXNUM(0) : product;
}

Value number_divide(Value dividend, Value divisor) {
    if (is_exact_zero(divisor))
        fail_division_by_zero("/", dividend);
    if (is_complex(dividend) || is_complex(divisor) || is_exact_zero(dividend) || is_zero_real(divisor))
        return tower_arithmetic(DIVISION, dividend, divisor);
    if (is_small_number(dividend) && is_small_number(divisor) && !is_fixnum(dividend | divisor))
        return float_arithmetic(DIVISION, real_to_double(dividend), real_to_double(divisor));
    return real_arithmetic(DIVISION, dividend, divisor);
}

OPERATION("+")
Value op_add(Arguments numbers) {
    if (numbers.count == 2)
        return number_add(numbers.items[0], numbers.items[1]);
    return numbers.count ? accumulate_numbers(ADDITION, numbers) : FIXNUM(0);
}

OPERATION("-")
Value op_subtract(Value number, Arguments others) {
    if (others.count == 1)
        return number_subtract(number, others.items[0]);
    if (others.count == 0)
        return is_fixnum(number) ? make_integer(-fixnum_value(number)) : number_negate(number);
    Value difference = combine_small_numbers(SUBTRACTION, number, others);
    return difference != FALSE ? difference : combine_numbers(SUBTRACTION, number, others);
}

OPERATION("*")
Value op_multiply(Arguments numbers) {
    if (numbers.count == 2)
        return number_multiply(numbers.items[0], numbers.items[1]);
    if (numbers.count == 0)
        return FIXNUM(1);
    Value product = accumulate_numbers(MULTIPLICATION, numbers);
    for (size_t i = 0; i < numbers.count && is_zero_real(product); i++)
        if (is_exact_zero(numbers.items[i]))
            return FIXNUM(0);
    return product;
}

OPERATION("/")
Value op_divide(Value number, Arguments divisors) {
    if (divisors.count == 0)
        return number_divide(FIXNUM(1), number);
    for (size_t i = 0; i < divisors.count; i++)
        number = number_divide(number, divisors.items[i]);
    return number;
}

OPERATION("1+ inc")
Value op_increment(Value number) { return number_add(number, FIXNUM(1)); }

OPERATION("-1+ dec")
Value op_decrement(Value number) { return number_subtract(number, FIXNUM(1)); }

OPERATION("square")
Value op_square(Value number) { return number_multiply(number, number); }

OPERATION("cube")
Value op_cube(Value number) { return number_multiply(number_multiply(number, number), number); }

OPERATION("abs")
Value op_absolute_value(Value number) {
    check_real("abs", 1, number);
    return real_abs(number);
}

// Comparison

static inline Order order_of(Value one, Value other) {
    return is_fixnum(one) && is_fixnum(other) ? compare_fixnums(one, other) : compare_reals(one, other);
}

bool numbers_are_equal(Value one, Value other) {
    if (is_small_number(one) && is_small_number(other))
        return order_of(one, other) == ORDER_EQUAL;
    if (!is_flonum(one) && !is_flonum(other) && !is_complex(one) && !is_complex(other))
        return numbers_are_eqv(one, other); // an exact number has only one form
    return compare_reals(real_part(one), real_part(other)) == ORDER_EQUAL &&
           compare_reals(imaginary_part(one), imaginary_part(other)) == ORDER_EQUAL;
}

OPERATION("=")
bool op_are_equal(Arguments numbers) {
    for (size_t i = 1; i < numbers.count; i++)
        if (!numbers_are_equal(numbers.items[i - 1], numbers.items[i]))
            return false;
    return true;
}

// Whether each number stands to the next in one of two orders.
static inline bool numbers_are_ordered(const char *name, Order wanted, Order also_wanted, Arguments numbers) {
    for (size_t i = 0; i < numbers.count; i++)
        check_real(name, i + 1, numbers.items[i]);
    for (size_t i = 1; i < numbers.count; i++) {
        Order order = order_of(numbers.items[i - 1], numbers.items[i]);
        if (order != wanted && order != also_wanted)
            return false;
    }
    return true;
}

OPERATION("<")
bool op_are_increasing(Arguments numbers) { return numbers_are_ordered("<", ORDER_LESS, ORDER_LESS, numbers); }

OPERATION(">")
bool op_are_decreasing(Arguments numbers) { return numbers_are_ordered(">", ORDER_GREATER, ORDER_GREATER, numbers); }

OPERATION("<=")
bool op_never_decrease(Arguments numbers) { return numbers_are_ordered("<=", ORDER_LESS, ORDER_EQUAL, numbers); }

OPERATION(">=")
bool op_never_increase(Arguments numbers) { return numbers_are_ordered(">=", ORDER_GREATER, ORDER_EQUAL, numbers); }

static inline Value extreme_number(const char *name, Order beats, Value best, Arguments others) {
    check_real(name, 1, best);
    bool is_inexact = is_flonum(best);
    for (size_t i = 0; i < others.count; i++) {
        check_real(name, i + 2, others.items[i]);
        is_inexact |= is_flonum(others.items[i]);
        if (order_of(others.items[i], best) == beats)
            best = others.items[i];
    }
    return is_inexact ? real_to_inexact(best) : best;
}

OPERATION("max")
Value op_max(Value number, Arguments others) { return extreme_number("max", ORDER_GREATER, number, others); }

OPERATION("min")
Value op_min(Value number, Arguments others) { return extreme_number("min", ORDER_LESS, number, others); }

OPERATION("zero?")
bool op_is_zero(Value number) { return is_zero_number(number); }

OPERATION("positive?")
bool op_is_positive(Value number) {
    check_real("positive?", 1, number);
    return is_positive_real(number);
}

OPERATION("negative?")
bool op_is_negative(Value number) {
    check_real("negative?", 1, number);
    return is_negative_real(number);
}

// Kinds of number

OPERATION("number? complex?")
bool op_is_number(Value value) { return is_number(value); }

OPERATION("real?")
bool op_is_real(Value value) { return is_real(value); }

OPERATION("rational?")
bool op_is_rational(Value value) { return is_rational(value); }

OPERATION("integer?")
bool op_is_integer(Value value) { return is_integer(value); }

OPERATION("exact-rational?")
bool op_is_exact_rational(Value value) { return is_exact_integer(value) || is_ratio(value); }

OPERATION("exact-integer?")
bool op_is_exact_integer(Value value) { return is_exact_integer(value); }

OPERATION("exact-nonnegative-integer?")
bool op_is_exact_nonnegative_integer(Value value) { return is_index(value); }

OPERATION("exact-positive-integer?")
bool op_is_exact_positive_integer(Value value) { return is_index(value) && !is_exact_zero(value); }

OPERATION("exact?")
bool op_is_exact_number(Value number) { return is_exact_number(number); }

OPERATION("inexact?")
bool op_is_inexact(Value number) { return !is_exact_number(number); }

OPERATION("finite?")
bool op_is_finite(Value number) { return is_finite_number(number); }

static bool is_infinite_real(Value real) { return is_flonum(real) && isinf(flonum_value(real)); }
static bool is_nan_real(Value real) { return is_flonum(real) && isnan(flonum_value(real)); }

OPERATION("infinite?")
bool op_is_infinite(Value number) {
    return is_infinite_real(real_part(number)) || is_infinite_real(imaginary_part(number));
}

OPERATION("nan?")
bool op_is_nan(Value number) { return is_nan_real(real_part(number)) || is_nan_real(imaginary_part(number)); }
