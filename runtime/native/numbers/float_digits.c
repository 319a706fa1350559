// The shortest decimal digits that read back as a given float.
//
// Every number that is nearer to a float than to its neighbours reads as that float. We scale that interval by a power
// of ten, exactly, until its ends are integers of 18 or 19 digits. Then we drop their last digits for as long as an
// integer is left between them, and choose the one that is nearest to the float.

#include "numbers/digits.h"

typedef struct {
    Limb whole;
    bool has_fraction;
} ScaledBound;

// quarters * 2^twos * five_power, or divided by that power if `is_divided`.
static ScaledBound scale_bound(int64_t quarters, int twos, Value five_power, bool is_divided) {
    Value number = make_fixnum(quarters);
    if (is_divided) { // only a large float is divided, and for that `twos` is positive
        Division division = truncating_division(integer_shift(number, twos), five_power);
        return (ScaledBound){integer_low_bits(division.quotient), division.remainder != FIXNUM(0)};
    }
    Value whole = integer_shift(integer_multiply(number, five_power), twos);
    return (ScaledBound){integer_low_bits(whole), integer_trailing_zeros(number) < -twos};
}

ShortestDigits shortest_digits(double magnitude) {
    if (magnitude == 0)
        return (ShortestDigits){"0", 1};
    FloatParts parts = float_parts(magnitude);
    int tens = 17 - (int)floor(ilogb(magnitude) * (M_LN2 / M_LN10)), twos = parts.exponent - 2 + tens;
    Value five_power = integer_power(FIXNUM(5), (uint64_t)(tens < 0 ? -tens : tens));

    // The ends are half a step away. Just below a power of two, the steps between floats are half as long.
    bool is_lopsided = parts.mantissa == (int64_t)1 << (DBL_MANT_DIG - 1) && magnitude > DBL_MIN;
    ScaledBound below = scale_bound(4 * parts.mantissa - (is_lopsided ? 1 : 2), twos, five_power, tens < 0);
    ScaledBound middle = scale_bound(4 * parts.mantissa, twos, five_power, tens < 0);
    ScaledBound above = scale_bound(4 * parts.mantissa + 2, twos, five_power, tens < 0);

    // An end itself is a tie, and reads as the float whose mantissa is even.
    bool owns_ends = parts.mantissa % 2 == 0;
    Limb lowest = below.whole + (below.has_fraction || !owns_ends);
    Limb highest = above.whole - (!above.has_fraction && !owns_ends), unit = 1;
    for (; (lowest + 9) / 10 <= highest / 10; unit *= 10, tens--) {
        lowest = (lowest + 9) / 10;
        highest /= 10;
    }

    Limb nearest = middle.whole / unit, rest = middle.whole % unit;
    nearest += rest > unit / 2 || (rest == unit / 2 && (middle.has_fraction || nearest % 2));
    nearest = nearest < lowest ? lowest : nearest > highest ? highest : nearest;
    const char *digits = format_integer(make_fixnum((int64_t)nearest), 10);
    return (ShortestDigits){digits, (int)strlen(digits) - tens};
}
