// Numbers as MIT Scheme or Racket writes them, as in runtime/text/numerals.py.
//
//     MIT      .5   4.   .00001  1e21   +i
//     Racket   0.5  4.0  1e-5    1e+21  0+1i

#include "numbers/digits.h"
#include "settings.h"
#include "text.h"

// The most digits that MIT Scheme writes before a point, and after a leading point, without turning to an exponent.
enum { MIT_LONGEST_WHOLE = 18, MIT_LONGEST_FRACTION = 17 };

// Racket pads with at most three zeros, except that it writes any whole number of up to 14 digits in full.
enum { RACKET_MOST_ZEROS = 3, RACKET_LONGEST_WHOLE = 14 };

static void add_zero_digits(Text *text, int count) {
    while (count-- > 0)
        add_text(text, "0");
}

// Digits with a point among, before or after them. `nothing` stands on a side of the point that has no digits.
static void add_positional(Text *text, const char *digits, int point, const char *nothing) {
    int count = (int)strlen(digits), whole = point < 0 ? 0 : point < count ? point : count;
    add_text(text, whole ? "" : nothing);
    add_bytes(text, digits, (size_t)whole);
    add_zero_digits(text, point - count);
    add_text(text, ".");
    add_zero_digits(text, -point);
    add_text(text, whole < count ? digits + whole : nothing);
}

static void add_decimal_float(Text *text, double magnitude) {
    ShortestDigits shortest = shortest_digits(magnitude);
    int count = (int)strlen(shortest.digits), point = shortest.point;
    bool is_racket = settings.dialect.is_racket, is_positional;
    if (is_racket)
        is_positional =
            -RACKET_MOST_ZEROS <= point && (point <= RACKET_LONGEST_WHOLE || point <= count + RACKET_MOST_ZEROS);
    else
        is_positional = point > 0 ? point <= MIT_LONGEST_WHOLE : count - point <= MIT_LONGEST_FRACTION;
    if (is_positional) {
        add_positional(text, shortest.digits, point, is_racket ? "0" : "");
        return;
    }
    if (count > 1)
        add_positional(text, shortest.digits, 1, "");
    else
        add_text(text, shortest.digits);
    add_text(text, is_racket && point > 0 ? "e+" : "e");
    add_text(text, format_integer(make_fixnum(point - 1), 10));
}

// The shortest text that reads back as this float. It has no exponent, since e may be a digit in this radix.
static void add_float_in_radix(Text *text, double magnitude, int radix) {
    Value scaled = double_to_rational(magnitude), scale = FIXNUM(1), nearest;
    int places = 0;
    for (; quotient_to_double(nearest = rational_round(scaled), scale) != magnitude; places++) {
        scaled = rational_multiply(scaled, make_fixnum(radix));
        scale = integer_multiply(scale, make_fixnum(radix));
    }
    const char *digits = format_integer(nearest, radix);
    add_positional(text, digits, (int)strlen(digits) - places, "");
}

static const char *format_float(double number, int radix) {
    if (!isfinite(number))
        return isnan(number) ? "+nan.0" : number > 0 ? "+inf.0" : "-inf.0";
    Text text = {0};
    if (signbit(number))
        add_text(&text, "-");
    if (radix == 10)
        add_decimal_float(&text, fabs(number));
    else
        add_float_in_radix(&text, fabs(number), radix);
    return text_contents(&text);
}

// MIT Scheme leaves out a real part of 0 and the 1 of 1i. Racket shows them, and never mixes exactness.
static const char *format_complex(Value real, Value imaginary, int radix) {
    bool is_racket = settings.dialect.is_racket;
    if (is_racket) {
        real = inexact_like(real, imaginary);
        imaginary = inexact_like(imaginary, real);
    }
    const char *first = !is_racket && is_exact_zero(real) ? "" : format_number(real, radix);
    if (!is_racket && (imaginary == FIXNUM(1) || imaginary == FIXNUM(-1)))
        return formatted("%s%si", first, imaginary == FIXNUM(1) ? "+" : "-");
    const char *second = format_number(imaginary, radix);
    return formatted("%s%s%si", first, second[0] == '+' || second[0] == '-' ? "" : "+", second);
}

const char *format_number(Value number, int radix) {
    if (is_exact_integer(number))
        return format_integer(number, radix);
    if (is_flonum(number))
        return format_float(flonum_value(number), radix);
    if (is_complex(number))
        return format_complex(real_part(number), imaginary_part(number), radix);
    return formatted("%s/%s", format_integer(numerator_of(number), radix),
                     format_integer(denominator_of(number), radix));
}
