// Elementary functions of inexact complex numbers.
//
// C has these too, but its libraries differ from Python's `cmath` in the last digit. So they are worked out here as
// `cmath` does, by the formulas of Kahan's "Branch Cuts for Complex Elementary Functions".

#ifndef SCHEMEC_NUMBERS_COMPLEX_FUNCTIONS_H
#define SCHEMEC_NUMBERS_COMPLEX_FUNCTIONS_H

#include "numbers/tower.h"

// x + yi
typedef struct {
    double x, y;
} FloatComplex;

static inline FloatComplex to_float_complex(Value number) {
    return (FloatComplex){real_to_double(real_part(number)), real_to_double(imaginary_part(number))};
}

static inline Value from_float_complex(FloatComplex z) { return make_rectangular(make_flonum(z.x), make_flonum(z.y)); }

double complex_magnitude(FloatComplex z);
double complex_log_magnitude(FloatComplex z);

FloatComplex complex_sqrt(FloatComplex z);
FloatComplex complex_exp(FloatComplex z);
FloatComplex complex_sin(FloatComplex z);
FloatComplex complex_cos(FloatComplex z);
FloatComplex complex_tan(FloatComplex z);
FloatComplex complex_asin(FloatComplex z);
FloatComplex complex_acos(FloatComplex z);
FloatComplex complex_atan(FloatComplex z);

#endif
