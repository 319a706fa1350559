// The thunks of section 4.2.2.

#ifndef SCHEMEC_EVALUATOR_THUNKS_H
#define SCHEMEC_EVALUATOR_THUNKS_H

#include "evaluator/syntax.h"

// A delayed operand with its environment. Once it has been forced it holds the value, and its environment is #f.
typedef struct {
    Header header;
    Value expression, environment, value;
    SiteNumber site;
} Thunk;

static inline Thunk *as_thunk(Value thunk) { return object_of(thunk); }

ARGUMENT_TYPE("a thunk")
static inline bool is_any_thunk(Value value) { return has_type(value, TYPE_THUNK); }

ARGUMENT_TYPE("a thunk that has not been forced")
static inline bool is_unforced_thunk(Value value) {
    return is_any_thunk(value) && as_thunk(value)->environment != FALSE;
}

ARGUMENT_TYPE("an evaluated thunk")
static inline bool is_forced_thunk(Value value) { return is_any_thunk(value) && as_thunk(value)->environment == FALSE; }

OPERATION("thunk?")
static inline bool op_is_thunk(Value value) { return is_unforced_thunk(value); }

OPERATION("evaluated-thunk?")
static inline bool op_is_evaluated_thunk(Value value) { return is_forced_thunk(value); }

OPERATION("thunk-exp")
static inline Value op_thunk_expression(Value thunk) {
    move_site_to(as_thunk(thunk)->site);
    return as_thunk(thunk)->expression;
}

OPERATION("thunk-env")
static inline Value op_thunk_environment(Value thunk) { return as_thunk(thunk)->environment; }

OPERATION("thunk-value")
static inline Value op_thunk_value(Value thunk) { return as_thunk(thunk)->value; }

#endif
