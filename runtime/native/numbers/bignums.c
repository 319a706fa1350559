// The four operations on exact integers: the rules of signs, over the arithmetic of limbs.

#include "numbers/bignums.h"

Bignum *allocate_bignum(size_t length, bool is_negative) {
    Bignum *bignum = allocate_object(TYPE_BIGNUM, 0, 1 + length);
    bignum->length = (uint32_t)length;
    bignum->is_negative = is_negative;
    return bignum;
}

Value finish_bignum(Bignum *bignum) {
    bignum->length = (uint32_t)significant_limbs(bignum->limbs, bignum->length);
    if (bignum->length > 1)
        return object_value(bignum);
    Limb magnitude = bignum->length ? bignum->limbs[0] : 0;
    if (magnitude > (Limb)FIXNUM_MAX + bignum->is_negative)
        return object_value(bignum);
    return make_fixnum(bignum->is_negative ? -(int64_t)magnitude : (int64_t)magnitude);
}

Value integer_from_limbs(const Limb *limbs, size_t length, bool is_negative) {
    Bignum *bignum = allocate_bignum(length, is_negative);
    memcpy(bignum->limbs, limbs, length * sizeof(Limb));
    return finish_bignum(bignum);
}

Value integer_beyond_fixnums(int64_t number) {
    return integer_from_limbs(&(Limb){number < 0 ? -(Limb)number : (Limb)number}, 1, number < 0);
}

uint64_t integer_low_bits(Value integer) {
    IntegerParts parts = INTEGER_PARTS(integer);
    return parts.is_negative ? -parts.limbs[0] : parts.limbs[0];
}

int integer_sign(Value integer) {
    IntegerParts parts = INTEGER_PARTS(integer);
    return parts.is_negative ? -1 : parts.length != 0;
}

static int compare_magnitudes(IntegerParts a, IntegerParts b) {
    if (a.length != b.length)
        return a.length < b.length ? -1 : 1;
    return compare_limbs(a.limbs, b.limbs, a.length);
}

Order compare_integers(Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other))
        return compare_fixnums(one, other);
    IntegerParts a = INTEGER_PARTS(one), b = INTEGER_PARTS(other);
    int order = a.is_negative == b.is_negative ? compare_magnitudes(a, b) : 1;
    return a.is_negative ? -order : order;
}

Value integer_negate(Value integer) { return integer_subtract(FIXNUM(0), integer); }
Value integer_abs(Value integer) { return integer_sign(integer) < 0 ? integer_negate(integer) : integer; }

static Value add_integer_parts(IntegerParts a, IntegerParts b) {
    bool is_sum = a.is_negative == b.is_negative;
    bool is_in_order = is_sum ? a.length >= b.length : compare_magnitudes(a, b) >= 0;
    IntegerParts larger = is_in_order ? a : b, smaller = is_in_order ? b : a;
    Bignum *result = allocate_bignum(larger.length + is_sum, larger.is_negative);
    if (is_sum)
        result->limbs[larger.length] =
            add_limbs(result->limbs, larger.limbs, larger.length, smaller.limbs, smaller.length);
    else
        subtract_limbs(result->limbs, larger.limbs, larger.length, smaller.limbs, smaller.length);
    return finish_bignum(result);
}

Value integer_add(Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other))
        return make_integer(fixnum_value(one) + fixnum_value(other));
    return add_integer_parts(INTEGER_PARTS(one), INTEGER_PARTS(other));
}

Value integer_subtract(Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other))
        return make_integer(fixnum_value(one) - fixnum_value(other));
    IntegerParts negated = INTEGER_PARTS(other);
    negated.is_negative = !negated.is_negative;
    return add_integer_parts(INTEGER_PARTS(one), negated);
}

Value integer_multiply(Value one, Value other) {
    if (is_fixnum(one) && is_fixnum(other)) {
        LimbPair product = multiply_wide(fixnum_magnitude(one), fixnum_magnitude(other), 0);
        if (!product.high && product.low <= FIXNUM_MAX)
            return make_fixnum(fixnum_value(one) * fixnum_value(other));
    }
    if (one == FIXNUM(0) || other == FIXNUM(1))
        return one;
    if (other == FIXNUM(0) || one == FIXNUM(1))
        return other;
    IntegerParts a = INTEGER_PARTS(one), b = INTEGER_PARTS(other);
    Bignum *product = allocate_bignum(a.length + b.length, a.is_negative != b.is_negative);
    multiply_limbs(product->limbs, a.limbs, a.length, b.limbs, b.length);
    return finish_bignum(product);
}

Division truncating_division(Value dividend, Value divisor) {
    if (is_fixnum(dividend) && is_fixnum(divisor)) {
        int64_t a = fixnum_value(dividend), b = fixnum_value(divisor);
        return (Division){make_integer(a / b), make_fixnum(a % b)};
    }
    IntegerParts a = INTEGER_PARTS(dividend), b = INTEGER_PARTS(divisor);
    if (a.length < b.length)
        return (Division){FIXNUM(0), dividend};
    Bignum *quotient = allocate_bignum(a.length - b.length + 1, a.is_negative != b.is_negative);
    Bignum *remainder = allocate_bignum(b.length, a.is_negative);
    divide_limbs(quotient->limbs, remainder->limbs, a.limbs, a.length, b.limbs, b.length);
    return (Division){finish_bignum(quotient), finish_bignum(remainder)};
}

Division flooring_division(Value dividend, Value divisor) {
    Division division = truncating_division(dividend, divisor);
    if (integer_sign(division.remainder) != -integer_sign(divisor))
        return division;
    return (Division){integer_subtract(division.quotient, FIXNUM(1)), integer_add(division.remainder, divisor)};
}
