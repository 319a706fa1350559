// Routines, the C functions of translated code, and the jumps between them.
//
// A routine starts at a label, and ends by jumping to another routine. Its parameters are the registers that are live
// at its label, or six of them if there are more. The rest wait in the array `registers`.
//
//     ROUTINE(routine_fib_2, reg_continue, reg_n) {
//         ...
//         JUMP(routine_fib_2, reg_continue, reg_n);
//     }
//
// A jump is a tail call, so the C compiler keeps the registers in the processor's own, and C's stack never grows. But C
// does not promise to optimise tail calls. Where we cannot be sure of that, the same macros make a trampoline.
//
// This file comes before any other, because GCC wants to hear of reserved registers before it has seen a function.

#ifndef SCHEMEC_TRANSLATED_ROUTINES_H
#define SCHEMEC_TRANSLATED_ROUTINES_H

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE // as in value.h
#endif

#include <stdint.h>

// What this C compiler can do

#ifdef __has_attribute
#define HAS_ATTRIBUTE(name) __has_attribute(name)
#else
#define HAS_ATTRIBUTE(name) 0
#endif

#if defined(USE_TRAMPOLINE) || !(defined(__x86_64__) || defined(__aarch64__))
#undef USE_TRAMPOLINE
#define USE_TRAMPOLINE
#elif defined(__clang__) && HAS_ATTRIBUTE(musttail)
#define TAIL_CALL __attribute__((musttail)) return
#elif __GNUC__ >= 10 && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
// The level is set here because -Og makes no tail calls. O1 takes a third less time, and its code is 5% slower.
#if IS_LARGE
#pragma GCC optimize("O1")
#else
#pragma GCC optimize("O2")
#endif
// Vector instructions are the slower way to store the two halves of a pair.
#pragma GCC optimize("optimize-sibling-calls", "no-tree-vectorize", "fp-contract=off")
#define TAIL_CALL return
#define RESERVES_REGISTERS
#else
#define USE_TRAMPOLINE
#endif

// A routine has eight parameters, counting the top of the stack and the heap's free pointer. An x86-64 passes only six
// in registers, so GCC is told to set registers aside for the last two, and for the counts.

#if defined(RESERVES_REGISTERS) && defined(__x86_64__)
register uint64_t fifth __asm__("rbx");
register uint64_t sixth __asm__("rbp");
#if COUNTING
register uint64_t instructions_done __asm__("r14");
register uint64_t pushes_done __asm__("r15");
#endif
#else
#undef RESERVES_REGISTERS
#if COUNTING
static uint64_t instructions_done, pushes_done;
#endif
#endif

#include "stepping.h"

#ifdef __GNUC__
#define MAYBE_UNUSED __attribute__((unused))
#else
#define MAYBE_UNUSED
#endif

// Clang's calling convention for interpreters has twelve registers for arguments.
#if HAS_ATTRIBUTE(preserve_none) && defined(__clang__) && defined(__OPTIMIZE__) && !defined(USE_TRAMPOLINE)
#if !__has_feature(address_sanitizer)
#define CONVENTION __attribute__((preserve_none))
#endif
#endif
#ifndef CONVENTION
#define CONVENTION
#endif

// Defining a routine. All have the same type, so ROUTINE adds parameters if it is given fewer than four. The last two
// are always called `fifth` and `sixth`.

#define REGISTER MAYBE_UNUSED Value

#ifdef RESERVES_REGISTERS
#define LAST_PARAMETERS
#else
#define LAST_PARAMETERS , REGISTER fifth, REGISTER sixth
#endif

#define PARAMETERS(a, b, c, d, ...)                                                                                    \
    (Value * top, Value * next_free, REGISTER a, REGISTER b, REGISTER c, REGISTER d LAST_PARAMETERS)
#define ROUTINE(name, ...)                                                                                             \
    static OUT_OF_LINE CONVENTION Position name PARAMETERS(__VA_ARGS__, unused_2, unused_3, unused_4, )

