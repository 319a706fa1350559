// The parts of the run-time system that only translated code calls.

#ifndef SCHEMEC_STEPPING_H
#define SCHEMEC_STEPPING_H

#include "calls.h"

#ifdef __GNUC__
#define OUT_OF_LINE __attribute__((noinline))
#else
#define OUT_OF_LINE
#endif

// No path from one safe point to the next has as many instructions as this.
enum { LONGEST_PATH = 1024 };

static inline bool is_near_step_limit(uint64_t instructions) {
    return instructions + LONGEST_PATH > machine.steps_allowed;
}

// Where a group is: the position of an instruction, and the top of the stack and the free pointer before it.
#define PLACE uint32_t pc, Value *top, Value *next_free

// Bring the machine up to date in the middle of a block. The group has stored the counts as they were at its start.
static inline void publish(PLACE) {
    const InstructionEntry *instruction = &image.instructions[pc];
    machine.pc = pc;
    machine.top = top;
    heap.free = next_free;
    if (instruction->site)
        machine.site = instruction->site;
    machine.instructions += instruction->uncounted_instructions;
    machine.pushes += instruction->uncounted_pushes;
    if (instruction->peak >= 0 && top + instruction->peak > machine.deepest)
        machine.deepest = top + instruction->peak;
}

// stepping.c

// Carry out instructions one at a time, until a group can take over. It returns the label there.
COLD Value step_from(PLACE);

// A group calls this in place of starting at a label, if a collection is due or the limit on steps is near.
COLD Value attend_to(Value label);

// full_operations.c. Each of these publishes its place before it does anything that can fail.

// Apply a built-in operation whose number of inputs the assembler has checked.
OUT_OF_LINE Value operate(PLACE, const Primitive *operation, size_t count, const Value *inputs);
OUT_OF_LINE Value operate0(PLACE, const Primitive *operation);
OUT_OF_LINE Value operate1(PLACE, const Primitive *operation, Value first);
OUT_OF_LINE Value operate2(PLACE, const Primitive *operation, Value first, Value second);
OUT_OF_LINE Value operate3(PLACE, const Primitive *operation, Value first, Value second, Value third);

typedef enum {
    SUM,
    DIFFERENCE,
    PRODUCT,
    QUOTIENT,
    IS_EQUAL_TO,
    IS_LESS,
    IS_GREATER,
    IS_AT_MOST,
    IS_AT_LEAST
} Calculation;

// The primitives + - * / = < > <= and >= of two numbers. This is quick for flonums.
OUT_OF_LINE Value calculate(PLACE, Calculation calculation, Value one, Value other);

OUT_OF_LINE Value apply_primitive(PLACE, Value procedure, Value arguments);
OUT_OF_LINE Value extend_by_signature(PLACE, Signature *signature, Value arguments, Value environment);
OUT_OF_LINE Value extend_by_parameters(PLACE, Value parameters, Value arguments, Value environment);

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

OUT_OF_LINE Value lookup_and_cache(PLACE, VariableCache *cache, Value name, Value environment);
OUT_OF_LINE Value assign_and_cache(PLACE, VariableCache *cache, Value name, Value environment, Value value);

// The operations that are not in the table, but replace one that is for some machines.
extern const Primitive primitive_read_or_stop, primitive_make_procedure_in_lists;

Value op_apply_primitive_procedure(Value procedure, Value arguments);
Value op_make_procedure(Value parameters, Value body, Value environment);

#endif
