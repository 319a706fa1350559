// Exact integers as strings of bits. A negative one behaves as in two's complement, with endless ones on its left.

#include "numbers/bignums.h"

int64_t integer_bit_length(Value integer) {
    IntegerParts a = INTEGER_PARTS(integer);
    return a.length ? (int64_t)(a.length - 1) * LIMB_BITS + limb_bit_length(a.limbs[a.length - 1]) : 0;
}

int64_t integer_bit_count(Value integer) {
    IntegerParts a = INTEGER_PARTS(integer);
    int64_t count = 0;
    for (size_t i = 0; i < a.length; i++)
        for (Limb limb = a.limbs[i]; limb; limb &= limb - 1)
            count++;
    return count;
}

int64_t integer_trailing_zeros(Value integer) {
    IntegerParts a = INTEGER_PARTS(integer);
    int64_t i = 0;
    while (!a.limbs[i])
        i++;
    return i * LIMB_BITS + limb_trailing_zeros(a.limbs[i]);
}

Limb bits_from(IntegerParts parts, size_t position) {
    Limb window[2];
    for (size_t i = 0, source = position / LIMB_BITS; i < 2; i++, source++)
        window[i] = source < parts.length ? parts.limbs[source] : 0;
    shift_limbs_right(window, window, 2, position % LIMB_BITS);
    return window[0];
}

static Value shift_integer_left(Value integer, size_t places) {
    IntegerParts a = INTEGER_PARTS(integer);
    size_t added = places / LIMB_BITS;
    Bignum *result = allocate_bignum(added + a.length + 1, a.is_negative);
    memset(result->limbs, 0, added * sizeof(Limb));
    result->limbs[added + a.length] = shift_limbs_left(result->limbs + added, a.limbs, a.length, places % LIMB_BITS);
    return finish_bignum(result);
}

static Value shift_integer_right(Value integer, size_t places) {
    IntegerParts a = INTEGER_PARTS(integer);
    size_t dropped = places / LIMB_BITS;
    if (dropped >= a.length)
        return FIXNUM(a.is_negative ? -1 : 0);
    Bignum *result = allocate_bignum(a.length - dropped, a.is_negative);
    shift_limbs_right(result->limbs, a.limbs + dropped, result->length, places % LIMB_BITS);
    bool was_rounded_up = a.is_negative && (size_t)integer_trailing_zeros(integer) < places;
    return was_rounded_up ? integer_subtract(finish_bignum(result), FIXNUM(1)) : finish_bignum(result);
}

Value integer_shift(Value integer, int64_t places) {
    if (places == 0 || integer == FIXNUM(0))
        return integer;
    if (is_fixnum(integer) && places < 0)
        return make_fixnum(fixnum_value(integer) >> (places > -LIMB_BITS ? -places : LIMB_BITS - 1));
    if (is_fixnum(integer) && integer_bit_length(integer) + places < LIMB_BITS)
        return make_integer(fixnum_value(integer) * ((int64_t)1 << places));
    return places > 0 ? shift_integer_left(integer, (size_t)places) : shift_integer_right(integer, (size_t)-places);
}

static void negate_twos_complement(Limb *limbs, size_t length) {
    for (size_t i = 0; i < length; i++)
        limbs[i] = ~limbs[i];
    add_limbs(limbs, limbs, length, &(Limb){1}, 1);
}

static const Limb *in_twos_complement(IntegerParts a, size_t length) {
    Limb *limbs = scratch_limbs(length);
    memcpy(limbs, a.limbs, a.length * sizeof(Limb));
    memset(limbs + a.length, 0, (length - a.length) * sizeof(Limb));
    if (a.is_negative)
        negate_twos_complement(limbs, length);
    return limbs;
}

static Limb combine_bits(BitwiseOperator operation, Limb a, Limb b) {
    return operation == BITWISE_AND ? a & b : operation == BITWISE_OR ? a | b : a ^ b;
}

Value integer_bitwise(BitwiseOperator operation, Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other))
        return combine_bits(operation, one, other); // their tags are zeros, and stay so
    IntegerParts a = INTEGER_PARTS(one), b = INTEGER_PARTS(other);
    size_t length = (a.length > b.length ? a.length : b.length) + 1;
    const Limb *x = in_twos_complement(a, length), *y = in_twos_complement(b, length);
    Bignum *result = allocate_bignum(length, combine_bits(operation, a.is_negative, b.is_negative));
    for (size_t i = 0; i < length; i++)
        result->limbs[i] = combine_bits(operation, x[i], y[i]);
    if (result->is_negative)
        negate_twos_complement(result->limbs, length);
    return finish_bignum(result);
}
