// The parts of the run-time system that only translated code calls. None is on its common path.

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

// Bring the machine up to date, in the middle of a block, from a group's variables. The second is for one that counts.
OUT_OF_LINE void publish(uint32_t pc, Value *top, Value *next_free);
OUT_OF_LINE void publish_with_counts(uint32_t pc, Value *top, Value *next_free, uint64_t instructions, uint64_t pushes);

// Carry out instructions one at a time, from `machine.pc` until a group can take over. It returns the label there.
COLD Value run_steps(void);

// A group calls this in place of starting at a label, if a collection is due or the limit on steps is near.
COLD Value attend_to(Value label);

// Apply a built-in operation whose number of inputs the assembler has checked.
OUT_OF_LINE Value operate0(const Primitive *operation);
OUT_OF_LINE Value operate1(const Primitive *operation, Value first);
OUT_OF_LINE Value operate2(const Primitive *operation, Value first, Value second);
OUT_OF_LINE Value operate3(const Primitive *operation, Value first, Value second, Value third);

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
Value op_extend_environment(Value parameters, Value arguments, Value environment);
Value op_make_procedure(Value parameters, Value body, Value environment);

#endif
