// UTF-8, and looking characters up in Unicode's tables.

#include "structures/unicode.h"
#include "structures.h"

// UTF-8. The first byte says how many follow it, and each of those is 10 and then six bits of the code point.

size_t encode_utf8(uint32_t code_point, char bytes[LONGEST_ENCODING]) {
    if (code_point < 0x80 || (UNDECODED_BYTES + 0x80 <= code_point && code_point <= UNDECODED_BYTES + 0xFF)) {
        bytes[0] = (char)code_point;
        return 1;
    }
    size_t length = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        bytes[i] = (char)(0x80 | (code_point & 0x3F));
    bytes[0] = (char)(0xFF00 >> length | code_point);
    return length;
}

uint32_t decode_utf8(const char *bytes, size_t length, size_t *position) {
    static const uint32_t least_by_following[] = {0, 0x80, 0x800, 0x10000}; // anything less has a shorter encoding
    uint32_t first = (uint8_t)bytes[(*position)++];
    if (first < 0x80)
        return first;
    size_t following = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    if (first < 0xC0 || first >= 0xF8 || following > length - *position)
        return UNDECODED_BYTES + first;
    uint32_t code_point = first & 0x3F >> following;
    for (size_t i = 0; i < following; i++) {
        uint8_t next = (uint8_t)bytes[*position + i];
        if ((next & 0xC0) != 0x80)
            return UNDECODED_BYTES + first;
        code_point = code_point << 6 | (next & 0x3F);
    }
    if (code_point < least_by_following[following] || code_point > LAST_CODE_POINT || is_surrogate(code_point))
        return UNDECODED_BYTES + first;
    *position += following;
    return code_point;
}

// Classes of character

// How many of a class's bounds are at or below a code point. It is odd for a member.
static size_t bounds_passed(const CharacterClass *members, uint32_t code_point) {
    size_t low = 0, high = members->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (members->bounds[middle] <= code_point)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool is_in_class(const CharacterClass *members, uint32_t code_point) { return bounds_passed(members, code_point) % 2; }

// Unicode keeps each script's ten digits together and in order.
int decimal_digit_value(uint32_t code_point) {
    if (code_point < 0x80)
        return '0' <= code_point && code_point <= '9' ? (int)code_point - '0' : -1;
    size_t passed = bounds_passed(&decimal_characters, code_point);
    return passed % 2 ? (int)(code_point - decimal_characters.bounds[passed - 1]) % 10 : -1;
}

// Case

enum { CAPITAL_SIGMA = 0x3A3, FINAL_SIGMA = 0x3C2 };

static const CaseChange *find_case_change(const CaseConversion *conversion, uint32_t code_point) {
    size_t low = 0, high = code_point < 0x80 ? 0 : conversion->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const CaseChange *change = &conversion->changes[middle];
        if (change->original == code_point)
            return change;
        if (change->original < code_point)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static uint32_t convert_ascii(const CaseConversion *conversion, uint32_t code_point) {
    if (conversion->is_upward)
        return is_ascii_small(code_point) ? code_point - 'a' + 'A' : code_point;
    return is_ascii_capital(code_point) ? code_point - 'A' + 'a' : code_point;
}

uint32_t convert_character(const CaseConversion *conversion, uint32_t code_point) {
    const CaseChange *change = find_case_change(conversion, code_point);
    return change ? change->simple : convert_ascii(conversion, code_point);
}

// Whether the next character in one direction has case, not counting such things as accents and apostrophes.
static bool has_cased_neighbour(Value string, size_t index, int direction) {
    while ((index += (size_t)direction) < string_length(string))
        if (!is_in_class(&case_ignorable_characters, string_ref(string, index)))
            return is_in_class(&cased_characters, string_ref(string, index));
    return false;
}

static bool ends_a_word(Value string, size_t index) {
    return has_cased_neighbour(string, index, -1) && !has_cased_neighbour(string, index, 1);
}

// How many characters one becomes in a string.
static size_t converted_length(const CaseChange *change) {
    return change ? 1 + (size_t)(change->full[1] != 0) + (change->full[2] != 0) : 1;
}

Value convert_string(const CaseConversion *conversion, Value string) {
    size_t length = 0;
    for (size_t i = 0; i < string_length(string); i++)
        length += converted_length(find_case_change(conversion, string_ref(string, i)));
    Value result = allocate_string(length);
    for (size_t i = 0, filled = 0; filled < length; i++) {
        uint32_t code_point = string_ref(string, i);
        const CaseChange *change = find_case_change(conversion, code_point);
        if (!change)
            string_set(result, filled++, convert_ascii(conversion, code_point));
        else if (code_point == CAPITAL_SIGMA && conversion->has_final_sigma && ends_a_word(string, i))
            string_set(result, filled++, FINAL_SIGMA);
        else
            for (size_t part = 0; part < converted_length(change); part++)
                string_set(result, filled++, change->full[part]);
    }
    return result;
}
