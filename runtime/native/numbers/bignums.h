// Exact integers. Every function here takes fixnums and bignums alike, and gives a fixnum whenever the result fits.

#ifndef SCHEMEC_NUMBERS_BIGNUMS_H
#define SCHEMEC_NUMBERS_BIGNUMS_H

#include "numbers.h"
#include "numbers/limbs.h"

// A sign and a magnitude. The object may have room for a limb or two more than `length`.
typedef struct {
    Header header;
    uint32_t length; // without leading zeros
    bool is_negative;
    Limb limbs[];
} Bignum;

// The same parts of any integer. Zero has no limbs.
typedef struct {
    const Limb *limbs;
    size_t length;
    bool is_negative;
} IntegerParts;

static inline Limb fixnum_magnitude(Value fixnum) {
    int64_t number = fixnum_value(fixnum);
    return (Limb)(number < 0 ? -number : number);
}

// A fixnum has no array of limbs, so the caller lends it the room for one.
static inline IntegerParts integer_parts_in(Value integer, Limb *room) {
    if (is_fixnum(integer)) {
        *room = fixnum_magnitude(integer);
        return (IntegerParts){room, *room != 0, fixnum_value(integer) < 0};
    }
    const Bignum *bignum = object_of(integer);
    return (IntegerParts){bignum->limbs, bignum->length, bignum->is_negative};
}

// The parts of an integer. They last until the end of the enclosing block.
#define INTEGER_PARTS(integer) integer_parts_in(integer, &(Limb){0})

// A result is made in two steps: allocate and fill its limbs, and then drop leading zeros and see if it is a fixnum.
Bignum *allocate_bignum(size_t length, bool is_negative);
Value finish_bignum(Bignum *bignum);

Value integer_from_limbs(const Limb *limbs, size_t length, bool is_negative);

// bignums.c

static inline bool integer_is_odd(Value integer) { return INTEGER_PARTS(integer).limbs[0] & 1; }

static inline Order compare_fixnums(Value one, Value other) {
    return ((int64_t)one > (int64_t)other) - ((int64_t)one < (int64_t)other);
}

Order compare_integers(Value one, Value other);

Value integer_negate(Value integer);
Value integer_abs(Value integer);
Value integer_add(Value one, Value other);
Value integer_subtract(Value one, Value other);
Value integer_multiply(Value one, Value other);

typedef struct {
    Value quotient, remainder;
} Division;

// The first rounds the quotient towards zero, and the second rounds it down. The divisor must not be zero.
Division truncating_division(Value dividend, Value divisor);
Division flooring_division(Value dividend, Value divisor);
static inline Value integer_quotient(Value dividend, Value divisor) {
    return divisor == FIXNUM(1) ? dividend : truncating_division(dividend, divisor).quotient;
}

// bits.c

int64_t integer_bit_length(Value integer);           // of its magnitude
int64_t integer_bit_count(Value integer);            // the ones in its magnitude
int64_t integer_trailing_zeros(Value integer);       // it must not be zero
Value integer_shift(Value integer, int64_t places);  // times 2^places, rounded down
Limb bits_from(IntegerParts parts, size_t position); // 64 bits of the magnitude, from this one upwards

typedef enum { BITWISE_AND, BITWISE_OR, BITWISE_XOR } BitwiseOperator;
Value integer_bitwise(BitwiseOperator operation, Value one, Value other);

// gcd.c

Value integer_gcd(Value one, Value other);

// integer_powers.c. Roots are rounded down, and are of integers that are not negative.

Value integer_power(Value base, uint64_t power);
Value integer_sqrt(Value integer);
Value integer_root(Value integer, int64_t degree);
double integer_log2(Value integer); // roughly

#endif
