// Natural numbers as arrays of limbs. A limb is a digit in base 2^64, and the least significant comes first.
//
// Nothing here makes a Scheme value. The caller provides the room for a result, which may be the same array as an
// operand except in multiplication and division.

#ifndef SCHEMEC_NUMBERS_LIMBS_H
#define SCHEMEC_NUMBERS_LIMBS_H

#include "heap.h"

typedef uint64_t Limb;
enum { LIMB_BITS = 64 };

// A number of two limbs.
typedef struct {
    Limb low, high;
} LimbPair;

// a * b + c, which always fits in two limbs.
static inline LimbPair multiply_wide(Limb a, Limb b, Limb c) {
#ifdef __SIZEOF_INT128__
    __uint128_t product = (__uint128_t)a * b;
    Limb low = (Limb)product, high = (Limb)(product >> LIMB_BITS);
#else
    Limb a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    Limb middle = a1 * b0 + (a0 * b0 >> 32);
    Limb low = a * b, high = a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
    low += c;
    return (LimbPair){low, high + (low < c)};
}

// The number of binary digits in a limb, without its leading zeros.
static inline int limb_bit_length(Limb limb) {
#ifdef __GNUC__
    return limb ? LIMB_BITS - __builtin_clzll(limb) : 0;
#else
    int length = 0;
    for (; limb; limb >>= 1)
        length++;
    return length;
#endif
}

// The number of zeros below the lowest one. The limb must not be zero.
static inline int limb_trailing_zeros(Limb limb) {
#ifdef __GNUC__
    return __builtin_ctzll(limb);
#else
    return limb_bit_length(limb & -limb) - 1;
#endif
}

static inline Limb *scratch_limbs(size_t count) { return scratch(count * sizeof(Limb)); }

// The length without leading zeros.
static inline size_t significant_limbs(const Limb *a, size_t length) {
    while (length && !a[length - 1])
        length--;
    return length;
}

// -1, 0 or 1.
int compare_limbs(const Limb *a, const Limb *b, size_t length);

// Each of these gives a result as long as `a`, and returns what is carried or borrowed out of it. `b` is no longer.
Limb add_limbs(Limb *sum, const Limb *a, size_t a_length, const Limb *b, size_t b_length);
Limb subtract_limbs(Limb *difference, const Limb *a, size_t a_length, const Limb *b, size_t b_length);
Limb multiply_by_limb(Limb *product, const Limb *a, size_t length, Limb factor, Limb addend);
Limb subtract_multiple(Limb *total, const Limb *a, size_t length, Limb factor);

// Shifts by fewer than 64 places. The first returns the bits that are shifted out.
Limb shift_limbs_left(Limb *result, const Limb *a, size_t length, int places);
void shift_limbs_right(Limb *result, const Limb *a, size_t length, int places);

// The product has a_length + b_length limbs. Neither length is zero.
void multiply_limbs(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length);

// The same for a caller that multiplies many times. `work` has room for `multiplication_room` limbs.
void multiply_limbs_within(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length, Limb *work);
static inline size_t multiplication_room(size_t shorter_length) { return 4 * shorter_length + 256; }

// Returns the remainder. The quotient may be the same array as `a`.
Limb divide_by_limb(Limb *quotient, const Limb *a, size_t length, Limb divisor);

// The quotient has a_length - b_length + 1 limbs. The remainder has b_length, and may be the same array as `a`. The
// divisor has no leading zero, and is no longer than `a`.
void divide_limbs(Limb *quotient, Limb *remainder, const Limb *a, size_t a_length, const Limb *b, size_t b_length);

#endif
