// Adding, subtracting, shifting and multiplying arrays of limbs.

#include "numbers/limbs.h"

enum { KARATSUBA_LIMBS = 28 }; // below this length, long multiplication is quicker

int compare_limbs(const Limb *a, const Limb *b, size_t length) {
    while (length--)
        if (a[length] != b[length])
            return a[length] < b[length] ? -1 : 1;
    return 0;
}

Limb add_limbs(Limb *sum, const Limb *a, size_t a_length, const Limb *b, size_t b_length) {
    Limb carry = 0;
    size_t i = 0;
    for (; i < b_length; i++) {
        Limb partial = a[i] + b[i], overflow = partial < b[i], total = partial + carry;
        carry = overflow + (total < partial);
        sum[i] = total;
    }
    for (; carry && i < a_length; i++)
        carry = (sum[i] = a[i] + 1) == 0;
    if (sum != a && i < a_length)
        memcpy(sum + i, a + i, (a_length - i) * sizeof(Limb));
    return carry;
}

Limb subtract_limbs(Limb *difference, const Limb *a, size_t a_length, const Limb *b, size_t b_length) {
    Limb borrow = 0;
    size_t i = 0;
    for (; i < b_length; i++) {
        Limb partial = a[i] - b[i], underflow = a[i] < b[i], total = partial - borrow;
        borrow = underflow + (partial < borrow);
        difference[i] = total;
    }
    for (; borrow && i < a_length; i++)
        borrow = (difference[i] = a[i] - 1) == UINT64_MAX;
    if (difference != a && i < a_length)
        memcpy(difference + i, a + i, (a_length - i) * sizeof(Limb));
    return borrow;
}

Limb multiply_by_limb(Limb *product, const Limb *a, size_t length, Limb factor, Limb addend) {
    for (size_t i = 0; i < length; i++) {
        LimbPair step = multiply_wide(a[i], factor, addend);
        product[i] = step.low;
        addend = step.high;
    }
    return addend;
}

static Limb add_multiple(Limb *total, const Limb *a, size_t length, Limb factor) {
    Limb carry = 0;
    for (size_t i = 0; i < length; i++) {
        LimbPair step = multiply_wide(a[i], factor, total[i]);
        Limb low = step.low + carry;
        carry = step.high + (low < carry);
        total[i] = low;
    }
    return carry;
}

Limb subtract_multiple(Limb *total, const Limb *a, size_t length, Limb factor) {
    Limb borrow = 0;
    for (size_t i = 0; i < length; i++) {
        // The complement of a difference is a sum, ~(t - p) = ~t + p, for which compilers make better code.
        LimbPair step = multiply_wide(a[i], factor, ~total[i]);
        Limb low = step.low + borrow;
        borrow = step.high + (low < borrow);
        total[i] = ~low;
    }
    return borrow;
}

Limb shift_limbs_left(Limb *result, const Limb *a, size_t length, int places) {
    Limb spilled = 0;
    for (size_t i = 0; i < length; i++) {
        Limb limb = a[i];
        result[i] = limb << places | spilled;
        spilled = limb >> 1 >> (LIMB_BITS - 1 - places); // in two steps, since C cannot shift by 64
    }
    return spilled;
}

void shift_limbs_right(Limb *result, const Limb *a, size_t length, int places) {
    for (size_t i = 0; i < length; i++) {
        Limb above = i + 1 < length ? a[i + 1] : 0;
        result[i] = a[i] >> places | above << 1 << (LIMB_BITS - 1 - places);
    }
}

static void long_multiplication(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length) {
    product[a_length] = multiply_by_limb(product, a, a_length, b[0], 0);
    for (size_t i = 1; i < b_length; i++)
        product[a_length + i] = add_multiple(product + i, a, a_length, b[i]);
}

// |a - b|, in as many limbs as `a` has. Returns whether a is the smaller.
static bool distance_between_limbs(Limb *distance, const Limb *a, size_t a_length, const Limb *b, size_t b_length) {
    if (significant_limbs(a, a_length) > b_length || compare_limbs(a, b, b_length) >= 0) {
        subtract_limbs(distance, a, a_length, b, b_length);
        return false;
    }
    subtract_limbs(distance, b, b_length, a, b_length);
    memset(distance + b_length, 0, (a_length - b_length) * sizeof(Limb));
    return true;
}

// Karatsuba's method splits a into a1 B + a0, and b likewise, and needs three products of halves instead of four:
//
//     a b  =  a1 b1 B^2  +  (a1 b1 + a0 b0 - (a0 - a1)(b0 - b1)) B  +  a0 b0
static void karatsuba(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length, Limb *work) {
    size_t half = (a_length + 1) / 2, length = a_length + b_length;
    Limb *cross = work, *rest = work + 2 * half;

    // The product's room is free as yet, so it holds the two differences.
    bool is_cross_negative = distance_between_limbs(product, a, half, a + half, a_length - half) !=
                             distance_between_limbs(product + half, b, half, b + half, b_length - half);
    multiply_limbs_within(cross, product, half, product + half, half, rest);
    multiply_limbs_within(product, a, half, b, half, rest);
    multiply_limbs_within(product + 2 * half, a + half, a_length - half, b + half, b_length - half, rest);

    Limb *middle = cross;
    Limb carry = is_cross_negative ? add_limbs(middle, product, 2 * half, cross, 2 * half)
                                   : -subtract_limbs(middle, product, 2 * half, cross, 2 * half);
    carry += add_limbs(middle, middle, 2 * half, product + 2 * half, length - 2 * half);
    add_limbs(product + half, product + half, length - half, middle, 2 * half);
    if (carry)
        add_limbs(product + 3 * half, product + 3 * half, length - 3 * half, &carry, 1);
}

// When `a` is much the longer, it is multiplied in pieces that are as long as `b`.
static void multiply_in_pieces(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length,
                               Limb *work) {
    Limb *partial = work, *rest = work + 2 * b_length;
    memset(product, 0, b_length * sizeof(Limb));
    for (size_t done = 0; done < a_length; done += b_length) {
        size_t piece = a_length - done < b_length ? a_length - done : b_length;
        multiply_limbs_within(partial, a + done, piece, b, b_length, rest);
        add_limbs(product + done, partial, piece + b_length, product + done, b_length);
    }
}

void multiply_limbs_within(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length, Limb *work) {
    if (a_length < b_length) {
        multiply_limbs_within(product, b, b_length, a, a_length, work);
    } else if (b_length < KARATSUBA_LIMBS) {
        long_multiplication(product, a, a_length, b, b_length);
    } else {
        poll_interrupts();
        if (b_length > (a_length + 1) / 2)
            karatsuba(product, a, a_length, b, b_length, work);
        else
            multiply_in_pieces(product, a, a_length, b, b_length, work);
    }
}

void multiply_limbs(Limb *product, const Limb *a, size_t a_length, const Limb *b, size_t b_length) {
    size_t shorter = a_length < b_length ? a_length : b_length;
    Limb *work = shorter < KARATSUBA_LIMBS ? NULL : scratch_limbs(multiplication_room(shorter));
    multiply_limbs_within(product, a, a_length, b, b_length, work);
}
