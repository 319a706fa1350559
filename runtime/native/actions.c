// The operations that sections 5.1 to 5.3 give to machines, beyond Scheme's primitives.

#include "stack.h"
#include "text.h"

#include <inttypes.h>

OPERATION("print")
Value op_print_value(Value value) {
    Text text = {0};
    add_written(&text, value);
    add_text(&text, "\n");
    output_fresh_line();
    output_write(text.bytes, text.length);
    return UNSPECIFIC;
}

OPERATION("initialize-stack")
Value op_initialize_stack(void) {
    initialize_stack();
    return UNSPECIFIC;
}

// The book's format has a line break before the statistics, and none after.
OPERATION("print-stack-statistics")
Value op_print_stack_statistics(void) {
    const char *text =
        formatted("\n(total-pushes = %" PRIu64 " maximum-depth = %zu)", machine.pushes, greatest_depth());
    output_write(text, strlen(text));
    return UNSPECIFIC;
}

// An executable has no vector memory, so nothing in it is a pointer into one.

ARGUMENT_TYPE("a pointer into vector memory")
bool is_vector_memory_pointer(Value value) {
    (void)value;
    return false;
}

OPERATION("pointer-to-pair?")
bool op_is_pointer_to_pair(Value value) { return is_vector_memory_pointer(value); }

OPERATION("broken-heart")
Value op_broken_heart(void) { return VECTOR_MEMORY_HEART; }

OPERATION("broken-heart?")
bool op_is_broken_heart(Value value) { return value == VECTOR_MEMORY_HEART; }
