// Output ports: their buffers, the files behind them, and the limit on output.

#include "driver.h"
#include "settings.h"
#include "structures/unicode.h"
#include "system_memory.h"
#include "text/files.h"
#include "text/ports.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { FILE_BUFFER_BYTES = 1 << 14 };

// The buffer of a file is not in the heap, so it is written out even if the program drops its port.
struct OutputFile {
    int descriptor;
    size_t start, end;         // the bytes that are waiting. An interrupt may come when only some have been written
    OutputFile *older, *newer; // its neighbours among the open files
    char buffer[FILE_BUFFER_BYTES];
    char *path;
};

OutputFile standard_output, standard_error;
static OutputFile *newest_file;

// Buffers

static bool is_standard_stream(const OutputFile *file) { return file == &standard_output || file == &standard_error; }

static ptrdiff_t write_some(OutputFile *file) {
    const char *bytes = file->buffer + file->start;
    if (!is_standard_stream(file))
        return write(file->descriptor, bytes, file->end - file->start);
    int descriptor = file == &standard_output ? STDOUT_FILENO : STDERR_FILENO;
    ptrdiff_t written = write_standard_stream(descriptor, bytes, file->end - file->start);
    if (written < 0 && errno == EAGAIN) { // another process has made the stream non-blocking
        poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        return 0;
    }
    return written < 0 && errno == EBADF ? (ptrdiff_t)(file->end - file->start)
                                         : written; // it was closed from the start
}

// Write out a buffer. The result is the value of errno if that fails, and otherwise 0.
static int empty_buffer(OutputFile *file) {
    while (file->start < file->end) {
        ptrdiff_t written = write_some(file);
        if (written < 0 && errno != EINTR)
            return errno;
        file->start += written < 0 ? 0 : (size_t)written;
        if (file->start < file->end)
            poll_interrupts();
    }
    file->start = file->end = 0;
    return 0;
}

static void flush_file(OutputFile *file) {
    int problem = empty_buffer(file);
    if (!problem)
        return;
    if (!is_standard_stream(file))
        fail_with(file_error("cannot write", make_string(file->path), problem));
    file->start = file->end = 0;
    if (problem == EPIPE)
        stop_at_closed_pipe();
    fail_with(make_error(FILE_ERROR, KIND_FILE, NIL, "cannot write: %s", strerror(problem)));
}

static void buffer_bytes(OutputFile *file, const char *bytes, size_t length) {
    while (length) {
        if (file->end == FILE_BUFFER_BYTES)
            flush_file(file);
        size_t count = length < FILE_BUFFER_BYTES - file->end ? length : FILE_BUFFER_BYTES - file->end;
        memcpy(file->buffer + file->end, bytes, count);
        file->end += count;
        bytes += count;
        length -= count;
    }
}

// What is written must be UTF-8, so a character that stands for an undecoded byte is replaced.
static void buffer_text(OutputFile *file, const char *bytes, size_t length) {
    size_t start = 0;
    for (size_t position = 0; position < length;) {
        size_t before = position;
        uint32_t each = bytes[position] & 0x80 ? decode_utf8(bytes, length, &position) : (uint32_t)bytes[position++];
        if (UNLIKELY(is_surrogate(each))) {
            const char *replacement = is_standard_stream(file) ? formatted("\\u%x", (unsigned)each) : "?";
            buffer_bytes(file, bytes + start, before - start);
            buffer_bytes(file, replacement, strlen(replacement));
            start = position;
        }
    }
    buffer_bytes(file, bytes + start, length - start);
}

void flush_port(Port *port) {
    if (port->kind != MEMORY_OUTPUT)
        flush_file(port->file);
}

void flush_ports(void) {
    flush_file(&standard_output);
    flush_file(&standard_error);
}

// Files

Value open_file_output(Value path, PortMode mode, bool append) {
    const char *name = system_path(path);
    if (!name)
        fail_with(file_error("cannot write", path, ZERO_IN_PATH));
    before_changing_file(name);
    int descriptor;
    while ((descriptor = open(name, O_WRONLY | O_CREAT | (append ? O_APPEND : O_TRUNC), 0666)) < 0) {
        if (errno != EINTR)
            fail_with(file_error("cannot write", path, errno));
        poll_interrupts();
    }
    Value port = make_port(FILE_OUTPUT, mode, path);
    OutputFile *file = as_port(port)->file = resize_table(NULL, 1, sizeof(OutputFile) + strlen(name) + 1);
    *file = (OutputFile){.descriptor = descriptor, .older = newest_file, .path = strcpy((char *)(file + 1), name)};
    if (newest_file)
        newest_file->newer = file;
    newest_file = file;
    return port;
}

