// Dividing arrays of limbs.
//
// Both numbers are first shifted until the divisor's top bit is set. The divisor is then said to be normalised, and a
// guess at the quotient from the leading limbs alone is too large by at most two.

#include "numbers/limbs.h"

enum { RECURSIVE_DIVISION_LIMBS = 48 }; // below this length, long division is quicker

// A normalised limb d, and the fraction part of 2^64 / d. With that, dividing by d takes only two multiplications.
typedef struct {
    Limb limb, reciprocal;
} LimbDivisor;

static LimbDivisor limb_divisor(Limb limb) {
#ifdef __SIZEOF_INT128__
    return (LimbDivisor){limb, (Limb)(((__uint128_t)~limb << LIMB_BITS | UINT64_MAX) / limb)};
#else
    Limb reciprocal = 0, remainder = ~limb;
    for (int i = 0; i < LIMB_BITS; i++) {
        bool goes = remainder >> (LIMB_BITS - 1) || (remainder << 1 | 1) >= limb;
        remainder = (remainder << 1 | 1) - (goes ? limb : 0);
        reciprocal = reciprocal << 1 | goes;
    }
    return (LimbDivisor){limb, reciprocal};
#endif
}

// Divide the two limbs `*remainder` and `low` by a divisor that exceeds the first. The method is from Moller and
// Granlund's "Improved division by invariant integers".
static inline Limb divide_wide(Limb *remainder, Limb low, LimbDivisor divisor) {
    LimbPair estimate = multiply_wide(*remainder, divisor.reciprocal, low);
    Limb quotient = estimate.high + *remainder + 1, rest = low - quotient * divisor.limb;
    Limb too_large = -(Limb)(rest > estimate.low); // a mask, because a branch here could not be predicted
    quotient += too_large;
    rest += too_large & divisor.limb;
    if (UNLIKELY(rest >= divisor.limb)) {
        quotient++;
        rest -= divisor.limb;
    }
    *remainder = rest;
    return quotient;
}

Limb divide_by_limb(Limb *quotient, const Limb *a, size_t length, Limb divisor) {
    int shift = LIMB_BITS - limb_bit_length(divisor);
    LimbDivisor normalised = limb_divisor(divisor << shift);
    Limb remainder = shift_limbs_left(quotient, a, length, shift);
    while (length--)
        quotient[length] = divide_wide(&remainder, quotient[length], normalised);
    return remainder >> shift;
}

// The next limb of a quotient, or rarely one more than that. `u` is the top three limbs of what is left to divide.
static Limb guess_quotient_limb(const Limb *u, LimbDivisor first, Limb second) {
    if (u[2] == first.limb)
        return UINT64_MAX;
    Limb rest = u[2], guess = divide_wide(&rest, u[1], first);
    for (;;) {
        LimbPair product = multiply_wide(guess, second, 0);
        if (product.high < rest || (product.high == rest && product.low <= u[0]))
            return guess;
        guess--;
        rest += first.limb;
        if (rest < first.limb)
            return guess;
    }
}

// The next two functions divide the m + n limbs of `u` by the n limbs of `d`, which is normalised. They leave the
// remainder in `u` and m limbs of the quotient in `q`, and return the quotient's top limb, which is 0 or 1.

// Algorithm D in section 4.3.1 of Knuth's "The Art of Computer Programming".
static Limb long_division(Limb *q, Limb *u, size_t m, const Limb *d, size_t n) {
    Limb top = compare_limbs(u + m, d, n) >= 0;
    if (top)
        subtract_limbs(u + m, u + m, n, d, n);
    LimbDivisor first = limb_divisor(d[n - 1]);
    while (m--) {
        Limb guess = guess_quotient_limb(u + m + n - 2, first, d[n - 2]);
        Limb overdrawn = subtract_multiple(u + m, d, n, guess) - u[m + n];
        for (; overdrawn; guess--)
            overdrawn -= add_limbs(u + m, u + m, n, d, n);
        q[m] = guess;
    }
    return top;
}

// Burnikel and Ziegler's method is long division with very large digits, so most of its work is fast multiplication.
static Limb recursive_division(Limb *q, Limb *u, size_t m, const Limb *d, size_t n, Limb *work) {
    if (m < RECURSIVE_DIVISION_LIMBS || n < RECURSIVE_DIVISION_LIMBS)
        return long_division(q, u, m, d, n);
    if (m >= n) { // find the upper half of the quotient, and then the lower
        size_t half = m / 2;
        Limb top = recursive_division(q + half, u + half, m - half, d, n, work);
        recursive_division(q, u, half, d, n, work);
        return top;
    }
    // Guess the quotient from the divisor's top m limbs. Then take away its product with the rest, and correct it.
    size_t rest = n - m;
    Limb top = recursive_division(q, u + rest, m, d + rest, m, work);
    multiply_limbs_within(work, q, m, d, rest, work + n);
    Limb overdrawn = subtract_limbs(u, u, n, work, n);
    if (top)
        overdrawn += subtract_limbs(u + m, u + m, rest, d, rest);
    while (overdrawn) {
        top -= subtract_limbs(q, q, m, &(Limb){1}, 1);
        overdrawn -= add_limbs(u, u, n, d, n);
    }
    return top;
}

void divide_limbs(Limb *quotient, Limb *remainder, const Limb *a, size_t a_length, const Limb *b, size_t b_length) {
    if (b_length == 1) {
        remainder[0] = divide_by_limb(quotient, a, a_length, b[0]);
        return;
    }
    size_t m = a_length - b_length + 1, n = b_length;
    bool is_recursive = m >= RECURSIVE_DIVISION_LIMBS && n >= RECURSIVE_DIVISION_LIMBS;
    Limb *u = scratch_limbs(m + 2 * n + (is_recursive ? n + multiplication_room(n / 2) : 0)), *d = u + m + n;
    int shift = LIMB_BITS - limb_bit_length(b[n - 1]);
    u[a_length] = shift_limbs_left(u, a, a_length, shift);
    shift_limbs_left(d, b, n, shift);
    recursive_division(quotient, u, m, d, n, d + n);
    shift_limbs_right(remainder, u, n, shift);
}
