// The Mersenne Twister. Its constants are those of the published algorithm.

#include "numbers/twister.h"

enum { TWISTER_MIDDLE = 397, TWISTER_WORD_BITS = 32 };

// Seeding changes each word by a multiple of the one before it, and goes round to the second word after the last.
static uint32_t scrambled_predecessor(const uint32_t *words, size_t i, uint32_t multiplier) {
    return (words[i - 1] ^ words[i - 1] >> 30) * multiplier;
}

static size_t next_word_to_seed(uint32_t *words, size_t i) {
    if (i + 1 < TWISTER_WORDS)
        return i + 1;
    words[0] = words[i];
    return 1;
}

void seed_twister(Twister *twister, Value seed) {
    uint32_t *words = twister->words;
    words[0] = 19650218;
    for (uint32_t i = 1; i < TWISTER_WORDS; i++)
        words[i] = scrambled_predecessor(words, i, 1812433253) + i;

    IntegerParts key = INTEGER_PARTS(seed);
    size_t key_words = key.length ? (size_t)(integer_bit_length(seed) - 1) / TWISTER_WORD_BITS + 1 : 1, i = 1;
    for (size_t step = 0; step < TWISTER_WORDS || step < key_words; step++, i = next_word_to_seed(words, i)) {
        size_t j = step % key_words;
        words[i] ^= scrambled_predecessor(words, i, 1664525);
        words[i] += (uint32_t)(bits_from(key, j * TWISTER_WORD_BITS) + j);
    }
    for (size_t step = 1; step < TWISTER_WORDS; step++, i = next_word_to_seed(words, i))
        words[i] = (words[i] ^ scrambled_predecessor(words, i, 1566083941)) - (uint32_t)i;
    words[0] = 0x80000000;
    twister->used = TWISTER_WORDS;
}

static void twist_words(uint32_t *words) {
    for (size_t i = 0; i < TWISTER_WORDS; i++) {
        uint32_t joined = (words[i] & 0x80000000) | (words[(i + 1) % TWISTER_WORDS] & 0x7FFFFFFF);
        words[i] = words[(i + TWISTER_MIDDLE) % TWISTER_WORDS] ^ joined >> 1 ^ (joined & 1) * 0x9908B0DF;
    }
}

// From 1 to 32 bits.
static Limb random_word(Twister *twister, size_t count) {
    if (twister->used == TWISTER_WORDS) {
        twist_words(twister->words);
        twister->used = 0;
    }
    uint32_t word = twister->words[twister->used++];
    word ^= word >> 11;
    word ^= word << 7 & 0x9D2C5680;
    word ^= word << 15 & 0xEFC60000;
    word ^= word >> 18;
    return word >> (TWISTER_WORD_BITS - count);
}

// From 1 to 64 bits. The lower ones are drawn first.
static Limb random_limb(Twister *twister, size_t count) {
    if (count <= TWISTER_WORD_BITS)
        return random_word(twister, count);
    Limb lower = random_word(twister, TWISTER_WORD_BITS);
    return lower | random_word(twister, count - TWISTER_WORD_BITS) << TWISTER_WORD_BITS;
}

Value random_bits(Twister *twister, size_t count) {
    if (count < LIMB_BITS)
        return make_integer((int64_t)random_limb(twister, count));
    Bignum *bits = allocate_bignum((count - 1) / LIMB_BITS + 1, false);
    for (size_t i = 0; i < bits->length; i++, count -= LIMB_BITS)
        bits->limbs[i] = random_limb(twister, count < LIMB_BITS ? count : LIMB_BITS);
    return finish_bignum(bits);
}

// Taking a remainder would favour small numbers, so a number that is too large is drawn again.
Value random_integer_below(Twister *twister, Value limit) {
    size_t count = (size_t)integer_bit_length(limit);
    for (;;) {
        Value integer = random_bits(twister, count);
        if (compare_integers(integer, limit) == ORDER_LESS)
            return integer;
    }
}

double random_fraction(Twister *twister) {
    Limb upper = random_word(twister, 27);
    return (double)(upper << 26 | random_word(twister, 26)) * 0x1p-53;
}
