// Matsumoto and Nishimura's Mersenne Twister, MT19937. It is seeded and drawn from just as in Python's `random`, so
// that --seed gives the same numbers on every engine.

#ifndef SCHEMEC_NUMBERS_TWISTER_H
#define SCHEMEC_NUMBERS_TWISTER_H

#include "numbers/bignums.h"

enum { TWISTER_WORDS = 624 };

typedef struct {
    uint32_t words[TWISTER_WORDS];
    size_t used; // how many of them have been drawn
} Twister;

// The seed is an exact integer, whose sign is ignored.
void seed_twister(Twister *twister, Value seed);

Value random_bits(Twister *twister, size_t count);
Value random_integer_below(Twister *twister, Value limit);
double random_fraction(Twister *twister); // at least 0, and less than 1

#endif
