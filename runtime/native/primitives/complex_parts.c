// Making complex numbers and taking them apart, in rectangular and in polar form.

#include "numbers/complex_functions.h"

OPERATION("make-rectangular")
Value op_rectangular(Value real, Value imaginary) { return make_rectangular(real, imaginary); }

OPERATION("make-polar")
Value op_polar(Value magnitude, Value angle) { return make_polar(magnitude, angle); }

OPERATION("real-part")
Value op_real_part(Value number) { return real_part(number); }

OPERATION("imag-part")
Value op_imag_part(Value number) { return imaginary_part(number); }

OPERATION("magnitude")
Value op_magnitude(Value number) {
    if (!is_complex(number))
        return real_abs(number);
    if (is_exact_number(number))
        return real_sqrt(squared_magnitude(number));
    return make_flonum(complex_magnitude(to_float_complex(number)));
}

OPERATION("angle")
Value op_angle(Value number) {
    if (is_complex(number))
        return angle_of(real_part(number), imaginary_part(number));
    return is_negative_real(number) ? make_flonum(M_PI) : FIXNUM(0);
}

OPERATION("conjugate")
Value op_conjugate(Value number) { return make_rectangular(real_part(number), real_negate(imaginary_part(number))); }
