// Printing, reading and ports, as the rest of the run-time system sees them. The code is in the folder text/.

#ifndef SCHEMEC_TEXT_H
#define SCHEMEC_TEXT_H

#include "operations.h"

// Text

// UTF-8 text that grows, in scratch memory. It starts as {0}.
typedef struct {
    char *bytes;
    size_t length, capacity;
    size_t enough; // if this is not 0, a printer may stop once the text has more characters than this
} Text;

void add_bytes(Text *text, const char *bytes, size_t length);
static inline void add_text(Text *text, const char *more) { add_bytes(text, more, strlen(more)); }
void add_character(Text *text, uint32_t code_point);
void add_spaces(Text *text, size_t count);
void add_string(Text *text, Value string);
void add_substring(Text *text, Value string, Range part);

const char *text_contents(Text *text); // with a zero byte after it
Value text_to_string(const Text *text);

// The number of characters in some UTF-8, and the number of bytes that its first `count` characters take.
size_t count_characters(const char *bytes, size_t length);
size_t bytes_of_characters(const char *bytes, size_t length, size_t count);

// An array in scratch memory that has `count` items of some size, moved if need be so that it has room for one more.
static inline void *room_for_another(void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = 2 * count + 4;
    return grow_scratch(items, count * size, *capacity * size);
}

// Printers

typedef void Print(Text *text, Value value);

// MIT Scheme's, as in runtime/text/printer.py and pretty.py.
Print add_written, add_displayed, add_written_with_sharing, add_written_simply, add_pretty;

// As `write`, but cut with ... to at most `limit` characters, or 80. The time does not depend on the value's size.
const char *brief(Value value);
const char *brief_within(Value value, size_t limit);

// Those of the dialect that is running. A value is shown as the dialect's prompt shows it.
Print add_written_in_dialect, add_displayed_in_dialect, add_shown;

// What Racket prints for a top-level expression: a line for each of its values that is not void.
Print add_value_lines;

// The message of Racket's `error`.
void add_racket_error_message(Text *text, Value reason, Arguments irritants);

// The limit on output

// An empty text that a printer will cut short once it is clear that --max-output forbids it. The text of a structure
// with shared parts can be exponentially longer than the structure.
Text text_for_output(void);

// The text of a value that is reported and not printed. It uses up no output, but may be no longer than the limit.
const char *written_result(Value value, size_t *length);
const char *shown_result(Value value, size_t *length);

// Reading

// A list of all the data in a text.
Value read_all_data(const char *text, size_t length);

// The next datum from a port, or from the current input port if `port` is ABSENT. It is ABSENT if there is no more.
Value read_datum(Value port);

extern const char ended_input_hint[];

// Ports

// The program's standard output, whatever the current port is.
void console_write(const char *bytes, size_t length);
void console_fresh_line(void);

// The current output port.
void output_write(const char *bytes, size_t length);
void output_fresh_line(void);

// Set up the standard ports, once the heap is ready.
void open_ports(void);

// The driver calls these two before each top-level form.
void forget_ends_of_input(void);
void note_running_form(SiteNumber site);

// Write out what the console has buffered, and close the files that the program left open. These must be called however
// the run ends. They may fail, but `close_files` does so only after it has closed all the files.
void flush_ports(void);
void close_files(void);

// The path that a program means by a string or a pathname, as a string. It starts from the program's working directory.
Value path_of(Value name);

#endif
