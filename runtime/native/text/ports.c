// What all ports have in common, the standard ports, and the current ones.

#include "text/ports.h"
#include "procedures.h"
#include "settings.h"

Value make_port(PortKind kind, PortMode mode, Value name) {
    Port *port = NEW(Port, TYPE_PORT, 2);
    *port = (Port){.header = port->header,
                   .name = name,
                   .contents = kind == MEMORY_OUTPUT ? make_bytevector(NULL, 0) : allocate_string(0),
                   .kind = kind,
                   .is_binary = mode == BINARY,
                   .is_open = true,
                   .fold_case = settings.fold_case,
                   .at_line_start = true};
    return object_value(port);
}

// The console belongs to the host, so it stays open.
void close_port(Port *port) {
    if (port->kind == CONSOLE_OUTPUT)
        flush_port(port);
    if (port->kind == CONSOLE_OUTPUT || port->kind == CONSOLE_INPUT || !port->is_open)
        return;
    port->is_open = false;
    if (port->kind == FILE_OUTPUT)
        close_output_file(port->file);
}

// The standard ports

typedef struct {
    Value parameter, port;
} StandardPort;

static StandardPort console_input, console_output, console_errors;

static void open_standard_port(StandardPort *standard, const char *parameter, const char *name, OutputFile *file) {
    standard->parameter = intern(parameter);
    standard->port = make_port(file ? CONSOLE_OUTPUT : CONSOLE_INPUT, TEXTUAL, make_string(name));
    as_port(standard->port)->file = file;
    add_root(&standard->port);
}

void open_ports(void) {
    if (console_input.port) // a constant of the image has needed them already
        return;
    open_standard_port(&console_input, "current-input-port", "console", NULL);
    open_standard_port(&console_output, "current-output-port", "console", &standard_output);
    open_standard_port(&console_errors, "current-error-port", "errors", &standard_error);
}

void console_write(const char *bytes, size_t length) { port_write(as_port(console_output.port), bytes, length); }
void console_fresh_line(void) { port_fresh_line(as_port(console_output.port)); }

// The current ports

OPERATION("current-input-port")
Value op_current_input_port(void) { return parameter_binding(console_input.parameter, console_input.port); }

OPERATION("current-output-port")
Value op_current_output_port(void) { return parameter_binding(console_output.parameter, console_output.port); }

OPERATION("current-error-port")
Value op_current_error_port(void) { return parameter_binding(console_errors.parameter, console_errors.port); }

void fail_current_port(const char *name, const char *expected, Value port, const char *direction) {
    fail(KIND_OTHER, NIL, "%s: the current %s port must be an open %s%s port, but it is %s", name, direction, expected,
         direction, brief(port));
}

static const char *const mode_adjectives[] = {[TEXTUAL] = "textual ", [BINARY] = "binary "};

Port *chosen_input(const char *name, Value port, PortMode mode) {
    Value chosen = port == ABSENT ? op_current_input_port() : port;
    if (!(mode == BINARY ? is_binary_source(chosen) : is_textual_source(chosen)))
        fail_current_port(name, mode_adjectives[mode], chosen, "input");
    drop_read_input(as_port(chosen));
    return as_port(chosen);
}

Port *chosen_output(const char *name, Value port, PortMode mode) {
    Value chosen = port == ABSENT ? op_current_output_port() : port;
    if (!(mode == BINARY ? is_binary_sink(chosen) : is_textual_sink(chosen)))
        fail_current_port(name, mode_adjectives[mode], chosen, "output");
    return as_port(chosen);
}

void output_write(const char *bytes, size_t length) {
    port_write(chosen_output("newline", ABSENT, TEXTUAL), bytes, length);
}

void output_fresh_line(void) { port_fresh_line(chosen_output("fresh-line", ABSENT, TEXTUAL)); }
