// Complex numbers in rectangular form, as in section 2.4.1, and the four operations on any two numbers.

#include "numbers/tower.h"

Value make_rectangular(Value real, Value imaginary) {
    if (is_exact_zero(imaginary))
        return real;
    Complex *number = NEW(Complex, TYPE_COMPLEX, 2);
    number->real = real;
    number->imaginary = imaginary;
    return object_value(number);
}

Value make_polar(Value magnitude, Value angle) {
    if (is_exact_zero(magnitude) || is_exact_zero(angle))
        return magnitude;
    double radians = real_to_double(angle);
    return make_rectangular(real_arithmetic(MULTIPLICATION, magnitude, make_flonum(cos(radians))),
                            real_arithmetic(MULTIPLICATION, magnitude, make_flonum(sin(radians))));
}

Value number_to_exact(Value number) {
    return make_rectangular(real_to_exact(real_part(number)), real_to_exact(imaginary_part(number)));
}

Value number_negate(Value number) {
    if (!is_complex(number))
        return real_negate(number);
    return make_rectangular(real_negate(real_part(number)), real_negate(imaginary_part(number)));
}

Value squared_magnitude(Value number) {
    Value x = real_to_exact(real_part(number)), y = real_to_exact(imaginary_part(number));
    return rational_add(rational_multiply(x, x), rational_multiply(y, y));
}

// Arithmetic on parts, in which an exact zero stays exact and does not disturb the sign of -0.

static Value add_parts(Value one, Value other) {
    return is_exact_zero(one) ? other : is_exact_zero(other) ? one : real_arithmetic(ADDITION, one, other);
}

static Value subtract_parts(Value one, Value other) { return add_parts(one, real_negate(other)); }

static Value multiply_parts(Value one, Value other) {
    return is_exact_zero(one) || is_exact_zero(other) ? FIXNUM(0) : real_arithmetic(MULTIPLICATION, one, other);
}

static Value divide_parts(Value dividend, Value divisor) {
    if (is_exact_zero(dividend))
        return dividend;
    if (is_zero_real(divisor))
        return multiply_parts(dividend, make_flonum(copysign(INFINITY, real_to_double(divisor))));
    return real_arithmetic(DIVISION, dividend, divisor);
}

// A result from the parts of a + bi and c + di.
typedef Value ComplexFormula(Value a, Value b, Value c, Value d);

static Value complex_product(Value a, Value b, Value c, Value d) {
    return make_rectangular(subtract_parts(multiply_parts(a, c), multiply_parts(b, d)),
                            add_parts(multiply_parts(a, d), multiply_parts(b, c)));
}

// Smith's method, which divides through by the larger part of the divisor. This is for when that is c.
static Value quotient_by_real_part(Value a, Value b, Value c, Value d) {
    Value slope = divide_parts(d, c), scale = add_parts(c, multiply_parts(d, slope));
    return make_rectangular(divide_parts(add_parts(a, multiply_parts(b, slope)), scale),
                            divide_parts(subtract_parts(b, multiply_parts(a, slope)), scale));
}

static Value complex_quotient(Value a, Value b, Value c, Value d) {
    if (compare_reals(real_abs(c), real_abs(d)) == ORDER_LESS || is_exact_zero(c))
        return quotient_by_real_part(b, real_negate(a), d, real_negate(c));
    return quotient_by_real_part(a, b, c, d);
}

// No product or quotient of four such numbers leaves the range of floats.
static bool has_safe_magnitude(Value real) {
    if (is_fixnum(real) || is_zero_real(real))
        return true;
    Value size = real_abs(real);
    return compare_reals(size, make_flonum(0x1p-250)) == ORDER_GREATER &&
           compare_reals(size, make_flonum(0x1p250)) == ORDER_LESS;
}

// Apply a formula. If a step of it might overflow or underflow, work exactly and round only the result.
static Value within_float_range(ComplexFormula *formula, Value one, Value other) {
    Value a = real_part(one), b = imaginary_part(one), c = real_part(other), d = imaginary_part(other);
    Value rough = formula(a, b, c, d);
    if (is_exact_number(one) && is_exact_number(other))
        return rough;
    bool is_safe = has_safe_magnitude(a) && has_safe_magnitude(b) && has_safe_magnitude(c) && has_safe_magnitude(d);
    if (is_safe || !is_finite_number(one) || !is_finite_number(other) || is_zero_number(other))
        return rough;
    Value exact = formula(real_to_exact(a), real_to_exact(b), real_to_exact(c), real_to_exact(d));
    return make_rectangular(inexact_like(real_part(exact), real_part(rough)),
                            inexact_like(imaginary_part(exact), imaginary_part(rough)));
}

Value tower_arithmetic(Arithmetic operation, Value one, Value other) {
    Value a = real_part(one), b = imaginary_part(one), c = real_part(other), d = imaginary_part(other);
    switch (operation) {
    case ADDITION:
        return make_rectangular(add_parts(a, c), add_parts(b, d));
    case SUBTRACTION:
        return make_rectangular(subtract_parts(a, c), subtract_parts(b, d));
    case MULTIPLICATION:
        if (is_complex(one) && is_complex(other))
            return within_float_range(complex_product, one, other);
        return complex_product(a, b, c, d);
    default:
        if (is_complex(other))
            return within_float_range(complex_quotient, one, other);
        return make_rectangular(divide_parts(a, c), divide_parts(b, c));
    }
}
