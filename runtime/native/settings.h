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
    bool sandbox;
    const char *seed; // in decimal, or NULL
    Discipline discipline;
    uint64_t max_stack;
    uint64_t max_steps;  // UINT64_MAX for no limit
    uint64_t max_output; // in characters, or UINT64_MAX
    double max_seconds;  // 0 for no limit
    double max_memory;   // in megabytes, or 0
    bool stress_collector; // collect at the first safe point after every allocation
    int argument_count;    // the program's command line
    char **arguments;
} Settings;

extern Settings settings;

#endif
