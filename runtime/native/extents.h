// What a dynamic extent can bind. The extents themselves are in primitives/control.c.

#ifndef SCHEMEC_EXTENTS_H
#define SCHEMEC_EXTENTS_H

#include "procedures.h"

ARGUMENT_TYPE("a dynamic extent")
static inline bool is_extent(Value value) { return has_type(value, TYPE_EXTENT); }

// The library keeps settings of its own under symbols.
ARGUMENT_TYPE("a parameter or a symbol")
static inline bool is_binding_key(Value value) { return is_procedure(value) || is_symbol(value); }

// The run-time system's own keys. They are numbers, so that no program can bind them to values of the wrong type.
#define ARRIVAL_KEY FIXNUM(0) // the thunk of `within-continuation`
#define WORKING_DIRECTORY_KEY FIXNUM(1)
#define FILE_BEING_LOADED_KEY FIXNUM(2)

#endif
