// The words that translated code is written in. The file that includes this one defines COUNTING, as 0 or 1.
//
// A group keeps the registers, the top of the stack, the heap's free pointer and the counts in local variables, and
// does the common case of each instruction itself. It has three other ways to go on:
//
//     CALL      It brings the machine up to date and calls the run-time system, which may fail.
//     REQUIRE   If a condition does not hold, it stores the live registers and hands the instruction to the stepper.
//     LEAVE     It stores the live registers, and returns a label in another group to the trampoline.
//
// The first two name the instruction by its position in the image's table, which says what is yet to be counted.

#ifndef SCHEMEC_TRANSLATED_H
#define SCHEMEC_TRANSLATED_H

#include "failure_tables.h"
#include "inline_operations.h"

#ifdef __GNUC__
#define MAYBE_UNUSED __attribute__((unused))
#define NEVER() __builtin_unreachable()
#else
#define MAYBE_UNUSED
#define NEVER() return DONE
#endif

#define REGISTER MAYBE_UNUSED Value
#define LOAD(name) reg_##name = registers[Reg_##name]
#define STORE(name) registers[Reg_##name] = reg_##name

// Counting

#if COUNTING
#define DECLARE_COUNTS() uint64_t instructions = machine.instructions, pushes = machine.pushes
#define LOAD_COUNTS() instructions = machine.instructions, pushes = machine.pushes
#define STORE_COUNTS() machine.instructions = instructions, machine.pushes = pushes
#define IS_NEAR_STEP_LIMIT() is_near_step_limit(instructions)
#define COUNT(more_instructions, more_pushes) instructions += more_instructions, pushes += more_pushes
#define NOTE_DEPTH(peak)                                                                                               \
    if (UNLIKELY(top + peak > machine.deepest))                                                                        \
    machine.deepest = top + peak
#else
#define DECLARE_COUNTS()
#define LOAD_COUNTS()
#define STORE_COUNTS() (void)0
#define IS_NEAR_STEP_LIMIT() false
#endif

// Entering and leaving a group. Each entry, each loop and each jump through a register is a safe point.

#define NEEDS_ATTENTION() ((uintptr_t)next_free > (uintptr_t)heap.limit || IS_NEAR_STEP_LIMIT())

// `word` and `made` hold what an instruction is in the middle of working out.
#define ENTER_GROUP()                                                                                                  \
    Value *top = machine.top, *next_free = heap.free;                                                                  \
    MAYBE_UNUSED uint32_t pc = 0;                                                                                      \
    MAYBE_UNUSED int64_t word = 0;                                                                                     \
    MAYBE_UNUSED Value made = UNSET;                                                                                   \
    DECLARE_COUNTS();                                                                                                  \
    if (UNLIKELY(NEEDS_ATTENTION()))                                                                                   \
    return attend_to(label)

#define LEAVE_GROUP()                                                                                                  \
    machine.top = top, heap.free = next_free;                                                                          \
    STORE_COUNTS();                                                                                                    \
    return label

// `way_out` is a C label that stores the registers which are live at the destination, and then leaves the group.
#define LEAVE(destination, way_out)                                                                                    \
    label = LABEL(destination);                                                                                        \
    goto way_out

#define LOOP(destination, way_out)                                                                                     \
    if (LIKELY(!NEEDS_ATTENTION()))                                                                                    \
        goto destination;                                                                                              \
    LEAVE(destination, way_out)

// The stepper

#define STEP(position, way_out)                                                                                        \
    pc = position;                                                                                                     \
    goto way_out

#define REQUIRE(condition, position, way_out)                                                                          \
    if (UNLIKELY(!(condition))) {                                                                                      \
        STEP(position, way_out);                                                                                       \
    }

#define START_STEPPING()                                                                                               \
    STORE_COUNTS();                                                                                                    \
    return step_from(pc, top, next_free)

// Calls of the run-time system

#define CALL(position, function, ...)                                                                                  \
    (STORE_COUNTS(), made = function(position, top, next_free, __VA_ARGS__), next_free = heap.free, made)

// After an operation that may have changed the stack or the counts.
#define RELOAD_MACHINE()                                                                                               \
    top = machine.top;                                                                                                 \
    LOAD_COUNTS()

// The stack and sites

#define HAS_ROOM(count) (top + count <= machine.ceiling)
#define HAS_ENTRIES(count) (top - count >= machine.floor)

#define RESTORE_SITE(label) move_site_to(label_site(label))

static inline Value remembering_site(Value label) { return label_at(label, image.sites[machine.site].after); }

#endif
