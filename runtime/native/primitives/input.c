// Reading text from ports, and closing them. Every reader takes the current input port unless it is given another.

#include "text/files.h"
#include "text/ports.h"

OPERATION("%check-port")
Value op_check_port(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_port, "a port", NO_FAMILY);
}

OPERATION("open-input-string")
Value op_open_input_string(Value string) {
    return open_memory_input(make_string("string"), substring(string, (Range){0, string_length(string)}), TEXTUAL);
}

OPERATION("open-input-file")
Value op_open_input_file(Value name) {
    Value path = path_of(name);
    Text data = read_whole_file(path);
    return open_memory_input(path, decode_data(data.bytes, data.length), TEXTUAL);
}

OPERATION("read")
Value op_read(Value port) {
    Value datum = read_datum(port);
    return datum == ABSENT ? end_of_input(chosen_input("read", port, TEXTUAL)) : datum;
}

OPERATION("read-from-string")
Value op_read_from_string(Value string) { return op_read(op_open_input_string(string)); }

static Value character_or_end(const Port *port, Range part) {
    return part.start < part.end ? make_char(string_ref(port->contents, part.start)) : EOF_OBJECT;
}

// Whether a port was given, and its next character is there already and needs no checking.
static bool has_plain_character(Value given) {
    return given != ABSENT && as_port(given)->kind == MEMORY_INPUT && !as_port(given)->has_undecoded &&
           as_port(given)->position < as_port(given)->length;
}

OPERATION("read-char")
Value op_read_char(Value given) {
    if (has_plain_character(given))
        return make_char(string_ref(as_port(given)->contents, as_port(given)->position++));
    Port *port = chosen_input("read-char", given, TEXTUAL);
    return character_or_end(port, take_input(port, 1));
}

OPERATION("peek-char")
Value op_peek_char(Value given) {
    if (has_plain_character(given))
        return make_char(string_ref(as_port(given)->contents, as_port(given)->position));
    Port *port = chosen_input("peek-char", given, TEXTUAL);
    return character_or_end(port, peek_input(port, 1));
}

OPERATION("read-line")
Value op_read_line(Value given) {
    Port *port = chosen_input("read-line", given, TEXTUAL);
    Value line = take_line(port);
    return line == ABSENT ? end_of_input(port) : line;
}

OPERATION("read-string")
Value op_read_string(Value count, Value given) {
    Port *port = chosen_input("read-string", given, TEXTUAL);
    Range part = take_input(port, count_to_read(count));
    return part.start < part.end || count == FIXNUM(0) ? substring(port->contents, part) : EOF_OBJECT;
}

OPERATION("char-ready?")
bool op_is_char_ready(Value port) { return is_input_ready(chosen_input("char-ready?", port, TEXTUAL)); }

OPERATION("eof-object")
Value op_eof_object(void) { return EOF_OBJECT; }

// The test also tells `end_of_input` that the program knows that its input has ended.
OPERATION("eof-object?")
bool op_is_eof_object(Value value) {
    if (value == EOF_OBJECT)
        note_end_was_tested();
    return value == EOF_OBJECT;
}

OPERATION("port?")
bool op_is_port(Value value) { return is_port(value); }

OPERATION("textual-port?")
bool op_is_textual_port(Value value) { return is_port(value) && !as_port(value)->is_binary; }

OPERATION("input-port?")
bool op_is_input_port(Value value) { return is_input_port(value); }

OPERATION("output-port?")
bool op_is_output_port(Value value) { return is_output_port(value); }

OPERATION("input-port-open?")
bool op_is_input_port_open(Value port) { return is_open_input_port(port); }

OPERATION("output-port-open?")
bool op_is_output_port_open(Value port) { return is_open_output_port(port); }

OPERATION("close-port close-input-port close-output-port")
Value op_close_port(Value port) {
    close_port(as_port(port));
    return UNSPECIFIC;
}
