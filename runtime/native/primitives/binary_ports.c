// Opening binary ports, and reading and writing their bytes.

#include "text/files.h"
#include "text/ports.h"

OPERATION("binary-port?")
bool op_is_binary_port(Value value) { return is_port(value) && as_port(value)->is_binary; }

// Input

static Value open_bytes(Value name, const void *bytes, size_t length) {
    Value string = allocate_string(length);
    memcpy(as_string(string)->narrow, bytes, length);
    return open_memory_input(name, string, BINARY);
}

static const uint8_t *bytes_in_port(const Port *port, Range part) {
    return as_string(port->contents)->narrow + part.start;
}

OPERATION("open-input-bytevector")
Value op_open_input_bytevector(Value bytevector) {
    return open_bytes(make_string("bytevector"), bytevector_bytes(bytevector), bytevector_length(bytevector));
}

OPERATION("open-binary-input-file")
Value op_open_binary_input_file(Value name) {
    Value path = path_of(name);
    Text data = read_whole_file(path);
    return open_bytes(path, data.bytes, data.length);
}

static Value byte_or_end(const Port *port, Range part) {
    return part.start < part.end ? make_fixnum(*bytes_in_port(port, part)) : EOF_OBJECT;
}

OPERATION("read-u8")
Value op_read_byte(Value given) {
    Port *port = chosen_input("read-u8", given, BINARY);
    return byte_or_end(port, take_input(port, 1));
}

OPERATION("peek-u8")
Value op_peek_byte(Value given) {
    Port *port = chosen_input("peek-u8", given, BINARY);
    return byte_or_end(port, peek_input(port, 1));
}

OPERATION("u8-ready?")
bool op_is_byte_ready(Value port) { return is_input_ready(chosen_input("u8-ready?", port, BINARY)); }

OPERATION("read-bytevector")
Value op_read_bytevector(Value count, Value given) {
    Port *port = chosen_input("read-bytevector", given, BINARY);
    Range part = take_input(port, count_to_read(count));
    if (part.start == part.end && count != FIXNUM(0))
        return EOF_OBJECT;
    return make_bytevector(bytes_in_port(port, part), part.end - part.start);
}

// Fill a part of a bytevector as far as the input goes, and return the number of bytes that were read.
OPERATION("read-bytevector!")
Value op_read_into_bytevector(Value target, Value given, Value start, Value end) {
    Range room = checked_range("read-bytevector!", 3, bytevector_length(target), start, end);
    Port *port = chosen_input("read-bytevector!", given, BINARY);
    Range part = take_input(port, room.end - room.start);
    memcpy(bytevector_bytes(target) + room.start, bytes_in_port(port, part), part.end - part.start);
    return part.start < part.end || room.start == room.end ? FIXNUM(part.end - part.start) : EOF_OBJECT;
}

// Output

OPERATION("open-output-bytevector")
Value op_open_output_bytevector(void) { return make_port(MEMORY_OUTPUT, BINARY, make_string("bytevector")); }

ARGUMENT_TYPE("a port from open-output-bytevector")
bool is_bytevector_gatherer(Value value) { return op_is_binary_port(value) && as_port(value)->kind == MEMORY_OUTPUT; }

OPERATION("get-output-bytevector")
Value op_get_output_bytevector(Value port) {
    return make_bytevector(bytevector_bytes(as_port(port)->contents), as_port(port)->length);
}

OPERATION("open-binary-output-file")
Value op_open_binary_output_file(Value name, Value append) {
    return open_file_output(path_of(name), BINARY, append != ABSENT && append != FALSE);
}

OPERATION("write-u8")
Value op_write_byte(Value byte, Value port) {
    port_write(chosen_output("write-u8", port, BINARY), &(char){(char)fixnum_value(byte)}, 1);
    return UNSPECIFIC;
}

OPERATION("write-bytevector")
Value op_write_bytevector(Value bytevector, Value port, Value start, Value end) {
    Range part = checked_range("write-bytevector", 3, bytevector_length(bytevector), start, end);
    const char *bytes = (const char *)bytevector_bytes(bytevector);
    port_write(chosen_output("write-bytevector", port, BINARY), bytes + part.start, part.end - part.start);
    return UNSPECIFIC;
}
