// The settings of a run. They are filled in before the image is loaded.

#ifndef SCHEMEC_SETTINGS_H
#define SCHEMEC_SETTINGS_H

#include "value.h"

// As in runtime/data/dialects.py.
typedef struct {
    bool is_racket, prints_values, prints_expressions, has_mutable_lists, has_racket_names;
} Dialect;

typedef enum { SHARED_STACK, CHECKED_STACK, PER_REGISTER_STACK } Discipline;

typedef struct {
    Dialect dialect; // that of the form which is running
    bool fold_case;
    const char *seed; // in decimal, or NULL
    Discipline discipline;

    uint64_t max_stack;
    uint64_t max_steps;                  // UINT64_MAX for no limit
    uint64_t max_output;                 // in characters, or UINT64_MAX
    double max_seconds;                  // 0 for no limit
    double max_memory;                   // in megabytes, or 0
    bool gave_max_steps, gave_max_stack; // whether these limits are the user's own, so that a message may name them
    bool in_python;                      // whether a message names a setting as max_steps, and not as --max-steps

    // The files that a sandboxed program may read, as in runtime/text/sandbox.py. Both lists end with NULL, and have
    // absolute paths. One of the `provided` files may also be asked for by its base name.
    bool sandbox;
    const char *const *readable;
    const char *const *provided;

    bool takes_over; // whether this run repeats one that began on the fast engine, in order to go on in its place
    bool output_is_terminal;
    bool stress_collector; // collect at the first safe point after every allocation
    int argument_count;    // the program's command line
    char **arguments;
} Settings;

extern Settings settings;

// The program's standard streams. These behave as `read` on descriptor 0 and `write` on descriptor 1 or 2 do, but under
// `--engine native` they go through the toolchain.
ptrdiff_t read_standard_input(char *bytes, size_t size);
ptrdiff_t write_standard_stream(int descriptor, const char *bytes, size_t length);
bool is_standard_input_ready(void); // whether a read would not have to wait

// A run that takes over from the fast engine must see what that has seen, and must not do again what it has done. So it
// goes through the toolchain for all that follows. In any other run these functions ask nothing.

typedef enum { PROCESSOR_CLOCK, MONOTONIC_CLOCK, CALENDAR_CLOCK } Clock; // as in primitives/system.py

int64_t nanoseconds_on(Clock clock);
void before_changing_file(const char *path);
void before_reading_file(const char *path);

// Call this before doing anything in another way than the fast engine does. It returns if the run cannot go back there.
void prefer_fast_engine(void);

// At a safe point, tell the toolchain how far the run has got, if it has asked.
void report_progress(void);

#endif
