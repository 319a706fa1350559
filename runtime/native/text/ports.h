// Ports, over the console, strings, bytevectors and files.
//
// An input port holds all the text that has arrived so far, as a string. In a binary one, each character is a byte. An
// output port is given UTF-8 or plain bytes, and either gathers them in the heap or passes them on to a file.

#ifndef SCHEMEC_PORTS_H
#define SCHEMEC_PORTS_H

#include "structures.h"
#include "text.h"

typedef enum {
    MEMORY_INPUT, // from a string, a bytevector, or a file, which is read when it is opened
    CONSOLE_INPUT,
    MEMORY_OUTPUT,
    CONSOLE_OUTPUT,
    FILE_OUTPUT,
} PortKind;

typedef struct OutputFile OutputFile;

typedef struct {
    Header header;
    Value name;     // a string
    Value contents; // an input port's string, or the bytevector that a port gathers. Either may have room to spare
    PortKind kind;
    bool is_binary, is_open;
    size_t length; // how much of the contents is in use

    // For input
    size_t position;
    size_t origin;      // the place that messages call line 1, column 1
    bool fold_case;     // a #!fold-case or #!no-fold-case changes this
    bool has_undecoded; // whether any character stands for a byte that is not UTF-8

    // For output
    bool at_line_start;
    OutputFile *file;
} Port;

static inline Port *as_port(Value port) { return object_of(port); }
static inline const char *port_name(const Port *port) { return string_to_utf8(port->name, NULL); }

ARGUMENT_TYPE("a port")
static inline bool is_port(Value value) { return has_type(value, TYPE_PORT); }

ARGUMENT_TYPE("an input port")
static inline bool is_input_port(Value value) { return is_port(value) && as_port(value)->kind <= CONSOLE_INPUT; }

ARGUMENT_TYPE("an output port")
static inline bool is_output_port(Value value) { return is_port(value) && as_port(value)->kind > CONSOLE_INPUT; }

static inline bool is_open_input_port(Value value) { return is_input_port(value) && as_port(value)->is_open; }

ARGUMENT_TYPE("an open output port")
static inline bool is_open_output_port(Value value) { return is_output_port(value) && as_port(value)->is_open; }

ARGUMENT_TYPE("an open textual input port")
static inline bool is_textual_source(Value value) { return is_open_input_port(value) && !as_port(value)->is_binary; }

ARGUMENT_TYPE("an open binary input port")
static inline bool is_binary_source(Value value) { return is_open_input_port(value) && as_port(value)->is_binary; }

ARGUMENT_TYPE("an open textual output port")
static inline bool is_textual_sink(Value value) { return is_open_output_port(value) && !as_port(value)->is_binary; }

ARGUMENT_TYPE("an open binary output port")
static inline bool is_binary_sink(Value value) { return is_open_output_port(value) && as_port(value)->is_binary; }

typedef enum { TEXTUAL, BINARY } PortMode;

// ports.c

Value make_port(PortKind kind, PortMode mode, Value name);
void close_port(Port *port);

Value op_current_input_port(void);
Value op_current_output_port(void);

// The port that a primitive was given, or if that is ABSENT the current one, which must be suitable too.
Port *chosen_input(const char *name, Value port, PortMode mode);
Port *chosen_output(const char *name, Value port, PortMode mode);
COLD _Noreturn void fail_current_port(const char *name, const char *expected, Value port, const char *direction);

// output_ports.c

extern OutputFile standard_output, standard_error;

Value open_file_output(Value path, PortMode mode, bool append);
void close_output_file(OutputFile *file);

// An empty text for what is to be written to a port. See `text_for_output`.
Text text_for_port(const Port *port);

// Write as much as the limit on output allows, and stop the run if that is not all of it.
void port_write(Port *port, const char *bytes, size_t length);
void port_fresh_line(Port *port);
void flush_port(Port *port);

// input_ports.c

// The port keeps the string, so nothing else may change it.
Value open_memory_input(Value name, Value string, PortMode mode);

// Wait for another line of the console, and return whether any came. Other ports have no more to come.
bool fetch_input(Port *port);

// Drop the lines of the console that have been read. This changes the port's positions.
void drop_read_input(Port *port);

// Whether a character, or the end, can be read without waiting.
bool is_input_ready(Port *port);

// The places in the contents of the next `count` characters, or of as many as there are.
Range peek_input(Port *port, size_t count);
Range take_input(Port *port, size_t count);

// The `count` for an exact integer that is not negative. No port holds as many characters as a bignum asks for.
static inline size_t count_to_read(Value count) { return is_fixnum(count) ? (size_t)fixnum_value(count) : SIZE_MAX; }

// The rest of the line, or ABSENT at the end of the input.
Value take_line(Port *port);

// The end-of-file object, unless it is time to stop a loop that would read the end of standard input for ever.
Value end_of_input(const Port *port);
void note_end_was_tested(void);

// The line and the column of a place in the contents, which count from 1.
size_t line_at(const Port *port, size_t position);
size_t column_at(const Port *port, size_t position);
const char *place_in_port(const Port *port, size_t position); // NAME:LINE:COLUMN

// Fail if part of the contents has a byte that could not be decoded. Reading goes on after that part.
void refuse_undecoded(Port *port, Range part);

#endif
