// Making and forcing thunks, and the other operations that the lazy evaluator needs to work with compiled code.

#include "evaluator/thunks.h"
#include "calls.h"

static Value make_thunk(Value expression, Value environment, SiteNumber site) {
    Thunk *thunk = NEW(Thunk, TYPE_THUNK, 3);
    *thunk = (Thunk){thunk->header, expression, environment, FALSE, site};
    return object_value(thunk);
}

// A selector such as `first-operand` has just moved the site to the expression.
OPERATION("delay-it")
Value op_delay_it(Value expression, Value environment) { return make_thunk(expression, environment, machine.site); }

// This leaves the machine's site at the call, where a wrong number of arguments is reported.
OPERATION("delay-first-operand")
Value op_delay_first_operand(Value operands, Value environment) {
    Value pair = pair_at(operands, 0);
    return make_thunk(car(pair), environment, site_of_car(pair));
}

OPERATION("set-thunk-value!")
Value op_set_thunk_value(Value thunk, Value value) {
    store(&as_thunk(thunk)->value, value);
    as_thunk(thunk)->environment = FALSE;
    return UNSPECIFIC;
}

// Only a named parameter of an interpreted procedure may hold a thunk.
OPERATION("strict-argument?")
bool op_is_strict_argument(Value procedure, Value arguments) {
    if (!is_compound_procedure(procedure))
        return true;
    const Signature *signature = signature_of(as_compound(procedure)->parameters);
    return signature->rest && argument_values(arguments).count >= signature->required + signature->optional;
}

OPERATION("visible-to-compiled-code?")
bool op_is_visible_to_compiled_code(Value name, Value environment) {
    return image.has_compiled_code && !find_local_variable(name, environment);
}

OPERATION("same-label?")
bool op_is_same_label(Value one, Value other) { return position_of(one) == position_of(other); }
