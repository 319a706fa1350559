// Greatest common divisors: Euclid's algorithm of section 1.2.5, with Lehmer's shortcut for large numbers.
//
// The quotients of Euclid's next several steps depend only on the leading bits of the two numbers. So Lehmer takes
// those steps on single words, and then brings the whole numbers up to date at once. This is Algorithm L in section
// 4.5.2 of Knuth's "The Art of Computer Programming".

#include "numbers/bignums.h"

enum { LEHMER_BITS = 62 }; // few enough that the sums below cannot overflow

// Stein's binary algorithm, which needs no division.
static Limb gcd_of_limbs(Limb a, Limb b) {
    if (!a || !b)
        return a | b;
    int common_twos = limb_trailing_zeros(a | b);
    a >>= limb_trailing_zeros(a);
    while (b) {
        b >>= limb_trailing_zeros(b);
        Limb smaller = a < b ? a : b;
        b = (a < b ? b : a) - smaller;
        a = smaller;
    }
    return a << common_twos;
}

// Some steps of Euclid's algorithm, which turn u and v into a u + b v and c u + d v.
typedef struct {
    int64_t a, b, c, d;
} EuclidSteps;

// As many steps as are certain from the leading bits, x and y, whatever the other bits may be.
static EuclidSteps certain_steps(int64_t x, int64_t y) {
    EuclidSteps s = {1, 0, 0, 1};
    while (y + s.c > 0 && y + s.d > 0) {
        int64_t quotient = (x + s.a) / (y + s.c);
        if (quotient != (x + s.b) / (y + s.d))
            break;
        s = (EuclidSteps){s.c, s.d, s.a - quotient * s.c, s.b - quotient * s.d};
        int64_t remainder = x - quotient * y;
        x = y;
        y = remainder;
    }
    return s;
}

// a u + b v, where one of a and b is positive and the other is not.
static void combine_multiples(Limb *result, int64_t a, const Limb *u, int64_t b, const Limb *v, size_t length) {
    multiply_by_limb(result, a > 0 ? u : v, length, (Limb)(a > 0 ? a : b), 0);
    subtract_multiple(result, a > 0 ? v : u, length, (Limb) - (a > 0 ? b : a));
}

static void swap_limb_arrays(Limb **one, Limb **other) {
    Limb *first = *one;
    *one = *other;
    *other = first;
}

// `larger` and `smaller` are in that order of magnitude, and neither is zero.
static Value lehmer_gcd(IntegerParts larger, IntegerParts smaller) {
    size_t length = larger.length, v_length = smaller.length;
    Limb *u = scratch_limbs(4 * length), *v = u + length, *next_u = v + length, *next_v = next_u + length;
    memcpy(u, larger.limbs, length * sizeof(Limb));
    memcpy(v, smaller.limbs, v_length * sizeof(Limb));
    memset(v + v_length, 0, (length - v_length) * sizeof(Limb));
    while (v_length && length > 1) {
        poll_interrupts();
        size_t ignored = (length - 1) * LIMB_BITS + (size_t)limb_bit_length(u[length - 1]) - LEHMER_BITS;
        EuclidSteps steps = certain_steps((int64_t)bits_from((IntegerParts){u, length, false}, ignored),
                                          (int64_t)bits_from((IntegerParts){v, length, false}, ignored));
        if (steps.b) {
            combine_multiples(next_u, steps.a, u, steps.b, v, length);
            combine_multiples(next_v, steps.c, u, steps.d, v, length);
            swap_limb_arrays(&u, &next_u);
            swap_limb_arrays(&v, &next_v);
            length = significant_limbs(u, length);
        } else { // the next quotient is too large for the shortcut
            divide_limbs(next_u, u, u, length, v, v_length);
            swap_limb_arrays(&u, &v);
            length = v_length;
        }
        v_length = significant_limbs(v, length);
    }
    if (v_length)
        u[0] = gcd_of_limbs(u[0], v[0]);
    return integer_from_limbs(u, length, false);
}

Value integer_gcd(Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other))
        return make_integer((int64_t)gcd_of_limbs(fixnum_magnitude(one), fixnum_magnitude(other)));
    one = integer_abs(one);
    other = integer_abs(other);
    bool is_in_order = compare_integers(one, other) == ORDER_GREATER;
    Value larger = is_in_order ? one : other, smaller = is_in_order ? other : one;
    if (smaller == FIXNUM(0))
        return larger;
    if (smaller == FIXNUM(1))
        return smaller;
    return lehmer_gcd(INTEGER_PARTS(larger), INTEGER_PARTS(smaller));
}
