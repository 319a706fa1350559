// The operations that make procedures and call them, for compiled code and the evaluator alike.

#ifndef SCHEMEC_CALLS_H
#define SCHEMEC_CALLS_H

#include "frames.h"
#include "image.h"

// The elements of a list of arguments. It is a fault if that is no list.
Arguments argument_values(Value arguments);

OPERATION("primitive-procedure?")
static inline bool op_is_primitive(Value value) { return is_primitive(value); }

OPERATION("compound-procedure?")
static inline bool op_is_compound(Value value) { return is_compound_procedure(value); }

OPERATION("compiled-procedure?")
static inline bool op_is_compiled(Value value) { return is_compiled_procedure(value); }

OPERATION("make-compiled-procedure")
static inline Value op_make_compiled_procedure(Value entry, Value environment) {
    return compiled_procedure_in(allocate_words(2), entry, environment);
}

OPERATION("compiled-procedure-entry")
static inline Value op_compiled_procedure_entry(Value procedure) {
    if (LIKELY(is_compiled_procedure(procedure)))
        return compiled_entry(procedure);
    if (!is_compound_procedure(procedure) || image.compound_entry == FALSE)
        fail_not_a_procedure(procedure);
    return image.compound_entry;
}

OPERATION("compiled-procedure-env")
static inline Value op_compiled_procedure_env(Value procedure) { return compiled_environment(procedure); }

OPERATION("direct-entry")
static inline Value op_direct_entry(Value procedure, Value count, Value otherwise) {
    if (!is_compiled_procedure(procedure))
        return otherwise;
    Operands entries = image.labels[label_number(compiled_entry(procedure))].direct_entries;
    for (size_t i = 0; i < entries.count; i += 2)
        if (operand_at(entries, i) == count)
            return operand_at(entries, i + 1);
    return otherwise;
}

OPERATION("procedure-parameters")
static inline Value op_procedure_parameters(Value procedure) { return as_compound(procedure)->parameters; }

OPERATION("procedure-body")
static inline Value op_procedure_body(Value procedure) { return as_compound(procedure)->body; }

OPERATION("procedure-environment")
static inline Value op_procedure_environment(Value procedure) { return as_compound(procedure)->environment; }

OPERATION("empty-arglist")
static inline Value op_empty_arglist(void) { return NIL; }

#endif
