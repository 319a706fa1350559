// A target for libFuzzer: the C reader, on any bytes as a file. Whatever it reads must be printable in every way, and
// must be written the same after it has been written and read again. native_reader.py builds and runs this.

#include "driver.h"
#include "machine.h"
#include "settings.h"
#include "text/files.h"
#include "text/ports.h"

#include <stdio.h>
#include <stdlib.h>

// Scratch memory is part of the heap, where AddressSanitizer cannot see its bounds. So the code in text/ is compiled to
// call these two in place of `scratch` and `grow_scratch`.

typedef struct Block {
    struct Block *next;
    _Alignas(16) char bytes[];
} Block;

static Block *blocks;

void *checked_scratch(size_t bytes) {
    Block *block = malloc(sizeof(Block) + bytes);
    block->next = blocks;
    blocks = block;
    return block->bytes;
}

void *checked_grow_scratch(const void *old, size_t old_bytes, size_t new_bytes) {
    void *grown = checked_scratch(new_bytes);
    return old_bytes ? memcpy(grown, old, old_bytes) : grown;
}

static void free_blocks(void) {
    for (Block *next; blocks; blocks = next) {
        next = blocks->next;
        free(blocks);
    }
}

static void check_printers(void *argument) {
    Value datum = *(Value *)argument;
    Text first = {0}, second = {0}, others = {.enough = 1000};
    add_written_with_sharing(&first, datum);
    add_written_with_sharing(&second, car(read_all_data(first.bytes, first.length)));
    if (first.length != second.length || memcmp(first.bytes, second.bytes, first.length) != 0) {
        fprintf(stderr, "%s was read back as %s\n", text_contents(&first), text_contents(&second));
        abort();
    }
    brief(datum);
    add_pretty(&others, datum);
    others.length = 0;
    settings.dialect = (Dialect){.is_racket = true, .prints_expressions = true};
    add_shown(&others, datum);
    settings.dialect = (Dialect){0};
}

typedef struct {
    Value port, datum;
} Reading;

static void read_one(void *argument) {
    Reading *reading = argument;
    reading->datum = read_datum(reading->port);
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
    (void)count, (void)arguments;
    return start_runtime().ending != FINISHED;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Value text = decode_data((const char *)bytes, length);
    Reading reading = {open_memory_input(make_string("data"), text, TEXTUAL), FALSE};
    while (reading.datum != ABSENT) {
        size_t before = as_port(reading.port)->position;
        Outcome outcome = run_guarded(read_one, &reading);
        if (outcome.ending == FAILED && as_port(reading.port)->position <= before)
            abort(); // a program that went on after the error would never finish
        if (outcome.ending == FINISHED && reading.datum != ABSENT &&
            run_guarded(check_printers, &reading.datum).ending != FINISHED)
            abort();
    }
    free_blocks();
    if (heap.free > heap.limit)
        safe_point();
    return 0;
}
