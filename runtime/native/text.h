// Printing, reading and ports.

#ifndef SCHEMEC_TEXT_H
#define SCHEMEC_TEXT_H

#include "operations.h"

// UTF-8 text that grows, in scratch memory. It starts as {0}.
typedef struct {
    char *bytes;
    size_t length, capacity;
} Text;

void add_bytes(Text *text, const char *bytes, size_t length);
static inline void add_text(Text *text, const char *more) { add_bytes(text, more, strlen(more)); }
const char *text_contents(Text *text); // with a zero byte after it

// The printers of runtime/text/printer.py. Each result is scratch memory.
void add_written(Text *text, Value value);
void add_displayed(Text *text, Value value);
const char *brief(Value value);
const char *brief_within(Value value, size_t limit);

// The program's standard output, whatever the current port is.
void console_write(const char *bytes, size_t length);
void console_fresh_line(void);

// The current output port.
void output_write(const char *bytes, size_t length);
void output_fresh_line(void);

// Set up the standard ports, once the heap is ready.
void open_ports(void);

// Write out what every port has buffered. The driver calls this however the run ends.
void flush_ports(void);

#endif
