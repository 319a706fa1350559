// The stepper, and the parts of the run-time system that only translated code calls.

#ifndef SCHEMEC_STEPPING_H
#define SCHEMEC_STEPPING_H

#include "calls.h"

#ifdef __GNUC__
#define OUT_OF_LINE __attribute__((noinline))
#else
#define OUT_OF_LINE
#endif

// No routine has as many instructions as this.
enum { LONGEST_PATH = 1024 };

// stepping.c

// Run the machine from a label until it stops, in translated code wherever there is some.
void run_from(Value label);

// Bring the machine up to date in the middle of a block. The routine has stored the counts as they were at its start.
void publish(Position pc, Value *top, Value *next_free);

// full_operations.c

// An instruction whose inline code does not cover its inputs, and where the stack and the heap have got to.
typedef struct {
    uint64_t pc;
    Value *top, *next_free;
    Value inputs[3];
} Request;

// Apply the instruction's operation. Its value takes the place of the first input, and `next_free` is moved on.
void operate_in_full(Request *request);

// Apply a built-in operation whose number of inputs the assembler has checked.
static inline Value operate(const Primitive *operation, Arguments inputs) {
    return operation->code(operation, inputs.count, inputs.items);
}

// An instruction that always looks for one name has a cache of its own. The evaluator's instructions look for any
// name, so they give NULL for the cache, and share a table of caches which is indexed by the name and the scope.
typedef struct {
    Value name;
    VariableCache place;
} NamedCache;

enum { NAMED_CACHES = 1 << 11 };

extern NamedCache named_caches[NAMED_CACHES];

static inline NamedCache *named_cache(Value name, Value environment) {
    return &named_caches[(uint32_t)(as_frame(environment)->scope + name) * 0x9E3779B1u /
                         (UINT32_MAX / NAMED_CACHES + 1)];
}

OUT_OF_LINE Value lookup_and_cache(VariableCache *cache, Value name, Value environment);
OUT_OF_LINE Value assign_and_cache(VariableCache *cache, Value name, Value environment, Value value);

// The operations that are not in the table, but replace one that is for some machines.
extern const Primitive primitive_read_or_stop, primitive_make_procedure_in_lists;

Value op_apply_primitive_procedure(Value procedure, Value arguments);
Value op_make_procedure(Value parameters, Value body, Value environment);

#endif
