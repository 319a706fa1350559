// Text that grows, and the lengths of UTF-8.

#include "structures.h"
#include "structures/unicode.h"
#include "text.h"

// The place for so many more bytes, and for a zero byte after them.
static char *room_in_text(Text *text, size_t more) {
    if (text->capacity - text->length <= more) {
        size_t capacity = 2 * text->length + more + 64;
        text->bytes = grow_scratch(text->bytes, text->length, capacity);
        text->capacity = capacity;
    }
    return text->bytes + text->length;
}

void add_bytes(Text *text, const char *bytes, size_t length) {
    char *room = room_in_text(text, length);
    if (length)
        memcpy(room, bytes, length);
    text->length += length;
}

void add_character(Text *text, uint32_t code_point) {
    char *room = room_in_text(text, LONGEST_ENCODING);
    if (code_point < 0x80) {
        *room = (char)code_point;
        text->length++;
    } else {
        text->length += encode_utf8(code_point, room);
    }
}

void add_spaces(Text *text, size_t count) {
    memset(room_in_text(text, count), ' ', count);
    text->length += count;
}

void add_substring(Text *text, Value string, Range part) {
    room_in_text(text, part.end - part.start + LONGEST_ENCODING);
    for (size_t i = part.start; i < part.end; i++)
        add_character(text, string_ref(string, i));
}

void add_string(Text *text, Value string) { add_substring(text, string, (Range){0, string_length(string)}); }

const char *text_contents(Text *text) {
    *room_in_text(text, 0) = '\0';
    return text->bytes;
}

Value text_to_string(const Text *text) { return string_from_utf8(text->length ? text->bytes : "", text->length); }

size_t count_characters(const char *bytes, size_t length) {
    size_t count = 0;
    for (size_t position = 0; position < length; count++)
        decode_utf8(bytes, length, &position);
    return count;
}

size_t bytes_of_characters(const char *bytes, size_t length, size_t count) {
    size_t position = 0;
    for (; position < length && count; count--)
        decode_utf8(bytes, length, &position);
    return position;
}