// Close a file and free its buffer. The result is the error of doing so, or #f.
static Value finish_file(OutputFile *file) {
    int problem = empty_buffer(file);
    if (close(file->descriptor) != 0 && !problem)
        problem = errno;
    if (file->older)
        file->older->newer = file->newer;
    *(file->newer ? &file->newer->older : &newest_file) = file->older;
    Value error = problem ? file_error("cannot write", make_string(file->path), problem) : FALSE;
    free(file);
    return error;
}

void close_output_file(OutputFile *file) {
    Value error = finish_file(file);
    if (error != FALSE)
        fail_with(error);
}

void close_files(void) {
    OutputFile *file = newest_file;
    while (file && file->older)
        file = file->older;
    Value first_error = FALSE;
    for (OutputFile *next; file; file = next) {
        next = file->newer;
        Value error = finish_file(file);
        first_error = first_error == FALSE ? error : first_error;
    }
    if (first_error != FALSE)
        fail_with(first_error);
}

// The limit on output

enum { TEXT_ALWAYS_ALLOWED = 10000 }; // characters, for a value that is reported beside the output

static uint64_t characters_written;

static bool limits_output(void) { return settings.max_output != UINT64_MAX; }

// Reporting the error starts with a full allowance.
static _Noreturn void fail_out_of_output(void) {
    characters_written = 0;
    fail_over_limit("stopped after %s character%s of output, the limit set by %s", with_commas(settings.max_output),
                    settings.max_output == 1 ? "" : "s", limit_option("--max-output"));
}

Text text_for_output(void) {
    size_t longest = settings.max_output > TEXT_ALWAYS_ALLOWED ? settings.max_output : TEXT_ALWAYS_ALLOWED;
    return (Text){.enough = limits_output() ? longest : 0};
}

// What is gathered in memory stays in the program, so it does not count as output.
Text text_for_port(const Port *port) { return port->kind == MEMORY_OUTPUT ? (Text){0} : text_for_output(); }

static const char *result_text(Print *print, Value value, size_t *length) {
    Text text = text_for_output();
    print(&text, value);
    if (text.enough && count_characters(text.bytes, text.length) > text.enough)
        fail_out_of_output();
    *length = text.length;
    return text_contents(&text);
}

const char *written_result(Value value, size_t *length) { return result_text(add_written_in_dialect, value, length); }
const char *shown_result(Value value, size_t *length) { return result_text(add_shown, value, length); }

// Writing

static void gather_bytes(Port *port, const char *bytes, size_t length) {
    if (bytevector_length(port->contents) - port->length < length) {
        Value larger = make_bytevector(NULL, 2 * port->length + length + 32);
        memcpy(bytevector_bytes(larger), bytevector_bytes(port->contents), port->length);
        store(&port->contents, larger);
    }
    memcpy(bytevector_bytes(port->contents) + port->length, bytes, length);
    port->length += length;
}

// A terminal gets each line as it ends. Standard error is not buffered, and keeps its place among the other output.
static void put_bytes(Port *port, const char *bytes, size_t length) {
    if (!length)
        return;
    port->at_line_start = bytes[length - 1] == '\n';
    if (port->kind == MEMORY_OUTPUT) {
        gather_bytes(port, bytes, length);
        return;
    }
    if (port->file == &standard_error)
        flush_file(&standard_output);
    (port->is_binary ? buffer_bytes : buffer_text)(port->file, bytes, length);
    bool is_terminal = port->file == &standard_output && settings.output_is_terminal;
    if (port->file == &standard_error || (is_terminal && memchr(bytes, '\n', length)))
        flush_file(port->file);
}

void port_write(Port *port, const char *bytes, size_t length) {
    if (limits_output() && port->kind != MEMORY_OUTPUT) {
        size_t count = port->is_binary ? length : count_characters(bytes, length);
        size_t left = settings.max_output - characters_written;
        if (count > left) {
            put_bytes(port, bytes, port->is_binary ? left : bytes_of_characters(bytes, length, left));
            fail_out_of_output();
        }
        characters_written += count;
    }
    put_bytes(port, bytes, length);
}

void port_fresh_line(Port *port) {
    if (!port->at_line_start)
        port_write(port, "\n", 1);
}
