// Bytevectors, and their conversions to and from other data.

#include "numbers.h"
#include "structures.h"
#include "structures/unicode.h"

Value make_bytevector(const uint8_t *bytes, size_t length) {
    Bytevector *made = allocate_raw(TYPE_BYTEVECTOR, sizeof(Bytevector) - sizeof(Header) + length);
    made->length = length;
    if (bytes)
        memcpy(made->bytes, bytes, length);
    return object_value(made);
}

typedef struct {
    size_t count;
    uint8_t *bytes;
} ByteRow;

// The bytes from `start` up to `end`. `position` says which argument `start` is.
static ByteRow selected_byte_row(const char *name, size_t position, Value bytevector, Value start, Value end) {
    Range part = checked_range(name, position, bytevector_length(bytevector), start, end);
    return (ByteRow){part.end - part.start, bytevector_bytes(bytevector) + part.start};
}

ARGUMENT_TYPE("a list of exact integers from 0 to 255")
bool is_list_of_bytes(Value value) { return is_list_of(value, is_byte); }

OPERATION("bytevector?")
bool op_is_bytevector(Value value) { return is_bytevector(value); }

OPERATION("bytevector")
Value op_bytevector(Arguments items) {
    Value bytevector = make_bytevector(NULL, items.count);
    for (size_t i = 0; i < items.count; i++)
        bytevector_bytes(bytevector)[i] = (uint8_t)fixnum_value(items.items[i]);
    return bytevector;
}

OPERATION("make-bytevector")
Value op_make_bytevector(Value length, Value fill) {
    size_t count = checked_length("make-bytevector", length, LONGEST_STRING, "bytes");
    Value bytevector = make_bytevector(NULL, count);
    memset(bytevector_bytes(bytevector), fill == ABSENT ? 0 : (int)fixnum_value(fill), count);
    return bytevector;
}

OPERATION("bytevector-length")
Value op_bytevector_length(Value bytevector) { return FIXNUM(bytevector_length(bytevector)); }

static uint8_t *byte_at_index(const char *name, Value bytevector, Value index) {
    return &bytevector_bytes(bytevector)[checked_index(name, 2, index, bytevector_length(bytevector), bytevector)];
}

OPERATION("bytevector-u8-ref")
Value op_bytevector_ref(Value bytevector, Value index) {
    return FIXNUM(*byte_at_index("bytevector-u8-ref", bytevector, index));
}

OPERATION("bytevector-u8-set!")
Value op_bytevector_set(Value bytevector, Value index, Value byte) {
    *byte_at_index("bytevector-u8-set!", bytevector, index) = (uint8_t)fixnum_value(byte);
    return UNSPECIFIC;
}

OPERATION("bytevector-fill!")
Value op_bytevector_fill(Value bytevector, Value fill, Value start, Value end) {
    ByteRow row = selected_byte_row("bytevector-fill!", 3, bytevector, start, end);
    memset(row.bytes, (int)fixnum_value(fill), row.count);
    return UNSPECIFIC;
}

OPERATION("bytevector-copy")
Value op_bytevector_copy(Value bytevector, Value start, Value end) {
    ByteRow row = selected_byte_row("bytevector-copy", 2, bytevector, start, end);
    return make_bytevector(row.bytes, row.count);
}

OPERATION("bytevector-copy!")
Value op_bytevector_copy_into(Value target, Value at, Value source, Value start, Value end) {
    ByteRow row = selected_byte_row("bytevector-copy!", 4, source, start, end);
    Range part = checked_target("bytevector-copy!", bytevector_length(target), at, row.count);
    memmove(bytevector_bytes(target) + part.start, row.bytes, row.count);
    return UNSPECIFIC;
}

OPERATION("bytevector-append")
Value op_bytevector_append(Arguments bytevectors) {
    size_t length = 0;
    for (size_t i = 0; i < bytevectors.count; i++)
        length += bytevector_length(bytevectors.items[i]);
    check_room("bytevector-append", (double)length, LONGEST_STRING, "bytes");
    Value joined = make_bytevector(NULL, length);
    for (size_t i = 0, at = 0; i < bytevectors.count; i++) {
        Value each = bytevectors.items[i];
        memcpy(bytevector_bytes(joined) + at, bytevector_bytes(each), bytevector_length(each));
        at += bytevector_length(each);
    }
    return joined;
}

OPERATION("utf8->string")
Value op_utf8_to_string(Value bytevector, Value start, Value end) {
    Range part = checked_range("utf8->string", 2, bytevector_length(bytevector), start, end);
    const char *bytes = (const char *)bytevector_bytes(bytevector);
    for (size_t index = part.start, next = index; index < part.end; index = next)
        if (is_surrogate(decode_utf8(bytes, part.end, &next)))
            fail_wrong_type("utf8->string", 1, formatted("valid UTF-8 at index %zu", index), bytevector);
    return string_from_utf8(bytes + part.start, part.end - part.start);
}

// A character that stands for a byte which could not be decoded becomes a question mark.
OPERATION("string->utf8")
Value op_string_to_utf8(Value string, Value start, Value end) {
    Value text = substring(string, checked_range("string->utf8", 2, string_length(string), start, end));
    for (size_t i = 0; i < string_length(text); i++)
        if (is_surrogate(string_ref(text, i)))
            string_set(text, i, '?');
    size_t length;
    const char *bytes = string_to_utf8(text, &length);
    return make_bytevector((const uint8_t *)bytes, length);
}

OPERATION("list->bytevector")
Value op_list_to_bytevector(Value list) { return op_bytevector(list_elements(list)); }

OPERATION("bytevector->list")
Value op_bytevector_to_list(Value bytevector, Value start, Value end) {
    ByteRow row = selected_byte_row("bytevector->list", 2, bytevector, start, end);
    check_room("bytevector->list", (double)row.count, LONGEST_LIST, "elements");
    Value list = NIL;
    for (size_t i = row.count; i-- > 0;)
        list = cons(FIXNUM(row.bytes[i]), list);
    return list;
}

OPERATION("vector->bytevector")
Value op_vector_to_bytevector(Value vector, Value start, Value end) {
    Range part = checked_range("vector->bytevector", 2, vector_length(vector), start, end);
    for (size_t i = part.start; i < part.end; i++)
        if (!is_byte(vector_items(vector)[i]))
            fail_wrong_type("vector->bytevector", 1, "a vector of exact integers from 0 to 255", vector);
    return op_bytevector((Arguments){part.end - part.start, vector_items(vector) + part.start});
}

OPERATION("bytevector->vector")
Value op_bytevector_to_vector(Value bytevector, Value start, Value end) {
    ByteRow row = selected_byte_row("bytevector->vector", 2, bytevector, start, end);
    check_room("bytevector->vector", (double)row.count, LONGEST_VECTOR, "elements");
    Value vector = allocate_vector(row.count);
    for (size_t i = 0; i < row.count; i++)
        vector_items(vector)[i] = FIXNUM(row.bytes[i]);
    return vector;
}