typedef CONVENTION Position Routine PARAMETERS(first, second, third, fourth, );

// The argument for a parameter that is not used. It takes no instruction to work out, where even 0 would take one.
#if defined(__GNUC__) && !defined(USE_TRAMPOLINE)
#define NOTHING                                                                                                        \
    __extension__({                                                                                                    \
        Value anything;                                                                                                \
        __asm__ volatile("" : "=r"(anything));                                                                         \
        anything;                                                                                                      \
    })
#else
#define NOTHING 0
#endif

// JUMP(routine, argument...) has up to four arguments. If there are more, `fifth` and `sixth` are assigned before it.
// LEAVE gives the position of the instruction at which the stepper is to go on.

#ifdef RESERVES_REGISTERS
#define CALL_ROUTINE(routine, a, b, c, d, ...) (routine)(top, next_free, a, b, c, d)
#else
#define CALL_ROUTINE(routine, a, b, c, d, ...) (routine)(top, next_free, a, b, c, d, fifth, sixth)
#endif

#define LEAVE(position) return machine.top = top, heap.free = next_free, position

#ifdef USE_TRAMPOLINE
static Routine *next_routine; // NULL once a routine has left
static Value next_arguments[ROUTINE_PARAMETERS];

static inline Position bounce(Routine *routine, Value a, Value b, Value c, Value d, Value e, Value f) {
    next_routine = routine;
    memcpy(next_arguments, (Value[]){a, b, c, d, e, f}, sizeof next_arguments);
    return STOPPED;
}

#define BOUNCE(routine, a, b, c, d, ...) bounce(routine, a, b, c, d, fifth, sixth)
#define JUMP(routine, ...) LEAVE(BOUNCE(routine, __VA_ARGS__, 0, 0, 0, ))
#else
// Straight after a C label, Clang would take the attribute for the label's. Hence the braces.
#define JUMP(routine, ...)                                                                                             \
    do {                                                                                                               \
        TAIL_CALL CALL_ROUTINE(routine, __VA_ARGS__, NOTHING, NOTHING, NOTHING, );                                     \
    } while (0)
#endif

// Entering translated code

static inline Position call_routine(Routine *routine, const Value *given) {
#ifndef RESERVES_REGISTERS
    Value fifth, sixth;
#endif
    Value *top = machine.top, *next_free = heap.free;
    fifth = given[4], sixth = given[5];
    return CALL_ROUTINE(routine, given[0], given[1], given[2], given[3], );
}

#if COUNTING
#define LOAD_COUNTS() (instructions_done = machine.instructions, pushes_done = machine.pushes)
#define STORE_COUNTS() (machine.instructions = instructions_done, machine.pushes = pushes_done)
#else
#define LOAD_COUNTS() (void)0
#define STORE_COUNTS() (void)0
#endif

extern Routine *const all_routines[];

// The image's `run_routine`.
static Position run_routine(uint32_t number, const Value *arguments) {
#ifdef RESERVES_REGISTERS
    // The caller may have been compiled without these reservations, and so expect its registers to be as it left them.
    uint64_t callers_rbx = fifth, callers_rbp = sixth;
#if COUNTING
    uint64_t callers_r14 = instructions_done, callers_r15 = pushes_done;
#endif
#endif
    LOAD_COUNTS();
    Position position = call_routine(all_routines[number], arguments);
#ifdef USE_TRAMPOLINE
    for (Routine *routine; (routine = next_routine);) {
        next_routine = NULL;
        position = call_routine(routine, next_arguments);
    }
#endif
    STORE_COUNTS();
#ifdef RESERVES_REGISTERS
    fifth = callers_rbx, sixth = callers_rbp;
#if COUNTING
    instructions_done = callers_r14, pushes_done = callers_r15;
#endif
#endif
    return position;
}

#endif
