// Elementary functions of inexact complex numbers. Most are found from a hyperbolic function of the number turned
// through a right angle, as in sin z = -i sinh iz. Where a part is infinite or NaN, the values are those of annex G
// of the C standard.

#include "numbers/complex_functions.h"

#define HUGE_PART (DBL_MAX / 4)      // above this, a sum of two parts might overflow
#define HUGE_EXPONENT log(HUGE_PART) // above this, exp and cosh might
#define SAFE_EXPONENT 700.0          // e to this power is well within the floats

static const FloatComplex UNDEFINED_COMPLEX = {NAN, NAN};

static FloatComplex times_i(FloatComplex z) { return (FloatComplex){-z.y, z.x}; }
static FloatComplex over_i(FloatComplex z) { return (FloatComplex){z.y, -z.x}; }
static bool has_finite_parts(FloatComplex z) { return isfinite(z.x) && isfinite(z.y); }
static bool has_infinite_part(FloatComplex z) { return isinf(z.x) || isinf(z.y); }
static bool has_huge_part(FloatComplex z) { return fabs(z.x) > HUGE_PART || fabs(z.y) > HUGE_PART; }

// C's `hypot` may be wrong in the last bit. One step of Newton's method corrects it, since `fma` finds exactly what
// each square loses by rounding.
double complex_magnitude(FloatComplex z) {
    double rough = hypot(z.x, z.y);
    if (!isnormal(rough))
        return rough;
    int exponent;
    double h = frexp(rough, &exponent);
    double x = ldexp(fmax(fabs(z.x), fabs(z.y)), -exponent), y = ldexp(fmin(fabs(z.x), fabs(z.y)), -exponent);
    double hh = h * h, xx = x * x, yy = y * y, sum = xx + yy;
    double lost = (xx - sum) + yy + fma(x, x, -xx) + fma(y, y, -yy) - fma(h, h, -hh);
    return ldexp(h + ((sum - hh) + lost) / (2 * h), exponent);
}

double complex_log_magnitude(FloatComplex z) {
    double larger = fmax(fabs(z.x), fabs(z.y)), smaller = fmin(fabs(z.x), fabs(z.y)), magnitude = hypot(z.x, z.y);
    if (!has_finite_parts(z))
        return magnitude;
    if (larger > HUGE_PART)
        return log(hypot(z.x / 2, z.y / 2)) + M_LN2;
    if (larger < DBL_MIN)
        return log(hypot(ldexp(z.x, DBL_MANT_DIG), ldexp(z.y, DBL_MANT_DIG))) - DBL_MANT_DIG * M_LN2;
    if (0.71 <= magnitude && magnitude <= 1.73) // the logarithm is near zero, where `log` would lose digits
        return log1p((larger - 1) * (larger + 1) + smaller * smaller) / 2;
    return log(magnitude);
}

FloatComplex complex_sqrt(FloatComplex z) {
    if (isinf(z.y))
        return (FloatComplex){INFINITY, z.y};
    if (z.x == 0 && z.y == 0)
        return (FloatComplex){0, z.y};
    // The larger part of the root is the square root of (|x| + |z|) / 2. It is scaled to keep every step in range.
    double x = fabs(z.x), y = fabs(z.y), larger;
    if (x < DBL_MIN && y < DBL_MIN)
        larger = ldexp(sqrt(ldexp(x, 53) + hypot(ldexp(x, 53), ldexp(y, 53))), -27);
    else
        larger = 2 * sqrt(x / 8 + hypot(x / 8, y / 8));
    double smaller = y / (2 * larger);
    return z.x >= 0 ? (FloatComplex){larger, copysign(smaller, z.y)} : (FloatComplex){smaller, copysign(larger, z.y)};
}

// exp, sinh and cosh of x + yi all have the form f(x) cos y + g(x) i sin y.
static FloatComplex exponential_form(double (*f)(double), double (*g)(double), FloatComplex z) {
    if (!has_finite_parts(z) || fabs(z.x) <= HUGE_EXPONENT || (f == exp && z.x < 0))
        return (FloatComplex){cos(z.y) * f(z.x),
                              z.y == 0 && !isfinite(z.x) ? z.y * copysign(1, g(z.x)) : sin(z.y) * g(z.x)};
    // So far out, f and g grow as exp does. They may overflow although their products with cos y and sin y do not.
    double nearer = z.x - copysign(1, z.x);
    FloatComplex result = {cos(z.y) * f(nearer) * M_E, sin(z.y) * g(nearer) * M_E};
    if (!has_infinite_part(result))
        return result;
    double excess = fabs(z.x) - SAFE_EXPONENT, growth = excess < SAFE_EXPONENT ? exp(excess) : INFINITY;
    result = exponential_form(f, g, (FloatComplex){copysign(SAFE_EXPONENT, z.x), z.y});
    return (FloatComplex){result.x == 0 ? result.x : result.x * growth, result.y == 0 ? result.y : result.y * growth};
}

FloatComplex complex_exp(FloatComplex z) {
    if (z.x == -INFINITY && !isfinite(z.y))
        return (FloatComplex){0, 0};
    if (z.x == INFINITY && isnan(z.y))
        return z;
    if (isnan(z.x) && z.y == 0)
        return z;
    return exponential_form(exp, exp, z);
}

