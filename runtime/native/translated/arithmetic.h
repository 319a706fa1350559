// Arithmetic on fixnums and flonums, for translated code. toolchain/native/inlining/arithmetic.py puts these together.
//
// A condition whose name has FITS leaves the result in the routine's variable `word`.

#ifndef SCHEMEC_TRANSLATED_ARITHMETIC_H
#define SCHEMEC_TRANSLATED_ARITHMETIC_H

#include "value.h"

#include <math.h>

// Fixnums. Their tag is 0, so two of them can be added or compared as they are.

#define IS_FIXNUM(value) (((value) & TAG_MASK) == TAG_FIXNUM)
#define SIGNED(fixnum) ((int64_t)(fixnum))
#define RESULT ((Value)word)

#ifdef __GNUC__
#define FITS(operation, one, other) !__builtin_##operation##_overflow(one, other, &word)
#else
#define FITS(operation, one, other) false
#endif

#define SUM_FITS(one, other) FITS(add, SIGNED(one), SIGNED(other))
#define DIFFERENCE_FITS(one, other) FITS(sub, SIGNED(one), SIGNED(other))
#define PRODUCT_FITS(one, other) FITS(mul, SIGNED(one), SIGNED(other) >> 3)

// The divisor of these is positive.
#define QUOTIENT(dividend, divisor) FIXNUM(SIGNED(dividend) / SIGNED(divisor))
#define REMAINDER(dividend, divisor) ((Value)(SIGNED(dividend) % SIGNED(divisor)))
#define MODULO(dividend, divisor) (word = SIGNED(dividend) % SIGNED(divisor), word < 0 ? RESULT + (divisor) : RESULT)

// A shift to the right always fits.
#define SHIFT_FITS(integer, count)                                                                                     \
    (SIGNED(count) <= 0 ? SIGNED(count) > SIGNED(FIXNUM(-64)) &&                                                       \
                              (word = SIGNED(integer) >> -fixnum_value(count) & ~(int64_t)TAG_MASK, true)              \
                        : (count) < FIXNUM(60) && FITS(mul, SIGNED(integer), (int64_t)1 << fixnum_value(count)))

// Flonums. Those that are objects are left to the run-time system.

typedef union {
    uint64_t bits;
    double real;
} FloatBits;

#define ROTATED(bits, count) ((bits) << count | (bits) >> (64 - count))

#define IS_FLONUM(value) (((value) & 3) == TAG_FLONUM)
#define REAL(flonum) ((FloatBits){.bits = ROTATED(flonum, 60) - FLONUM_OFFSET}.real)
#define FLONUM_FITS(number)                                                                                            \
    (word = (int64_t)((FloatBits){.real = number}.bits + FLONUM_OFFSET), word = (int64_t)ROTATED(RESULT, 4),           \
     IS_FLONUM(RESULT))

// Whether a value is a fixnum that acts just as a double would beside a flonum. Zero does not, and nor does a large
// one.
#define ACTS_AS_REAL(value) (IS_FIXNUM(value) && (value) != 0 && (value) + FIXNUM(1LL << 53) < FIXNUM(1LL << 54))
#define AS_REAL(fixnum) ((double)(SIGNED(fixnum) >> 3))

// Flonums that are kept in doubles: see toolchain/native/unboxing/. Meanwhile a register's own variable holds UNBOXED,
// which may be stored, but is never read.
#define UNBOXED FALSE
#define IS_LIKE_REAL(value) (LIKELY(IS_FLONUM(value)) || ACTS_AS_REAL(value))
#define ANY_AS_REAL(value) (IS_FLONUM(value) ? REAL(value) : AS_REAL(value))
#define BOXED(number) (LIKELY(FLONUM_FITS(number)) ? RESULT : NEW_FLONUM(number))
#define NEW_FLONUM(number)                                                                                             \
    (next_free[0] = HEADER(TYPE_FLONUM, 0, 1), next_free[1] = (FloatBits){.real = number}.bits,                        \
     ALLOCATED(2, TAG_OBJECT))

// Whether a double is a whole number that is well within the fixnums.
#define WHOLE_FITS(number)                                                                                             \
    (fabs(number) < 1e18 && (double)(word = (int64_t)(number)) == (number) && (word = SIGNED(FIXNUM(word)), true))

#endif
