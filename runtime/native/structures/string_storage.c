// Making, copying and comparing strings, whether narrow or wide, and converting them to and from UTF-8.

#include "structures.h"
#include "structures/unicode.h"

void widen_string(Value string) {
    String *narrow = as_string(string);
    Value storage = object_value(allocate_raw(TYPE_STORAGE, narrow->length * sizeof(uint32_t)));
    store(&narrow->wide, storage);
    for (size_t i = 0; i < narrow->length; i++)
        wide_characters(string)[i] = narrow->narrow[i];
}

void copy_characters(Value target, size_t at, Value source, Range part) {
    size_t count = part.end - part.start;
    if (is_narrow(target) && is_narrow(source))
        memmove(as_string(target)->narrow + at, as_string(source)->narrow + part.start, count);
    else if (!is_narrow(target) && !is_narrow(source))
        memmove(wide_characters(target) + at, wide_characters(source) + part.start, count * sizeof(uint32_t));
    else
        for (size_t i = 0; i < count; i++)
            string_set(target, at + i, string_ref(source, part.start + i));
}

Value substring(Value string, Range part) {
    Value copy = allocate_string(part.end - part.start);
    if (LIKELY(is_narrow(string)))
        memcpy(as_string(copy)->narrow, as_string(string)->narrow + part.start, part.end - part.start);
    else
        copy_characters(copy, 0, string, part);
    return copy;
}

// Most strings differ within their first few characters, which a loop compares sooner than `memcmp` could start.
static inline int compare_bytes(const uint8_t *ones, const uint8_t *others, size_t count) {
    enum { FEW = 8 };
    for (size_t i = 0; i < count && i < FEW; i++)
        if (ones[i] != others[i])
            return ones[i] - others[i];
    return count > FEW ? memcmp(ones + FEW, others + FEW, count - FEW) : 0;
}

int compare_strings(Value one, Value other) {
    size_t length = string_length(one), other_length = string_length(other);
    size_t common = length < other_length ? length : other_length;
    int order = 0;
    if (is_narrow(one) && is_narrow(other))
        order = compare_bytes(as_string(one)->narrow, as_string(other)->narrow, common);
    else
        for (size_t i = 0; i < common && order == 0; i++)
            order = (int)string_ref(one, i) - (int)string_ref(other, i);
    return order ? order : (length > other_length) - (length < other_length);
}

// UTF-8

// ASCII is the same in UTF-8 as in a narrow string.
static bool is_all_ascii(const uint8_t *bytes, size_t length) {
    uint8_t bits = 0;
    for (size_t i = 0; i < length; i++)
        bits |= bytes[i];
    return bits < 0x80;
}

static bool is_ascii_string(Value string) {
    return is_narrow(string) && is_all_ascii(as_string(string)->narrow, string_length(string));
}

Value string_from_utf8(const char *bytes, size_t length) {
    if (is_all_ascii((const uint8_t *)bytes, length)) {
        Value string = allocate_string(length);
        memcpy(as_string(string)->narrow, length ? bytes : "", length);
        return string;
    }
    size_t count = 0;
    for (size_t position = 0; position < length; count++)
        decode_utf8(bytes, length, &position);
    Value string = allocate_string(count);
    for (size_t i = 0, position = 0; i < count; i++)
        string_set(string, i, decode_utf8(bytes, length, &position));
    return string;
}

const char *string_to_utf8(Value string, size_t *length) {
    size_t count = string_length(string), size = 0;
    char *bytes;
    if (is_ascii_string(string)) {
        size = count;
        bytes = memcpy(scratch(size + 1), as_string(string)->narrow, size);
    } else {
        bytes = scratch(count * LONGEST_ENCODING + 1);
        for (size_t i = 0; i < count; i++)
            size += encode_utf8(string_ref(string, i), bytes + size);
    }
    bytes[size] = '\0';
    if (length)
        *length = size;
    return bytes;
}

Value string_to_symbol(Value string) {
    size_t length = string_length(string);
    const char *name = is_ascii_string(string) ? (char *)as_string(string)->narrow : string_to_utf8(string, &length);
    return intern_bytes(name, length);
}
