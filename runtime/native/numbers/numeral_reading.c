// Numbers from text in R7RS's notation, as in runtime/text/numerals.py. Text that spells no number gives #f.

#include "numbers/digits.h"
#include "text/spellings.h"

#include <stdlib.h>

// A stretch of a numeral, which is in lower case.
typedef struct {
    const char *start, *end;
} Numeral;

// What a numeral's prefixes say, and whether only its shape matters. If so, it stands for 0 if it is well formed.
typedef struct {
    int radix;
    char exactness; // 'e', 'i' or 0
    bool is_shape_only;
} Notation;

static size_t numeral_length(Numeral text) { return (size_t)(text.end - text.start); }

static bool numeral_is(Numeral text, const char *word) {
    return numeral_length(text) == strlen(word) && !memcmp(text.start, word, strlen(word));
}

// Take the first character off the text if it is one of these, and return it. Otherwise return 0.
static char take_one_of(Numeral *text, const char *characters) {
    return text->start < text->end && is_among(*text->start, characters) ? *text->start++ : 0;
}

static Numeral take_digits(Numeral *text, int radix) {
    const char *start = text->start;
    while (text->start < text->end && numeral_digit_value(*text->start) < radix)
        text->start++;
    return (Numeral){start, text->start};
}

static Value value_of_digits(Numeral digits, int radix) {
    return integer_from_digits(digits.start, numeral_length(digits), radix);
}

// Real numbers

// The parts of 12/5 or of 1.25e-3. Those that are missing are empty.
typedef struct {
    Numeral whole, denominator, fraction, exponent;
    bool is_inexact, is_exponent_negative;
} UnsignedNumeral;

// Returns whether the text is well formed.
static bool split_unsigned_numeral(Numeral text, Notation notation, UnsignedNumeral *parts) {
    Numeral nothing = {text.start, text.start};
    *parts = (UnsignedNumeral){take_digits(&text, notation.radix), nothing, nothing, nothing, false, false};
    if (take_one_of(&text, "/")) {
        parts->denominator = take_digits(&text, notation.radix);
        return numeral_length(parts->whole) && numeral_length(parts->denominator) && !numeral_length(text);
    }
    if (take_one_of(&text, ".")) {
        parts->is_inexact = true;
        parts->fraction = take_digits(&text, notation.radix);
    }
    if ((notation.radix == 10 || notation.is_shape_only) && take_one_of(&text, "esfdl")) {
        parts->is_inexact = true;
        parts->is_exponent_negative = take_one_of(&text, "+-") == '-';
        parts->exponent = take_digits(&text, 10);
        if (!numeral_length(parts->exponent))
            return false;
    }
    return (numeral_length(parts->whole) || numeral_length(parts->fraction)) && !numeral_length(text);
}

static Value value_of_fraction(const UnsignedNumeral *parts, int radix) {
    Value numerator = value_of_digits(parts->whole, radix);
    if (!numeral_length(parts->denominator))
        return numerator;
    Value denominator = value_of_digits(parts->denominator, radix);
    return denominator == FIXNUM(0) ? FALSE : make_rational(numerator, denominator);
}

// C's `strtod` rounds correctly. It knows only e as the mark of an exponent, so it is given a copy.
static Value value_of_decimal_float(Numeral text) {
    size_t length = numeral_length(text);
    char *copy = scratch(length + 1);
    for (size_t i = 0; i < length; i++)
        copy[i] = is_among(text.start[i], "sfdl") ? 'e' : text.start[i];
    copy[length] = '\0';
    return make_flonum(strtod(copy, NULL));
}

// The exact value of digits that have a point or an exponent.
static Value value_of_scaled_digits(const UnsignedNumeral *parts, int radix) {
    Value exponent = value_of_digits(parts->exponent, 10);
    if (compare_integers(exponent, FIXNUM(LARGEST_EXACT_EXPONENT)) == ORDER_GREATER)
        return FALSE;
    size_t places = numeral_length(parts->fraction);
    Value base = make_fixnum(radix);
    Value digits = integer_add(integer_multiply(value_of_digits(parts->whole, radix), integer_power(base, places)),
                               value_of_digits(parts->fraction, radix));
    int64_t power = (parts->is_exponent_negative ? -1 : 1) * fixnum_value(exponent) - (int64_t)places;
    Value scale = integer_power(base, (uint64_t)llabs(power));
    return power < 0 ? make_rational(digits, scale) : integer_multiply(digits, scale);
}

