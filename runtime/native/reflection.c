// The operations of runtime/operations/reflection.py that do not need the toolchain.

#include "frames.h"

ARGUMENT_TYPE("an environment")
bool is_global_environment(Value value) { return value == GLOBAL_ENVIRONMENT; }

OPERATION("environment?")
bool op_is_environment(Value value) { return is_global_environment(value); }

OPERATION("environment-bound?")
bool op_is_bound(Value environment, Value name) {
    (void)environment;
    const Value *cell = symbol_entry(name)->cells[PROGRAM_GLOBALS];
    return cell && *cell != UNBOUND;
}

OPERATION("%check-environment")
Value op_check_environment(Value value) {
    if (!is_global_environment(value))
        fail_wrong_type("eval", 2, "an environment, such as user-initial-environment", value);
    return value;
}

// The three parts of an instruction sequence. As in the book, a label counts as a sequence.

ARGUMENT_TYPE("an instruction sequence")
bool is_instruction_sequence(Value value) { return is_symbol(value) || (is_list(value) && count_pairs(value) == 3); }

OPERATION("registers-needed")
Value op_registers_needed(Value sequence) { return is_symbol(sequence) ? NIL : car(sequence); }

OPERATION("registers-modified")
Value op_registers_modified(Value sequence) { return is_symbol(sequence) ? NIL : car(cdr(sequence)); }

OPERATION("statements")
Value op_statements(Value sequence) { return is_symbol(sequence) ? list1(sequence) : car(cdr(cdr(sequence))); }
