// The top of the numeric tower of section 2.5.2: reals, which may be exact or inexact, and complex numbers.

#ifndef SCHEMEC_NUMBERS_TOWER_H
#define SCHEMEC_NUMBERS_TOWER_H

#include "numbers/rationals.h"

#include <float.h>
#include <math.h>

// reals.c, as in runtime/data/rationals.py

static inline bool is_exact_zero(Value number) { return number == FIXNUM(0); }
static inline bool is_finite_real(Value real) { return !is_flonum(real) || isfinite(flonum_value(real)); }

static inline bool is_zero_real(Value real) {
    return is_exact_zero(real) || (is_flonum(real) && flonum_value(real) == 0);
}

static inline bool is_positive_real(Value real) {
    return is_flonum(real) ? flonum_value(real) > 0 : rational_sign(real) > 0;
}

static inline bool is_negative_real(Value real) {
    return is_flonum(real) ? flonum_value(real) < 0 : rational_sign(real) < 0;
}

static inline Value real_to_inexact(Value real) { return is_flonum(real) ? real : make_flonum(real_to_double(real)); }

// The real must be finite.
static inline Value real_to_exact(Value real) {
    return is_flonum(real) ? double_to_rational(flonum_value(real)) : real;
}

// The result, made inexact if the argument is.
static inline Value inexact_like(Value result, Value argument) {
    return is_flonum(argument) ? real_to_inexact(result) : result;
}

// Whether a real is exact, and so large or so small that a float would lose more than its last digits.
static inline bool is_beyond_floats(Value real) {
    return !is_fixnum(real) && !is_flonum(real) && !isnormal(rational_to_double(real));
}

Value real_negate(Value real);
Value real_abs(Value real);

typedef enum { ADDITION, SUBTRACTION, MULTIPLICATION, DIVISION } Arithmetic;

static inline Value float_arithmetic(Arithmetic operation, double x, double y) {
    switch (operation) {
    case ADDITION:
        return make_flonum(x + y);
    case SUBTRACTION:
        return make_flonum(x - y);
    case MULTIPLICATION:
        return make_flonum(x * y);
    default:
        return make_flonum(x / y);
    }
}

// An operation on two reals. It is exact if both are, and otherwise an exact zero counts as 0. A divisor is not zero.
Value real_arithmetic(Arithmetic operation, Value one, Value other);

// complexes.c, as in runtime/data/complexes.py and tower.py

// Each of the two parts is exact or inexact by itself.
typedef struct {
    Header header;
    Value real, imaginary;
} Complex;

static inline Value real_part(Value number) {
    return is_complex(number) ? ((Complex *)object_of(number))->real : number;
}

static inline Value imaginary_part(Value number) {
    return is_complex(number) ? ((Complex *)object_of(number))->imaginary : FIXNUM(0);
}

static inline bool is_exact_number(Value number) {
    return !is_flonum(real_part(number)) && !is_flonum(imaginary_part(number));
}

static inline bool is_zero_number(Value number) {
    return is_zero_real(real_part(number)) && is_zero_real(imaginary_part(number));
}

ARGUMENT_TYPE("a finite number")
static inline bool is_finite_number(Value value) {
    return is_number(value) && is_finite_real(real_part(value)) && is_finite_real(imaginary_part(value));
}

// Whether a number is finite, but has a part that is beyond the floats.
static inline bool has_part_beyond_floats(Value number) {
    return is_finite_number(number) &&
           (is_beyond_floats(real_part(number)) || is_beyond_floats(imaginary_part(number)));
}

Value make_rectangular(Value real, Value imaginary);
Value make_polar(Value magnitude, Value angle);
Value number_to_exact(Value number); // it must be finite
Value number_negate(Value number);
Value squared_magnitude(Value number); // exactly. The number must be finite

// An operation on any two numbers. Adding an exact zero changes nothing, and multiplying by one gives an exact zero.
// A divisor is not an exact zero.
Value tower_arithmetic(Arithmetic operation, Value one, Value other);

// primitives/powers.c and transcendental.c

Value real_sqrt(Value real); // of one that is not negative
Value number_exp(Value number);
Value number_log(Value number);
Value angle_of(Value x, Value y); // from the positive x axis to the point (x, y)

// Refuse a complex number as the argument of a primitive that needs numbers to be in order.
static inline void check_real(const char *name, size_t position, Value number) {
    if (UNLIKELY(is_complex(number)))
        fail_wrong_family(name, position, "a real number", FAMILY_NUMBER, number);
}

#endif
