// The stack, as the rest of the run-time system sees it. machine.h has what translated code needs.

#ifndef SCHEMEC_STACK_H
#define SCHEMEC_STACK_H

#include "machine.h"

void start_stack(void);

static inline size_t stack_depth(void) { return (size_t)(machine.top - machine.bottom); }
static inline size_t greatest_depth(void) { return (size_t)(machine.deepest - machine.bottom); }
static inline size_t stack_bytes(void) { return stack_depth() * sizeof(Value); }

// Empty the stack, and set its counts to 0.
void initialize_stack(void);

// Drop the entries above a depth, whichever registers they came from.
void drop_stack_to(size_t depth);

// Call `check` once, when a save first finds this many entries. It may fail, to stop the run.
void set_stack_checkpoint(size_t depth, void (*check)(void));

// The rest of a computation: the contents of the stack, and where to continue.
typedef struct {
    Header header;
    Value destination;
    Value frozen; // the topmost piece, or #f
    Value tags;   // under the stricter disciplines, the register of each entry. Otherwise #f
    size_t depth;
} CapturedStack;

ARGUMENT_TYPE("a captured stack")
static inline bool is_captured_stack(Value value) { return has_type(value, TYPE_CAPTURED_STACK); }
static inline CapturedStack *as_captured_stack(Value captured) { return object_of(captured); }

Value op_capture_stack(Value destination);

// A walk through the entries of a stack, from the top down.
typedef struct {
    size_t depth;        // how many are left
    size_t frozen_depth; // how many of those are in pieces
    Value piece;
} StackWalk;

// A walk through a captured stack, or through the machine's own if `captured` is #f.
StackWalk walk_stack(Value captured);

// The next entry, or ABSENT if there are no more.
Value next_stack_entry(StackWalk *walk);

// Have the collector relocate the entries. A minor collection needs only those that have changed since the last.
void relocate_stack(bool is_major);

#endif
