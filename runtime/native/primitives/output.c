// Writing text to ports. Every procedure here takes the current output port unless it is given another.

#include "structures/unicode.h"
#include "text/ports.h"

static Value print_to_port(const char *name, Print *print, Value value, const char *ending, Value given) {
    Port *port = chosen_output(name, given, TEXTUAL);
    Text text = text_for_port(port);
    print(&text, value);
    add_text(&text, ending);
    port_write(port, text.bytes, text.length);
    return UNSPECIFIC;
}

static Value print_to_string(Print *print, Value value) {
    Text text = {0};
    print(&text, value);
    return text_to_string(&text);
}

OPERATION("display")
Value op_display(Value value, Value port) {
    return print_to_port("display", add_displayed_in_dialect, value, "", port);
}

OPERATION("write")
Value op_write(Value value, Value port) { return print_to_port("write", add_written_in_dialect, value, "", port); }

OPERATION("write-shared")
Value op_write_shared(Value value, Value port) {
    return print_to_port("write-shared", add_written_with_sharing, value, "", port);
}

OPERATION("write-simple")
Value op_write_simple(Value value, Value port) {
    return print_to_port("write-simple", add_written_simply, value, "", port);
}

OPERATION("write-line")
Value op_write_line(Value value, Value port) {
    return print_to_port("write-line", add_written_in_dialect, value, "\n", port);
}

OPERATION("displayln")
Value op_displayln(Value value, Value port) {
    return print_to_port("displayln", add_displayed_in_dialect, value, "\n", port);
}

OPERATION("pp")
Value op_pp(Value value, Value port) { return print_to_port("pp", add_pretty, value, "\n", port); }

OPERATION("%print-values")
Value op_print_values(Value result) { return print_to_port("print", add_value_lines, result, "", ABSENT); }

OPERATION("newline")
Value op_newline(Value port) {
    port_write(chosen_output("newline", port, TEXTUAL), "\n", 1);
    return UNSPECIFIC;
}

OPERATION("fresh-line")
Value op_fresh_line(Value port) {
    port_fresh_line(chosen_output("fresh-line", port, TEXTUAL));
    return UNSPECIFIC;
}

OPERATION("write-char")
Value op_write_char(Value character, Value port) {
    char bytes[LONGEST_ENCODING];
    size_t length = encode_utf8(char_value(character), bytes);
    port_write(chosen_output("write-char", port, TEXTUAL), bytes, length);
    return UNSPECIFIC;
}

OPERATION("write-string")
Value op_write_string(Value string, Value port, Value start, Value end) {
    Text text = {0};
    add_substring(&text, string, checked_range("write-string", 3, string_length(string), start, end));
    port_write(chosen_output("write-string", port, TEXTUAL), text.bytes, text.length);
    return UNSPECIFIC;
}

OPERATION("flush-output-port flush-output")
Value op_flush_output_port(Value port) {
    Value chosen = port == ABSENT ? op_current_output_port() : port;
    if (!is_open_output_port(chosen))
        fail_current_port("flush-output-port", "", chosen, "output");
    flush_port(as_port(chosen));
    return UNSPECIFIC;
}

OPERATION("open-output-string")
Value op_open_output_string(void) { return make_port(MEMORY_OUTPUT, TEXTUAL, make_string("string")); }

ARGUMENT_TYPE("a port from open-output-string")
bool is_string_gatherer(Value value) {
    return is_port(value) && as_port(value)->kind == MEMORY_OUTPUT && !as_port(value)->is_binary;
}

OPERATION("get-output-string")
Value op_get_output_string(Value port) {
    return string_from_utf8((const char *)bytevector_bytes(as_port(port)->contents), as_port(port)->length);
}

OPERATION("write-to-string")
Value op_write_to_string(Value value) { return print_to_string(add_written, value); }

OPERATION("%shown")
Value op_shown(Value value) { return print_to_string(add_shown, value); }

OPERATION("open-output-file")
Value op_open_output_file(Value name, Value append) {
    return open_file_output(path_of(name), TEXTUAL, append != ABSENT && append != FALSE);
}
