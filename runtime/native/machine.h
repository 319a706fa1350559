// The machine's state, and what translated code and the run-time system expect of each other.
//
// Translated code is a number of C functions, called groups. While one runs it may keep the registers, `machine.top`,
// `heap.free` and the counts in local variables. It writes back what the run-time system is about to look at:
//
//     before anything that allocates    heap.free, which it reads again afterwards
//     before anything that can fail     also pc, site, top, the counts, and `continue` if it is live
//     before an operation that CONTROLS the same, and it reads top, site and the counts again afterwards
//     before `safe_point`, and leaving  also the live registers. A dead one must not keep an old pointer alive
//
// Every loop passes a safe point, which is `if (heap.free > heap.limit) safe_point();`.

#ifndef SCHEMEC_MACHINE_H
#define SCHEMEC_MACHINE_H

#include "errors.h"

// The registers that the run-time system knows. An image's other registers come after them.
enum { REG_VAL, REG_ENV, REG_PROC, REG_ARGL, REG_CONTINUE, REG_EXP, REG_UNEV, REG_FLAG, KNOWN_REGISTERS };

#define DONE LABEL(0) // going here stops the machine

typedef struct {
    // The stack is an array that never moves, and its depth is `top - bottom`.
    Value *top;     // where the next entry goes
    Value *floor;   // a restore may take the entries from here up. For any more, it calls `lower_floor`
    Value *ceiling; // a save may fill the places below here. For any more, it calls `stack_push`
    Value *bottom;
    Value *deepest; // the highest that `top` has been, if the image counts
    uint64_t pushes, instructions;
    uint64_t steps_allowed; // the limit on `instructions`, or UINT64_MAX
    uint32_t pc;            // the position in the image's `instructions` of the one that is running
    SiteNumber site;        // an instruction that has a site of its own overrides this one
    Value *registers;       // the image's array. They are roots, and start as UNSET
} Machine;

extern Machine machine;

// A group runs from a label until control leaves it, and returns the label at which to go on.
typedef Value Group(Value label);

// Collect garbage, and attend to Ctrl-C and the limits. It changes the registers, the stack's entries, `machine.floor`
// and `heap.free`, and it may fail.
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
