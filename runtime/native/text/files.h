// Reading files, and the errors of the file system. A path is a Scheme string.

#ifndef SCHEMEC_FILES_H
#define SCHEMEC_FILES_H

#include "structures.h"
#include "text.h"

// A path as the system wants it. If it has a zero character, which would cut it short, the result is NULL.
const char *system_path(Value path);

// The type and the permissions of a file, as `stat` gives them. It is 0 if there is no such file, or `path` is NULL.
unsigned file_mode(const char *path);

// A path that starts from a directory, unless it is absolute or the directory is empty.
Value joined_path(Value directory, Value path);

// An absolute path with no `.`, `..` or doubled slash in it. This looks only at the path's text.
Value absolute_path(Value path);

// The error "ACTION PATH: REASON". `problem` is a value of errno, or ZERO_IN_PATH.
enum { ZERO_IN_PATH = -1 };
Value file_error(const char *action, Value path, int problem);

// All that a file holds, if the sandbox allows that.
Text read_whole_file(Value path);

// The text of a data file, with nothing dropped or translated. A byte that cannot be decoded becomes a surrogate.
Value decode_data(const char *bytes, size_t length);

// Give the error for a missing file a hint about the name that was probably meant.
void hint_at_near_names(Value error, const char *path);

const char *in_lower_case(const char *name);

// The known name for which `name` is most probably a slip, or NULL if it is a slip for none.
const char *likely_meant(const char *name, const char *const *known, size_t count);

#endif
