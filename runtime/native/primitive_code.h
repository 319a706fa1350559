// What the generated code of the built-in primitives is made of: see toolchain/native/primitive_table.py.

#ifndef SCHEMEC_PRIMITIVE_CODE_H
#define SCHEMEC_PRIMITIVE_CODE_H

#include "operations.h"
#include "settings.h"

// `index` counts from 0. The C compiler puts the body of `accepts` in place of the call.
static inline void check_argument(const Primitive *self, const Value *arguments, size_t index, bool (*accepts)(Value),
                                  const char *expected, TypeFamily family) {
    if (UNLIKELY(!accepts(arguments[index])))
        fail_wrong_family(self->name, index + 1, expected, family, arguments[index]);
}

// The arguments after the first `named`.
static inline Arguments rest_arguments(size_t count, const Value *arguments, size_t named) {
    return count > named ? (Arguments){count - named, arguments + named} : (Arguments){0, arguments};
}

static inline void refuse_in_sandbox(const Primitive *self, const char *resource) {
    if (settings.sandbox)
        fail_with(make_error(FILE_ERROR, KIND_FILE, NIL, "%s: with %ssandbox, a program cannot use %s",
                             self->name + strspn(self->name, "%"), settings.in_python ? "" : "--", resource));
}

static inline _Noreturn void fail_without_body(const Primitive *self) {
    prefer_fast_engine();
    fail(KIND_OTHER, NIL, "%s cannot be made native", self->name);
}

#endif
