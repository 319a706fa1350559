// Running top-level forms and printing their results, as toolchain/linker/running.py does.

#ifndef SCHEMEC_TOP_LEVEL_H
#define SCHEMEC_TOP_LEVEL_H

#include "driver.h"
#include "launch.h"

// Run one of the image's forms, and print its value in the ways that `printing` gives.
Outcome run_top_level(size_t index, unsigned printing);

// Call a function that may fail, after a run. If it does, that is how the run has ended, but the counts stay.
Outcome followed_by(Outcome outcome, void (*function)(void *), void *argument);

// `flush_ports`, in the shape that `run_guarded` takes.
void flush_console(void *nothing);

// Write out what is buffered, and close the program's files. A failure to do so does not hide an earlier error.
Outcome with_files_closed(Outcome outcome);

// The registers that --set gives values to (inputs.c)

// Whether the image begins with a machine or a listing, so that it takes --set.
bool takes_inputs(void);

// Read and remember a REG=DATUM. It fails if that is malformed.
void add_input(void *assignment);

void set_inputs(void);

// Take the settings from the command line, and then run forms as the toolchain asks (engine.c).
int serve_toolchain(int count, char **arguments);

#endif
