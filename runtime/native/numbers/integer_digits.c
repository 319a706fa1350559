// Integers to and from their digits.
//
// Digits are handled in groups, of as many as fit in a limb. A short number is converted a group at a time. That takes
// quadratic time, so a long one is split in two at a power of the radix, and each half is converted alone.

#include "numbers/digits.h"

enum { MOST_UNSPLIT_GROUPS = 32 };

typedef struct {
    int radix;
    size_t group_size; // in digits
    Limb group_base;   // the radix to that power
    int squares_known;
    Value squares[LIMB_BITS]; // squares[n] is the group base to the power 2^n
} DigitGroups;

static void start_digit_groups(DigitGroups *groups, int radix) {
    groups->radix = radix;
    groups->group_size = 0;
    groups->group_base = 1;
    groups->squares_known = 0;
    for (Limb largest = UINT64_MAX / (Limb)radix; groups->group_base <= largest; groups->group_base *= (Limb)radix)
        groups->group_size++;
}

// Where to split so many digits: the lower part has 2^level groups, which is at least half of them.
static int split_level(const DigitGroups *groups, size_t count) {
    return limb_bit_length((count - 1) / groups->group_size) - 1;
}

static Value power_at_level(DigitGroups *groups, int level) {
    Value *squares = groups->squares;
    for (int n = groups->squares_known; n <= level; n = ++groups->squares_known)
        squares[n] =
            n ? integer_multiply(squares[n - 1], squares[n - 1]) : integer_from_limbs(&groups->group_base, 1, false);
    return squares[level];
}

// In a radix that is a power of two, a digit is just so many bits. In any other this gives 0.
static size_t bits_in_a_digit(int radix) { return radix & (radix - 1) ? 0 : (size_t)limb_trailing_zeros((Limb)radix); }

// Reading

static Limb read_digit_group(const char *digits, size_t count, int radix) {
    Limb group = 0;
    for (size_t i = 0; i < count; i++)
        group = group * (Limb)radix + (Limb)numeral_digit_value(digits[i]);
    return group;
}

static Value read_digit_groups(DigitGroups *groups, const char *digits, size_t count) {
    size_t size = groups->group_size;
    if (count > MOST_UNSPLIT_GROUPS * size) {
        int level = split_level(groups, count);
        size_t lower = size << level, bits = bits_in_a_digit(groups->radix);
        Value upper = read_digit_groups(groups, digits, count - lower);
        upper = bits ? integer_shift(upper, (int64_t)(lower * bits))
                     : integer_multiply(upper, power_at_level(groups, level));
        return integer_add(upper, read_digit_groups(groups, digits + count - lower, lower));
    }
    Limb limbs[MOST_UNSPLIT_GROUPS + 1] = {read_digit_group(digits, count % size, groups->radix)};
    size_t length = 1;
    for (size_t done = count % size; done < count; done += size, length++) {
        Limb group = read_digit_group(digits + done, size, groups->radix);
        limbs[length] = multiply_by_limb(limbs, limbs, length, groups->group_base, group);
    }
    return integer_from_limbs(limbs, length, false);
}

Value integer_from_digits(const char *digits, size_t count, int radix) {
    if (count <= 11) // 36^11 is a fixnum
        return make_fixnum((int64_t)read_digit_group(digits, count, radix));
    DigitGroups groups;
    start_digit_groups(&groups, radix);
    return read_digit_groups(&groups, digits, count);
}

// Writing. The text starts as all zeros, and digits are written backwards from its `end`.

static const char DIGIT_CHARACTERS[] = "0123456789abcdefghijklmnopqrstuvwxyz";

static void write_digit_group(char *end, Limb group, int radix) {
    if (radix == 10) // dividing by a constant is several times quicker
        for (; group; group /= 10)
            *--end = DIGIT_CHARACTERS[group % 10];
    else
        for (; group; group /= (Limb)radix)
            *--end = DIGIT_CHARACTERS[group % (Limb)radix];
}

// The integer has at most `count` digits.
static void write_digit_groups(DigitGroups *groups, char *end, size_t count, Value integer) {
    IntegerParts parts = INTEGER_PARTS(integer);
    if (parts.length > MOST_UNSPLIT_GROUPS) {
        int level = split_level(groups, count);
        size_t lower = groups->group_size << level;
        Division halves = truncating_division(integer, power_at_level(groups, level));
        write_digit_groups(groups, end, lower, halves.remainder);
        write_digit_groups(groups, end - lower, count - lower, halves.quotient);
        return;
    }
    Limb limbs[MOST_UNSPLIT_GROUPS];
    memcpy(limbs, parts.limbs, parts.length * sizeof(Limb));
    for (size_t length = parts.length, done = 0; length; length = significant_limbs(limbs, length)) {
        write_digit_group(end - done, divide_by_limb(limbs, limbs, length, groups->group_base), groups->radix);
        done += groups->group_size;
    }
}

const char *format_integer(Value integer, int radix) {
    IntegerParts parts = INTEGER_PARTS(integer);
    size_t length = (size_t)integer_bit_length(integer), bits = bits_in_a_digit(radix);
    size_t count = parts.length <= 1 ? length + 1 : (size_t)((double)length / log2(radix)) + 2; // at least enough
    char *text = (char *)scratch(count + 2) + 1, *end = text + count;
    memset(text, '0', count);
    *end = '\0';
    if (parts.length <= 1) {
        write_digit_group(end, parts.limbs[0], radix);
    } else if (bits) {
        for (size_t position = 0; position < length; position += bits)
            *--end = DIGIT_CHARACTERS[bits_from(parts, position) & (Limb)(radix - 1)];
    } else {
        DigitGroups groups;
        start_digit_groups(&groups, radix);
        write_digit_groups(&groups, end, count, integer);
    }
    while (text[0] == '0' && text[1])
        text++;
    if (parts.is_negative)
        *--text = '-';
    return text;
}
