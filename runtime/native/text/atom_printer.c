// How MIT Scheme prints the values that have no parts.

#include "numbers/tower.h"
#include "procedures.h"
#include "structures/unicode.h"
#include "text/pathnames.h"
#include "text/ports.h"
#include "text/printer.h"
#include "text/spellings.h"

#include <math.h>

enum { MOST_BITS_IN_BRIEF = 100000 };

// How many of an atom's characters or bytes are worth printing.
static size_t shown_length(const Printer *printer, size_t length) {
    return printer->brief_limit && printer->brief_limit < length ? printer->brief_limit : length;
}

// Numbers. The digits of a huge one would take too long to find for a brief text.

static bool is_too_long_for_brief(Value real) {
    return !is_flonum(real) && (integer_bit_length(numerator_of(real)) > MOST_BITS_IN_BRIEF ||
                                integer_bit_length(denominator_of(real)) > MOST_BITS_IN_BRIEF);
}

static const char *brief_number(Value number, size_t limit) {
    Value real = real_part(number), imaginary = imaginary_part(number);
    if (!is_too_long_for_brief(real) && !is_too_long_for_brief(imaginary))
        return format_number(number, 10);
    if (is_complex(number))
        return formatted("#[complex %s %s]", brief_within(real, limit), brief_within(imaginary, limit));
    if (is_ratio(number))
        return formatted("%s/%s", brief_number(numerator_of(real), limit), brief_number(denominator_of(real), limit));
    return formatted("#[%sinteger of about %.0f digits]", integer_sign(number) < 0 ? "negative " : "",
                     (double)integer_bit_length(number) * log10(2));
}

// Strings, symbols and characters

static void add_delimited(Text *text, Value string, size_t length, uint32_t delimiter) {
    add_character(text, delimiter);
    for (size_t i = 0; i < length; i++) {
        uint32_t each = string_ref(string, i);
        if (is_printable(each)) {
            if (each == delimiter || each == '\\')
                add_character(text, '\\');
            add_character(text, each);
        } else if (is_among(each, "\a\b\t\n\r")) {
            add_bytes(text, (char[]){'\\', escape_letter(each)}, 2);
        } else {
            add_text(text, formatted("\\x%x;", (unsigned)each));
        }
    }
    add_character(text, delimiter);
}

// Whether a symbol's name would be read as something else if it were written bare.
static bool needs_bars(const char *name, size_t length) {
    if (!length || name[0] == '#' || (length == 1 && name[0] == '.'))
        return true;
    for (size_t position = 0; position < length;) {
        uint32_t each = decode_utf8(name, length, &position);
        if (!is_printable(each) || is_among(each, " ()[]{}\"';`,|\\") || find_look_alike(each))
            return true;
    }
    return is_numeral(name, length);
}

static void add_mit_symbol(Printer *printer, Value symbol) {
    const char *name = symbol_name(symbol);
    size_t length = symbol_length(symbol);
    if (printer->brief_limit)
        length = bytes_of_characters(name, length, printer->brief_limit + 1);
    if (printer->displays || !needs_bars(name, length)) {
        add_bytes(printer->text, name, length);
    } else {
        Value string = string_from_utf8(name, length);
        add_delimited(printer->text, string, string_length(string), '|');
    }
}

static void add_written_character(Text *text, uint32_t character) {
    const char *name = name_of_character(character_names, character);
    add_text(text, "#\\");
    if (name || !is_printable(character))
        add_text(text, name ? name : formatted("x%x", (unsigned)character));
    else
        add_character(text, character);
}

// The rest

static void add_bytevector(Text *text, const uint8_t *bytes, size_t length) {
    add_text(text, "#u8(");
    for (size_t i = 0; i < length; i++) {
        if (i)
            add_character(text, ' ');
        for (unsigned unit = 100; unit; unit /= 10)
            if (bytes[i] >= unit || unit == 1)
                add_character(text, '0' + bytes[i] / unit % 10);
    }
    add_text(text, ")");
}

const char *opaque_text(Value value) {
    if (!is_object(value))
        return machine_value_text(value);
    switch (object_type(value)) {
    case TYPE_PROMISE:
        return is_forced(value) ? "#[promise (evaluated)]" : "#[promise (unevaluated)]";
    case TYPE_RECORD_TYPE:
        return formatted(as_record_type(value)->is_struct ? "#<struct-type:%s>" : "#[record-type %s]",
                         as_record_type(value)->name);
    case TYPE_PORT:
        return formatted("#[%s-%s-port %s]", as_port(value)->is_binary ? "binary" : "textual",
                         is_input_port(value) ? "input" : "output", port_name(as_port(value)));
    case TYPE_PATHNAME:
        return formatted("#[pathname \"%s\"]", string_to_utf8(as_pathname(value)->text, NULL));
    case TYPE_RANDOM_STATE:
        return "#[random-state]";
    case TYPE_RENAMED:
        return formatted("#[syntactic-closure %s]", symbol_name(renamed_symbol(value)));
    case TYPE_SYNTACTIC_ENVIRONMENT:
        return "#[syntactic-environment]";
    case TYPE_SYNTACTIC_CAPTURE:
        return "#[captured-environment]";
    default:
        return machine_value_text(value);
    }
}

void add_mit_atom(Printer *printer, Value atom) {
    Text *text = printer->text;
    if (is_number(atom))
        add_text(text, printer->brief_limit ? brief_number(atom, printer->brief_limit) : format_number(atom, 10));
    else if (is_symbol(atom))
        add_mit_symbol(printer, atom);
    else if (is_string(atom) && printer->displays)
        add_string(text, atom);
    else if (is_string(atom))
        add_delimited(text, atom, shown_length(printer, string_length(atom)), '"');
    else if (is_char(atom))
        (printer->displays ? add_character : add_written_character)(text, char_value(atom));
    else if (is_boolean(atom))
        add_text(text, atom == TRUE ? "#t" : "#f");
    else if (is_bytevector(atom))
        add_bytevector(text, bytevector_bytes(atom), shown_length(printer, bytevector_length(atom)));
    else
        add_text(text, opaque_text(atom));
}