static FloatComplex complex_sinh(FloatComplex z) {
    if (isnan(z.y) && (z.x == 0 || isinf(z.x)))
        return (FloatComplex){fabs(z.x), NAN};
    if (isnan(z.x) && z.y == 0)
        return z;
    return exponential_form(sinh, cosh, z);
}

static FloatComplex complex_cosh(FloatComplex z) {
    if ((isnan(z.y) && z.x == 0) || (isnan(z.x) && z.y == 0))
        return (FloatComplex){NAN, 0};
    if (isnan(z.y) && isinf(z.x))
        return (FloatComplex){INFINITY, NAN};
    return exponential_form(cosh, sinh, z);
}

static FloatComplex complex_tanh(FloatComplex z) {
    if (isnan(z.x) && z.y == 0)
        return z;
    if (isinf(z.x) && !isfinite(z.y))
        return (FloatComplex){copysign(1, z.x), 0};
    if (!isfinite(z.y))
        return UNDEFINED_COMPLEX;
    if (fabs(z.x) > HUGE_EXPONENT)
        return (FloatComplex){copysign(1, z.x), 4 * sin(z.y) * cos(z.y) * exp(-2 * fabs(z.x))};
    double tanh_x = tanh(z.x), tan_y = tan(z.y), sech_x = 1 / cosh(z.x);
    double product = tanh_x * tan_y, scale = 1 + product * product;
    return (FloatComplex){tanh_x * (1 + tan_y * tan_y) / scale, tan_y / scale * sech_x * sech_x};
}

// log |2z|, which is what the inverse functions come to far from the origin.
static double log_of_twice_magnitude(FloatComplex z) { return log(hypot(z.x / 2, z.y / 2)) + 2 * M_LN2; }

static FloatComplex complex_asinh(FloatComplex z) {
    if (isnan(z.x) && z.y == 0)
        return z;
    if (has_huge_part(z))
        return (FloatComplex){isnan(z.x) ? log_of_twice_magnitude(z) : copysign(log_of_twice_magnitude(z), z.x),
                              atan2(z.y, fabs(z.x))};
    FloatComplex s = complex_sqrt((FloatComplex){1 + z.y, -z.x}), t = complex_sqrt((FloatComplex){1 - z.y, z.x});
    return (FloatComplex){asinh(s.x * t.y - t.x * s.y), atan2(z.y, s.x * t.x - s.y * t.y)};
}

static FloatComplex complex_atanh(FloatComplex z) {
    if (has_infinite_part(z))
        return (FloatComplex){isnan(z.x) ? 0 : copysign(0, z.x), isnan(z.y) ? NAN : copysign(M_PI_2, z.y)};
    if (!has_finite_parts(z))
        return (FloatComplex){z.x == 0 ? z.x : NAN, NAN};
    if (z.x < 0) {
        FloatComplex opposite = complex_atanh((FloatComplex){-z.x, -z.y});
        return (FloatComplex){-opposite.x, -opposite.y};
    }
    double y = fabs(z.y);
    if (z.x > sqrt(HUGE_PART) || y > sqrt(HUGE_PART)) {
        double half = hypot(z.x / 2, z.y / 2);
        return (FloatComplex){z.x / 4 / half / half, copysign(M_PI_2, z.y)};
    }
    if (z.x == 1 && y == 0) // a pole
        return (FloatComplex){INFINITY, z.y};
    if (z.x == 1 && y < sqrt(DBL_MIN))
        return (FloatComplex){-log(sqrt(y) / sqrt(hypot(y, 2))), copysign(atan2(2, -y) / 2, z.y)};
    return (FloatComplex){log1p(4 * z.x / ((1 - z.x) * (1 - z.x) + y * y)) / 4,
                          -atan2(-2 * z.y, (1 - z.x) * (1 + z.x) - y * y) / 2};
}

FloatComplex complex_sin(FloatComplex z) { return over_i(complex_sinh(times_i(z))); }
FloatComplex complex_cos(FloatComplex z) { return complex_cosh(times_i(z)); }
FloatComplex complex_tan(FloatComplex z) { return over_i(complex_tanh(times_i(z))); }
FloatComplex complex_asin(FloatComplex z) { return over_i(complex_asinh(times_i(z))); }
FloatComplex complex_atan(FloatComplex z) { return over_i(complex_atanh(times_i(z))); }

FloatComplex complex_acos(FloatComplex z) {
    if (z.x == 0 && isnan(z.y))
        return (FloatComplex){M_PI_2, NAN};
    if (has_huge_part(z))
        return (FloatComplex){atan2(fabs(z.y), z.x),
                              isnan(z.y) ? log_of_twice_magnitude(z) : copysign(log_of_twice_magnitude(z), -z.y)};
    FloatComplex s = complex_sqrt((FloatComplex){1 - z.x, -z.y}), t = complex_sqrt((FloatComplex){1 + z.x, z.y});
    return (FloatComplex){2 * atan2(s.x, t.x), asinh(t.x * s.y - t.y * s.x)};
}
