// Exponentials, logarithms and trigonometry. As in MIT Scheme, an exact argument gives an exact result if it can.

#include "numbers/complex_functions.h"

// Logarithms

// The logarithm of a positive integer, which may be too large for a float.
static double log_of_integer(Value integer) {
    if (!is_beyond_floats(integer))
        return log(real_to_double(integer));
    int64_t length = integer_bit_length(integer);
    int carry; // 1 if the leading bits round up to a power of two
    double mantissa = frexp(quotient_to_double(integer, integer_shift(FIXNUM(1), length)), &carry);
    return log(mantissa) + M_LN2 * (double)(length + carry);
}

// The logarithm of a real that is not negative.
static Value log_of_real(Value real) {
    if (real == FIXNUM(1))
        return FIXNUM(0);
    if (is_beyond_floats(real))
        return make_flonum(log_of_integer(numerator_of(real)) - log_of_integer(denominator_of(real)));
    return make_flonum(log(real_to_double(real)));
}

static Value log_of_magnitude(Value number) {
    Value x = real_part(number), y = imaginary_part(number);
    if (is_exact_zero(x) || is_exact_zero(y))
        return log_of_real(real_abs(is_exact_zero(x) ? y : x));
    if (is_exact_number(number) || has_part_beyond_floats(number))
        return number_divide(log_of_real(squared_magnitude(number)), FIXNUM(2));
    return make_flonum(complex_log_magnitude(to_float_complex(number)));
}

Value number_log(Value number) {
    if (!is_complex(number) && !is_negative_real(number))
        return log_of_real(number);
    return make_rectangular(log_of_magnitude(number), angle_of(real_part(number), imaginary_part(number)));
}

OPERATION("log")
Value op_log(Value number, Value base) {
    if (base == ABSENT || number == FIXNUM(1))
        return number_log(number);
    Value divisor = number_log(base);
    return number_divide(number_log(number), is_zero_real(divisor) ? make_flonum(0) : divisor);
}

static Value log_to_base(Value number, double (*logarithm)(double), int base) {
    if (is_complex(number) || is_zero_real(number) || is_negative_real(number) || is_beyond_floats(number))
        return op_log(number, make_fixnum(base));
    return make_flonum(logarithm(real_to_double(number)));
}

OPERATION("log2")
Value op_log2(Value number) { return log_to_base(number, log2, 2); }

OPERATION("log10")
Value op_log10(Value number) { return log_to_base(number, log10, 10); }

// The exponential and the trigonometric functions

static Value exact_if_zero(double part) { return part == 0 ? FIXNUM(0) : make_flonum(part); }

// A zero part of the result is exact if the argument is exactly on an axis.
static Value apply_complex_function(FloatComplex (*function)(FloatComplex), Value number) {
    bool is_on_real_axis = !is_complex(number), is_on_imaginary_axis = is_exact_zero(real_part(number));
    FloatComplex z = to_float_complex(number);
    // On a branch cut, the sign of the zero part chooses a side. These signs give the sides that R7RS defines.
    if (is_on_real_axis)
        z.y = copysign(0, -z.x);
    else if (is_on_imaginary_axis && function == complex_atan)
        z.x = copysign(0, z.y);
    FloatComplex result = function(z);
    if (is_on_real_axis || is_on_imaginary_axis)
        return make_rectangular(exact_if_zero(result.x), exact_if_zero(result.y));
    return from_float_complex(result);
}

static inline Value apply_function(double (*of_real)(double), FloatComplex (*of_complex)(FloatComplex), Value number) {
    return is_complex(number) ? apply_complex_function(of_complex, number)
                              : make_flonum(of_real(real_to_double(number)));
}

// The same for asin and acos, which are real only from -1 to 1.
static Value apply_inverse_function(double (*of_real)(double), FloatComplex (*of_complex)(FloatComplex), Value number) {
    if (!is_complex(number) && fabs(real_to_double(number)) > 1)
        return apply_complex_function(of_complex, number);
    return apply_function(of_real, of_complex, number);
}

Value number_exp(Value number) { return is_exact_zero(number) ? FIXNUM(1) : apply_function(exp, complex_exp, number); }

OPERATION("exp")
Value op_exp(Value number) { return number_exp(number); }

OPERATION("sin")
Value op_sin(Value number) { return is_exact_zero(number) ? FIXNUM(0) : apply_function(sin, complex_sin, number); }

OPERATION("cos")
Value op_cos(Value number) { return is_exact_zero(number) ? FIXNUM(1) : apply_function(cos, complex_cos, number); }

OPERATION("tan")
Value op_tan(Value number) { return is_exact_zero(number) ? FIXNUM(0) : apply_function(tan, complex_tan, number); }

OPERATION("asin")
Value op_asin(Value number) {
    return is_exact_zero(number) ? FIXNUM(0) : apply_inverse_function(asin, complex_asin, number);
}

OPERATION("acos")
Value op_acos(Value number) {
    return number == FIXNUM(1) ? FIXNUM(0) : apply_inverse_function(acos, complex_acos, number);
}

OPERATION("atan")
Value op_atan(Value y, Value x) {
    if (x == ABSENT)
        return is_exact_zero(y) ? FIXNUM(0) : apply_function(atan, complex_atan, y);
    check_real("atan", 1, y);
    check_real("atan", 2, x);
    return angle_of(x, y);
}

static Value finite_size(Value real) { return is_finite_real(real) ? real_abs(real_to_exact(real)) : FIXNUM(0); }

static Value scaled_coordinate(Value real, Value scale) {
    return is_finite_real(real) && !is_zero_real(real) ? rational_divide(real_to_exact(real), scale) : real;
}

Value angle_of(Value x, Value y) {
    if (is_exact_zero(y) && !is_flonum(x) && !is_negative_real(x))
        return FIXNUM(0);
    if (is_beyond_floats(x) ||
        is_beyond_floats(y)) { // bring the point nearer, or push it further, in its own direction
        Value width = finite_size(x), height = finite_size(y);
        Value scale = compare_rationals(width, height) == ORDER_LESS ? height : width;
        x = scaled_coordinate(x, scale);
        y = scaled_coordinate(y, scale);
    }
    return make_flonum(atan2(real_to_double(y), real_to_double(x)));
}
