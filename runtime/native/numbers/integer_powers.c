// Powers and roots of exact integers.

#include "numbers/bignums.h"

#include <math.h>

// Successive squaring, as in section 1.2.4. The base's factors of two are left out, since a shift puts them back.
Value integer_power(Value base, uint64_t power) {
    if (base == FIXNUM(0))
        return FIXNUM(power == 0);
    int64_t twos = integer_trailing_zeros(base);
    Value odd = integer_shift(base, -twos), result = FIXNUM(1);
    for (int bit = limb_bit_length(power); bit--;) {
        result = integer_multiply(result, result);
        if (power >> bit & 1)
            result = integer_multiply(result, odd);
    }
    return integer_shift(result, twos * (int64_t)power);
}

double integer_log2(Value integer) {
    int64_t length = integer_bit_length(integer), ignored = length > LIMB_BITS ? length - LIMB_BITS : 0;
    return log2((double)bits_from(INTEGER_PARTS(integer), (size_t)ignored)) + (double)ignored;
}

// A little more than the root. For a long root, that of the integer's upper half gives half of its bits.
static Value overestimate_root(Value integer, int64_t degree) {
    int64_t unknown_bits = integer_bit_length(integer) / degree / 2;
    if (unknown_bits < 16)
        return make_fixnum((int64_t)(exp2(integer_log2(integer) / (double)degree) * (1 + 1e-12)) + 1);
    Value upper = integer_root(integer_shift(integer, -unknown_bits * degree), degree);
    return integer_shift(integer_add(upper, FIXNUM(1)), unknown_bits);
}

// Newton's method, as in section 1.1.7. Its guesses fall until they reach the root, and never pass it.
Value integer_root(Value integer, int64_t degree) {
    if (degree >= integer_bit_length(integer))
        return FIXNUM(integer != FIXNUM(0));
    Value guess = overestimate_root(integer, degree);
    for (;;) {
        Value power = integer_power(guess, (uint64_t)degree - 1);
        if (compare_integers(integer_multiply(power, guess), integer) != ORDER_GREATER)
            return guess;
        Value sum = integer_add(integer_multiply(make_fixnum(degree - 1), guess), integer_quotient(integer, power));
        guess = integer_quotient(sum, make_fixnum(degree));
    }
}

Value integer_sqrt(Value integer) {
    if (!is_fixnum(integer))
        return integer_root(integer, 2);
    int64_t number = fixnum_value(integer), root = (int64_t)(sqrt((double)number) + 0.5);
    return make_fixnum(root * root > number ? root - 1 : root);
}
