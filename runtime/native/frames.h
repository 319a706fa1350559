// Environments, as in runtime/data/environments.py.
//
// A frame holds its scope, the enclosing frame and its values. The scope says which name has which position, and is
// shared by all frames of the same shape that are enclosed by frames of the same shapes. So code that has found a
// variable once knows where it is whenever it sees the same scope again.
//
// A global frame holds no values. Each global variable is a cell outside the heap, which its symbol points to.

#ifndef SCHEMEC_FRAMES_H
#define SCHEMEC_FRAMES_H

#include "procedures.h"

// The number of a global frame. Those after these two belong to files of operations.
typedef unsigned Globals;
enum { PROGRAM_GLOBALS, LIBRARY_GLOBALS };

struct Scope {
    Scope *enclosing; // NULL for a global scope
    Globals globals;  // the global frame in which its chain ends
    uint32_t size;
    const Value *names;
};

typedef struct {
    Header header;
    Value scope; // a pointer, which looks like a fixnum. A frame that gains variables has (scope . bindings) here
    Value enclosing;
    Value values[];
} Frame;

ARGUMENT_TYPE("FRAME")
static inline bool is_frame(Value value) { return has_type(value, TYPE_FRAME); }
static inline Frame *as_frame(Value frame) { return object_of(frame); }

static inline Scope *scope_of(Value frame) {
    Value scope = as_frame(frame)->scope;
    return (Scope *)(uintptr_t)(LIKELY(is_fixnum(scope)) ? scope : car(scope));
}

static inline Value enclosing_frame(Value frame, size_t distance) {
    for (; distance > 0; distance--)
        frame = as_frame(frame)->enclosing;
    return frame;
}

static inline bool is_global_frame(Value frame) { return as_frame(frame)->enclosing == FALSE; }

// The variables that a frame has gained since it was made, as an association list with the latest first.
static inline Value gained_bindings(Value frame) {
    return is_pair(as_frame(frame)->scope) ? cdr(as_frame(frame)->scope) : NIL;
}

Value *gained_place(Value name, Value frame); // NULL if there is no such binding
void gain_binding(Value key, Value value, Value frame);
Value op_define_variable(Value name, Value value, Value environment);

// Global variables

Value global_frame(Globals globals); // it never moves
Value op_get_global_environment(void);

// The cell of a global variable, which holds UNBOUND if there is no such variable. It is assigned without `store`.
Value *global_cell(Globals globals, Value name);

// Have a variable of translated code be that cell. The caller makes it a root.
static inline void place_global(Globals globals, Value name, Value *cell) { symbol_entry(name)->cells[globals] = cell; }

// Making frames

Scope *find_inner_scope(Signature *signature, Scope *enclosing);

static inline Scope *inner_scope(Signature *signature, Value environment) {
    Scope *enclosing = scope_of(environment), *last = signature->scope;
    return LIKELY(last && last->enclosing == enclosing) ? last : find_inner_scope(signature, enclosing);
}

static inline size_t frame_words(size_t size) { return padded_words(2 + size); }

// Make a frame in `frame_words(size)` words that have been allocated already. The caller fills in its values.
static inline Value frame_in(Value *words, size_t size, Scope *scope, Value enclosing) {
    words[0] = HEADER(TYPE_FRAME, ALL_TRACED, 2 + size);
    words[1] = (Value)(uintptr_t)scope;
    words[2] = enclosing;
    return object_value(words);
}

// `extend-environment`, for a signature that is known.
Value extend_with_signature(Signature *signature, Value arguments, Value environment);

// Finding variables

// Where one instruction last found its variable. It starts as {0}.
typedef struct {
    Value scope;
    Value *cell; // that of a global variable, or else NULL
    uint32_t distance, position;
} VariableCache;

// The place that holds a variable's value. It fails if the variable is unbound.
Value *find_variable(Value name, Value environment);
Value *find_local_variable(Value name, Value environment); // NULL if only the global frame could have it
Value *own_variable(Value name, Value frame);              // NULL unless this very frame has it
Value *find_and_cache_variable(VariableCache *cache, Value name, Value environment);

COLD _Noreturn void fail_unbound(Value name);
COLD _Noreturn void fail_unassigned(Value name);
COLD _Noreturn void fail_nothing_at(Value lexical_address);

static inline Value *cached_variable(VariableCache *cache, Value name, Value environment) {
    if (UNLIKELY(as_frame(environment)->scope != cache->scope))
        return find_and_cache_variable(cache, name, environment);
    return cache->cell ? cache->cell
                       : &as_frame(enclosing_frame(environment, cache->distance))->values[cache->position];
}

// `lookup-variable-value` and `set-variable-value!`, for an instruction whose name is a constant.
static inline Value lookup_cached(VariableCache *cache, Value name, Value environment) {
    Value value = *cached_variable(cache, name, environment);
    if (UNLIKELY(value == UNASSIGNED))
        fail_unassigned(name);
    return value;
}

void set_cached(VariableCache *cache, Value name, Value value, Value environment);

#endif
