// The words that translated code is written in. The file that includes this one defines COUNTING and IS_LARGE.
//
// A routine does the common case of each instruction itself. It has three ways to have the rest done:
//
//     CALL      It calls a function of the run-time system, for an operation that has no inline code.
//     IN_FULL   It has an operation applied in full, for inputs that its inline code does not cover.
//     REQUIRE   If a condition does not hold, it stores the live registers and hands the instruction to the stepper.
//
// Each names the instruction by its position in the image's table, which says what is yet to be counted.

#ifndef SCHEMEC_TRANSLATED_INSTRUCTIONS_H
#define SCHEMEC_TRANSLATED_INSTRUCTIONS_H

#include "translated/routines.h"

#include "failure_tables.h"
#include "translated/arithmetic.h"
#include "translated/lists.h"

#include <stdatomic.h>

// Registers

#define STORED(name) registers[Reg_##name]
#define LOAD(name) reg_##name = STORED(name)
#define STORE(name) STORED(name) = reg_##name

// `word` and `made` hold what an instruction is in the middle of working out, and `pc` is for STEP.
#define TEMPORARIES                                                                                                    \
    MAYBE_UNUSED int64_t word = 0;                                                                                     \
    MAYBE_UNUSED Value made = 0;                                                                                       \
    MAYBE_UNUSED Position pc

// Counting

#define COUNT(instructions, pushes) instructions_done += instructions, pushes_done += pushes
#define NOTE_DEPTH(peak)                                                                                               \
    if (UNLIKELY(top + peak > machine.deepest))                                                                        \
    machine.deepest = top + peak

// The stepper. `way_out` is a C label that stores the live registers, and then leaves.

#define STEP(position, way_out)                                                                                        \
    pc = position;                                                                                                     \
    goto way_out

#define REQUIRE(condition, position, way_out)                                                                          \
    if (UNLIKELY(!(condition))) {                                                                                      \
        STEP(position, way_out);                                                                                       \
    }

// What is required most often. `demand_attention` makes the first three false.
#define HEAP_HAS_ROOM ((uintptr_t)next_free <= (uintptr_t)heap.limit)
#define HAS_ROOM(count) ((uintptr_t)(top + count) <= (uintptr_t)machine.ceiling)
#define HAS_ENTRIES(count) ((uintptr_t)(top - count) >= (uintptr_t)machine.floor)
#define HAS_STEPS_LEFT (instructions_done + LONGEST_PATH <= machine.steps_allowed)

// Jumps

// The fence has the C compiler read the limits again each time round, since a signal may change them.
#define LOOP(label)                                                                                                    \
    atomic_signal_fence(memory_order_seq_cst);                                                                         \
    goto label

#define ROUTINE_AT(label) routine_of_label[(uint32_t)(label) >> 8]

// The routine at a procedure's direct entry for so many arguments.
#define DIRECT_ROUTINE(procedure, count) direct_routines_##count[(uint32_t)CLOSURE_ENTRY(procedure) >> 8]
#define HAS_DIRECT_ROUTINE(procedure, count) LIKELY(IS_CLOSURE(procedure) && DIRECT_ROUTINE(procedure, count))

// A jump to a label whose code is not translated.
#define STEP_FROM(label)                                                                                               \
    RESTORE_SITE(label);                                                                                               \
    LEAVE(position_of(label))

// Sites. Without an evaluator, every site is its own `after`.

#define RESTORE_SITE(label) move_site_to(label_site(label))
#define WITH_SITE(label) ((label) | (Value)machine.site << 32)
#define WITH_SITE_AFTER(label) ((label) | (Value)image.sites[machine.site].after << 32)

// Calls of the run-time system

#if COUNTING
#define PUBLISH(position) (STORE_COUNTS(), publish(position, top, next_free))
#else
#define PUBLISH(position) (machine.pc = position, machine.top = top, heap.free = next_free)
#endif

// It leaves the result in `made`. The routine stores its live registers before, and loads them again afterwards. If it
// left that to the C compiler, all paths through the routine would pay for saving some of the processor's registers.
#define CALL(position, call) (PUBLISH(position), made = call, top = machine.top, next_free = heap.free)

// IN_FULL(position, input...) calls `operate_in_full`, with up to three inputs.
//
// It is in every piece of arithmetic, and is seldom reached. Yet a C compiler makes the whole of a function pay for any
// call in it: the function gets a frame, and its variables avoid the registers that a call may change. That slows
// Fibonacci by a quarter. So on an x86-64 we hide the call in assembly language, which preserves those registers.

#define IN_FULL(position, ...) (STORE_COUNTS(), REQUEST(position, __VA_ARGS__, 0, 0, ))

#if defined(__x86_64__) && defined(__ELF__) && !defined(USE_TRAMPOLINE) && !defined(__AVX512F__) && !defined(__APX_F__)

// The pushes make a `Request`. They start below the 128 bytes that C may use beyond its stack pointer.
#define REQUEST(position, first, second, third, ...)                                                                   \
    __extension__({                                                                                                    \
        __asm__ volatile("lea -128(%%rsp), %%rsp; push %q6; push %q5; push %q4; push %1; push %3; push %2;"            \
                         "call preserving_call; mov 16(%%rsp), %1; mov 24(%%rsp), %0; lea 176(%%rsp), %%rsp"           \
                         : "=r"(made), "+r"(next_free)                                                                 \
                         : "i"(position), "r"(top), "re"((Value)(first)), "re"((Value)(second)), "re"((Value)(third))  \
                         : "memory", "cc", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8",     \
                           "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");                              \
        made;                                                                                                          \
    })

__asm__(".pushsection .text\n"
        "preserving_call:\n"
        "    push %rbp; mov %rsp, %rbp\n"
        "    push %rax; push %rcx; push %rdx; push %rsi; push %rdi; push %r8; push %r9; push %r10; push %r11\n"
        "    lea 16(%rbp), %rdi; and $-16, %rsp; call operate_in_full@PLT; lea -72(%rbp), %rsp\n"
        "    pop %r11; pop %r10; pop %r9; pop %r8; pop %rdi; pop %rsi; pop %rdx; pop %rcx; pop %rax\n"
        "    pop %rbp; ret\n"
        ".popsection");

#else

static Request full_request;

#define REQUEST(position, first, second, third, ...)                                                                   \
    (full_request = (Request){position, top, next_free, {first, second, third}}, operate_in_full(&full_request),       \
     next_free = full_request.next_free, full_request.inputs[0])

#endif

#endif
