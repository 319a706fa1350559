// Input ports, and the console behind one of them. That is read a line at a time, and only when needed, so that a
// program can be interactive.

#include "driver.h"
#include "settings.h"
#include "structures/unicode.h"
#include "system_memory.h"
#include "text/files.h"
#include "text/ports.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

Value open_memory_input(Value name, Value string, PortMode mode) {
    Port *port = as_port(make_port(MEMORY_INPUT, mode, name));
    port->contents = string;
    port->length = string_length(string);
    for (size_t i = 0; !is_narrow(string) && !port->has_undecoded && i < port->length; i++)
        port->has_undecoded = is_surrogate(string_ref(string, i));
    return object_value(port);
}

// The console

enum { REPLACEMENT_CHARACTER = 0xFFFD };

// The bytes from `start` to `end` have been read from standard input, and have not yet been given to the port.
static struct {
    char bytes[1 << 16];
    size_t start, end;
} arrived;

// Wait for more bytes, and return whether any came. The program's prompt must be seen first.
static bool await_console_bytes(void) {
    flush_ports();
    memmove(arrived.bytes, arrived.bytes + arrived.start, arrived.end - arrived.start);
    arrived.end -= arrived.start;
    arrived.start = 0;
    for (;;) {
        poll_interrupts();
        ptrdiff_t count = read_standard_input(arrived.bytes + arrived.end, sizeof arrived.bytes - arrived.end);
        if (count >= 0) {
            arrived.end += (size_t)count;
            return count > 0;
        }
        if (errno == EBADF) // a closed stream is an empty one
            return false;
        if (errno == EAGAIN) // another process has made the stream non-blocking
            poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            fail_with(file_error("cannot read", make_string("standard input"), errno));
    }
}

// How many of the bytes that have arrived could be the start of one character's encoding. It is at least 1.
static size_t valid_prefix_length(void) {
    const char *bytes = arrived.bytes + arrived.start;
    size_t length = 1;
    for (; length < LONGEST_ENCODING - 1 && arrived.start + length < arrived.end; length++) {
        char completed[LONGEST_ENCODING];
        size_t end = 0;
        memset(completed, 0x80, sizeof completed);
        decode_utf8(memcpy(completed, bytes, length + 1), sizeof completed, &end);
        if (end <= length)
            break;
    }
    return length;
}

// The next character of standard input, given that a byte has arrived. What is not UTF-8 is replaced.
static uint32_t next_console_character(void) {
    for (;;) {
        size_t end = arrived.start;
        uint32_t character = decode_utf8(arrived.bytes, arrived.end, &end);
        if (!is_surrogate(character)) {
            arrived.start = end;
            return character;
        }
        size_t length = valid_prefix_length();
        if (arrived.start + length < arrived.end || !await_console_bytes()) {
            arrived.start += length;
            return REPLACEMENT_CHARACTER;
        }
    }
}

static void append_input(Port *port, uint32_t character) {
    if (port->length == string_length(port->contents)) {
        Value larger = allocate_string(2 * port->length + 256);
        memset(as_string(larger)->narrow, 0, string_length(larger));
        for (size_t i = 0; i < port->length; i++)
            string_set(larger, i, string_ref(port->contents, i));
        store(&port->contents, larger);
    }
    string_set(port->contents, port->length++, character);
}

// Fetch a line, or without `waits` as much of one as has come already.
static bool fetch_line(Port *port, bool waits) {
    size_t before = port->length;
    for (uint32_t last = 0; last != '\n'; append_input(port, last = next_console_character()))
        if (arrived.start == arrived.end && !((waits || is_standard_input_ready()) && await_console_bytes()))
            break;
    if (port->length == before)
        return false;
    port->origin = port->position;
    forget_ends_of_input();
    return true;
}

bool fetch_input(Port *port) { return port->kind == CONSOLE_INPUT && fetch_line(port, true); }

void drop_read_input(Port *port) {
    size_t dropped = port->origin;
    if (dropped <= port->length / 2) // so that the time to move the rest is never more than the time to fetch these
        return;
    for (size_t i = dropped; i < port->length; i++)
        string_set(port->contents, i - dropped, string_ref(port->contents, i));
    port->length -= dropped;
    port->position -= dropped;
    port->origin = 0;
}

