// The driver, which runs top-level forms, calls the program's handlers, and says how each form ended.

#ifndef SCHEMEC_DRIVER_H
#define SCHEMEC_DRIVER_H

#include "image.h"

typedef struct {
    uint64_t pushes, max_depth, instructions;
} Counts;

typedef enum {
    FINISHED,
    FAILED,
    EXITED,
    INTERRUPTED,
    END_OF_INPUT, // a machine has read past the end of its input, which is the normal way for its loop to end
    CLOSED_PIPE,  // nothing is reading the output any more, which is no error
} Ending;

// A call that was waiting for its value when an error happened. In a recursion it is waiting many times over.
typedef struct {
    const char *file;
    uint32_t line, column;
    const char *excerpt;
    const char *procedure; // the innermost named one in whose text the call stands, or NULL
    uint64_t times;
} Caller;

// What it points to lasts until the machine next runs.
typedef struct {
    Ending ending;
    int status;  // the exit status that goes with the ending
    Value value; // the contents of `val`, which may be UNSET. If it FAILED, the error, with its site and all its hints
    Counts counts;
    const Caller *callers;
    size_t caller_count;
} Outcome;

// Set up the heap, the stack, the signals and the ports, and load the image. `settings` must be filled in already.
Outcome start_runtime(void);

// Set the machine at the start of a form: an empty stack, counts of 0, its site, `env`, `continue` and `exp`.
void prepare_form(const Form *form);

// Run the form that has been prepared. However it ends, another may be run afterwards.
Outcome run_form(const Form *form);

// Call a function that may fail, as printing a value may, while the machine is not running.
Outcome run_guarded(void (*function)(void *), void *argument);

// The text of an error as Python's `str(error)` gives it, in scratch memory, with no line break at its end.
const char *error_report(const Outcome *outcome);

// Whether any call of `load` in the image has yet to run.
bool has_files_to_load(void);

// FILE:LINE:COLUMN, in scratch memory.
const char *site_text(SiteNumber site);

// Whether two sites start at the same place in the source, or are both nowhere.
bool are_at_one_place(SiteNumber one, SiteNumber other);

// The name of a kind of error in JSON.
const char *kind_name(ErrorKind kind);

_Noreturn void stop_at_closed_pipe(void);
_Noreturn void stop_at_interrupt(void);

// Start to listen for Ctrl-C, and start the clock for --max-seconds.
void start_interrupts(void);

#endif
