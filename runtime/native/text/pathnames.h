// MIT Scheme's pathnames: the name of a file, taken apart. `lib/queue.scm` has the directory `lib/`, the name `queue`
// and the type `scm`.

#ifndef SCHEMEC_PATHNAMES_H
#define SCHEMEC_PATHNAMES_H

#include "structures.h"

// Each field is a string that no program can get hold of. A missing part is empty.
typedef struct {
    Header header;
    Value text; // all the parts together. `equal?` compares this
    Value directory, name, type;
} Pathname;

static inline bool is_pathname(Value value) { return has_type(value, TYPE_PATHNAME); }
static inline const Pathname *as_pathname(Value pathname) { return object_of(pathname); }

ARGUMENT_TYPE("a string or a pathname")
static inline bool is_file_name(Value value) { return is_string(value) || is_pathname(value); }

static inline Value file_name_text(Value name) { return is_string(name) ? name : as_pathname(name)->text; }

// The pathname that a string stands for. A pathname stands for itself.
Value to_pathname(Value name);

Value op_pathname_as_directory(Value name);

#endif
