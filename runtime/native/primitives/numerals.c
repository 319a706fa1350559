// Numbers to and from strings.

#include "numbers.h"
#include "structures.h"

static int numeral_radix(Value radix) { return radix == ABSENT ? 10 : (int)fixnum_value(radix); }

OPERATION("number->string")
Value op_number_to_string(Value number, Value radix) {
    return make_string(format_number(number, numeral_radix(radix)));
}

OPERATION("string->number")
Value op_string_to_number(Value string, Value radix) {
    size_t length;
    const char *text = string_to_utf8(string, &length);
    return parse_number(text, length, numeral_radix(radix));
}