static Value parse_unsigned_real(Numeral text, Notation notation) {
    UnsignedNumeral parts;
    if (!split_unsigned_numeral(text, notation, &parts))
        return FALSE;
    if (notation.is_shape_only)
        return FIXNUM(0);
    bool is_inexact = notation.exactness ? notation.exactness == 'i' : parts.is_inexact;
    if (parts.is_inexact && is_inexact && notation.radix == 10)
        return value_of_decimal_float(text);
    Value exact = (parts.is_inexact ? value_of_scaled_digits : value_of_fraction)(&parts, notation.radix);
    return exact != FALSE && is_inexact ? real_to_inexact(exact) : exact;
}

static Value parse_real(Numeral text, Notation notation) {
    char sign = take_one_of(&text, "+-");
    Value magnitude;
    if (sign && (numeral_is(text, "inf.0") || numeral_is(text, "nan.0")))
        magnitude = notation.exactness == 'e' ? FALSE : make_flonum(*text.start == 'i' ? INFINITY : NAN);
    else
        magnitude = parse_unsigned_real(text, notation);
    return magnitude != FALSE && sign == '-' ? real_negate(magnitude) : magnitude;
}

// Complex numbers

// 1@2
static Value parse_polar(Numeral text, const char *at, Notation notation) {
    Value magnitude = parse_real((Numeral){text.start, at}, notation);
    Value angle = parse_real((Numeral){at + 1, text.end}, notation);
    if (magnitude == FALSE || angle == FALSE)
        return FALSE;
    Value number = make_polar(magnitude, angle);
    return notation.exactness != 'e' ? number : is_finite_number(number) ? number_to_exact(number) : FALSE;
}

// 1+2i, without its i, and with the imaginary part starting at `sign`.
static Value parse_rectangular_at(Numeral text, const char *sign, Notation notation) {
    Value real = sign == text.start ? FIXNUM(0) : parse_real((Numeral){text.start, sign}, notation);
    const char *unit = *sign == '+' ? "+1" : "-1";
    Value imaginary =
        parse_real(sign + 1 == text.end ? (Numeral){unit, unit + 2} : (Numeral){sign, text.end}, notation);
    return real == FALSE || imaginary == FALSE ? FALSE : make_rectangular(real, imaginary);
}

// The imaginary part starts at one of the last two signs, since the very last may belong to its exponent.
static Value parse_rectangular(Numeral text, Notation notation) {
    Value number = FALSE;
    for (size_t i = numeral_length(text), tries = 2; number == FALSE && tries && i--;)
        if (is_among(text.start[i], "+-")) {
            number = parse_rectangular_at(text, text.start + i, notation);
            tries--;
        }
    return number;
}

static Value parse_unprefixed(Numeral text, Notation notation) {
    Value real = parse_real(text, notation);
    if (real != FALSE || !numeral_length(text))
        return real;
    const char *at = memchr(text.start, '@', numeral_length(text));
    if (at)
        return parse_polar(text, at, notation);
    return text.end[-1] == 'i' ? parse_rectangular((Numeral){text.start, text.end - 1}, notation) : FALSE;
}

// Prefixes

static Numeral lower_case_numeral(const char *text, size_t length) {
    char *lower = scratch(length + 1);
    for (size_t i = 0; i < length; i++)
        lower[i] = 'A' <= text[i] && text[i] <= 'Z' ? (char)(text[i] - 'A' + 'a') : text[i];
    return (Numeral){lower, lower + length};
}

// Most symbols can be told from numbers by their first character.
static bool may_be_decimal(const char *text, size_t length) { return length && is_among(text[0], "#+-.0123456789"); }

Value parse_number(const char *text, size_t length, int radix) {
    if (radix <= 10 && !may_be_decimal(text, length))
        return FALSE;
    Numeral rest = lower_case_numeral(text, length);
    Notation notation = {radix, 0, false};
    for (bool has_radix = false; take_one_of(&rest, "#");) {
        char letter = take_one_of(&rest, "bodxei");
        if (is_among(letter, "bodx") && !has_radix) {
            notation.radix = letter == 'b' ? 2 : letter == 'o' ? 8 : letter == 'd' ? 10 : 16;
            has_radix = true;
        } else if (is_among(letter, "ei") && !notation.exactness) {
            notation.exactness = letter;
        } else {
            return FALSE;
        }
    }
    return parse_unprefixed(rest, notation);
}

bool is_numeral(const char *text, size_t length) {
    if (!may_be_decimal(text, length))
        return false;
    Numeral rest = lower_case_numeral(text, length);
    Notation notation = {10, 0, true};
    for (int prefixes = 0; prefixes < 2 && take_one_of(&rest, "#"); prefixes++) {
        char letter = take_one_of(&rest, "bodxei");
        if (!letter)
            return false;
        if (letter == 'x')
            notation.radix = 16;
    }
    return parse_unprefixed(rest, notation) != FALSE;
}