bool is_input_ready(Port *port) {
    if (port->kind != CONSOLE_INPUT || port->position < port->length)
        return true;
    flush_ports();
    if (isatty(STDIN_FILENO)) // fetching would use up a Ctrl-D
        return arrived.start < arrived.end || is_standard_input_ready();
    return fetch_line(port, false) || is_standard_input_ready();
}

// Taking characters

Range peek_input(Port *port, size_t count) {
    while (port->length - port->position < count && fetch_input(port))
        continue;
    Range part = {port->position, port->length - port->position < count ? port->length : port->position + count};
    refuse_undecoded(port, part);
    return part;
}

Range take_input(Port *port, size_t count) {
    Range part = peek_input(port, count);
    port->position = part.end;
    return part;
}

static bool has_input_at(Port *port, size_t position) { return position < port->length || fetch_input(port); }

// A line ends with LF, CRLF or CR.
Value take_line(Port *port) {
    size_t end = port->position;
    uint32_t last = 0;
    while (last != '\n' && last != '\r' && has_input_at(port, end))
        last = string_ref(port->contents, end++);
    if (end == port->position)
        return ABSENT;
    Range line = {port->position, end - (last == '\n' || last == '\r')};
    end += last == '\r' && has_input_at(port, end) && string_ref(port->contents, end) == '\n';
    take_input(port, end - port->position);
    return substring(port->contents, line);
}

// Places

size_t line_at(const Port *port, size_t position) {
    size_t line = 1;
    for (size_t i = port->origin; i < position; i++)
        line += string_ref(port->contents, i) == '\n';
    return line;
}

size_t column_at(const Port *port, size_t position) {
    size_t start = position;
    while (start > port->origin && string_ref(port->contents, start - 1) != '\n')
        start--;
    return position - start + 1;
}

const char *place_in_port(const Port *port, size_t position) {
    return formatted("%s:%zu:%zu", port_name(port), line_at(port, position), column_at(port, position));
}

void refuse_undecoded(Port *port, Range part) {
    for (size_t i = part.start; port->has_undecoded && i < part.end; i++) {
        uint32_t each = string_ref(port->contents, i);
        if (is_surrogate(each)) {
            port->position = part.end;
            Value error = make_error(FILE_ERROR, KIND_FILE, NIL, "cannot read %s: byte 0x%02X is not UTF-8",
                                     place_in_port(port, i), (unsigned)each & 0xFF);
            add_hint(error, "save the file as UTF-8, or read its bytes through open-binary-input-file");
            fail_with(error);
        }
    }
}

// The end of the input
//
// The book's driver loops never test for the end, because MIT Scheme exits there. So the run ends quietly when one call
// gets the end for a second time, and `eof-object?` has not been asked about it in between.

enum { MOST_ENDS_READ = 10000 }; // how often in a row even a program that tests for the end may read it

const char ended_input_hint[] =
    "read gives #!eof once the input has ended: a driver loop should stop when (eof-object? input) is true";

static size_t ends_read;          // how often in a row the program has been given the end
static SiteNumber *untested_ends; // the calls that got it since `eof-object?` last saw it
static size_t untested_count;

void note_end_was_tested(void) { untested_count = 0; }
void forget_ends_of_input(void) { ends_read = untested_count = 0; }

Value end_of_input(const Port *port) {
    if (port->kind != CONSOLE_INPUT)
        return EOF_OBJECT;
    for (size_t i = 0; i < untested_count; i++)
        if (are_at_one_place(untested_ends[i], machine.site))
            exit_program(0);
    untested_ends = resize_table(untested_ends, untested_count + 1, sizeof *untested_ends);
    untested_ends[untested_count++] = machine.site;
    if (++ends_read > MOST_ENDS_READ) {
        Value error = make_error(LIMIT_ERROR, KIND_LIMIT, NIL, "the input has ended, but the program goes on reading");
        add_hint(error, "%s", ended_input_hint);
        fail_with(error);
    }
    return EOF_OBJECT;
}
