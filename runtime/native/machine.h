// The machine's state, and what translated code and the run-time system expect of each other.
//
// Translated code is a number of C functions, called routines. While they run they keep the registers, `machine.top`,
// `heap.free` and the counts in variables of their own. They write back what the run-time system is about to look at:
//
//     before an operation                 pc, site, top, heap.free, the counts, and `continue` if it is live
//     before the stepper takes over       also the live registers
//
// They read `heap.free` again after any operation, and top and the counts after one that CONTROLS.
//
// Only the stepper collects garbage. Every loop in translated code tests the heap's limit, the stack's ceiling or its
// floor, and goes to the stepper if the test fails. So `demand_attention` has only to make all three tests fail.

#ifndef SCHEMEC_MACHINE_H
#define SCHEMEC_MACHINE_H

#include "errors.h"

// The registers that the run-time system knows. An image's other registers come after them.
enum { REG_VAL, REG_ENV, REG_PROC, REG_ARGL, REG_CONTINUE, REG_EXP, REG_UNEV, REG_FLAG, KNOWN_REGISTERS };

#define DONE LABEL(0) // going here stops the machine

typedef uint32_t Position; // of an instruction, in the image's `instructions`
#define STOPPED UINT32_MAX // the position of DONE

typedef struct {
    // The stack is an array that never moves, and its depth is `top - bottom`.
    Value *top;     // where the next entry goes
    Value *floor;   // a restore may take the entries from here up. For any more, it calls `lower_floor`
    Value *ceiling; // a save may fill the places below here. For any more, it calls `stack_push`
    Value *bottom;
    Value *deepest; // the highest that `top` has been, if the image counts
    uint64_t pushes, instructions;
    uint64_t steps_allowed; // the limit on `instructions`, or UINT64_MAX
    Position pc;            // of the instruction that is running
    SiteNumber site;        // an instruction that has a site of its own overrides this one
    Value *registers;       // the image's array. They are roots, and start as UNSET
} Machine;

extern Machine machine;

// Have the stepper call `safe_point` soon. A signal handler may call this.
static inline void demand_attention(void) {
    heap.limit = machine.ceiling = NULL;
    machine.floor = (Value *)UINTPTR_MAX;
}

static inline bool needs_attention(void) { return (uintptr_t)heap.free > (uintptr_t)heap.limit; }

// Collect garbage, and attend to Ctrl-C and the limits. It changes the registers, the stack's entries, its floor and
// its ceiling, and `heap.free`. It may fail.
COLD void safe_point(void);

// Bring the floor down so that `count` entries can be restored. It returns false if the stack has fewer.
bool lower_floor(size_t count);

// Bring the ceiling up so that `count` entries can be saved. It returns false if one of those saves must go through
// `stack_push`, because it reaches a limit.
bool raise_ceiling(size_t count);

// `save` and `restore` in full, on `machine.top`: any discipline, the limit, the faults, the pushes and the depth.
void stack_push(unsigned register_number, Value value);
Value stack_pop(unsigned register_number);

// The faults and the limits of instructions.
COLD _Noreturn void fail_unset_register(unsigned register_number);
COLD _Noreturn void fail_unset_flag(void);
COLD _Noreturn void fail_not_a_label(Value value);
COLD _Noreturn void fail_not_a_procedure(Value value);
COLD _Noreturn void fail_full_stack(void);
COLD _Noreturn void fail_step_limit(void);

// Run an operation from --ops as a nested call. The collector may run, so it is a safe point as well as CONTROLS.
Value call_nested(Value procedure, Arguments arguments);

// What `read` does at the end of input, in a machine that does not test for that.
_Noreturn void stop_at_end_of_input(void);

// The expressions that an evaluator is given: Python's Syntax, Call, DerivedForm and Body. A site may be 0.
// `parameters` is from `make_parameters`.
Value make_syntax(Value first, Value rest, SiteNumber site);
Value make_call_syntax(Value first, Value rest, SiteNumber site);
Value make_derived_syntax(Value keyword, Value parts, SiteNumber whole);
Value make_body_syntax(Value first, Value rest, SiteNumber site, Value parameters);

#endif
