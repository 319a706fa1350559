// When two numbers are the same to `eqv?`: they have the same exactness and value, and zeros have the same sign.

#include "numbers/tower.h"

// A float's bits, except that every NaN has the same.
static uint64_t canonical_float_bits(Value flonum) {
    double number = flonum_value(flonum);
    return rotated_flonum(isnan(number) ? NAN : number);
}

bool numbers_are_eqv(Value one, Value other) {
    if (is_flonum(one))
        return is_flonum(other) && canonical_float_bits(one) == canonical_float_bits(other);
    if (is_bignum(one))
        return is_bignum(other) && compare_integers(one, other) == ORDER_EQUAL;
    if (is_fixnum(one) || !has_type(other, object_type(one)))
        return one == other;
    const Value *parts = object_fields(one), *others = object_fields(other); // of two ratios or two complex numbers
    return numbers_are_eqv(parts[0], others[0]) && numbers_are_eqv(parts[1], others[1]);
}

uint64_t number_hash(Value number) {
    if (is_fixnum(number))
        return mix_into_hash(0, number);
    if (is_flonum(number)) {
        uint64_t bits = canonical_float_bits(number);
        return mix_into_hash(bits >> 32, bits);
    }
    if (!is_bignum(number))
        return mix_into_hash(3 * number_hash(object_fields(number)[0]), number_hash(object_fields(number)[1]));
    IntegerParts parts = INTEGER_PARTS(number);
    uint64_t hash = parts.is_negative;
    for (size_t i = 0; i < parts.length; i++)
        hash = mix_into_hash(hash, parts.limbs[i]);
    return hash;
}
