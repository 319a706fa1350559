// The operations that make procedures and call them, and those with which optimised code checks what it may assume.

#include "calls.h"
#include "evaluator/syntax.h"
#include "text.h"

static void check_argument_list(Value arguments) {
    if (!is_list(arguments))
        fail_fault("not a list of arguments: %s", brief(arguments));
}

Arguments argument_values(Value arguments) {
    check_argument_list(arguments);
    return list_elements(arguments);
}

OPERATION("apply-primitive-procedure")
Value op_apply_primitive_procedure(Value procedure, Value arguments) {
    enum { FEW = 8 };
    Value few[FEW], rest = arguments;
    size_t count = 0;
    for (; count < FEW && is_pair(rest); rest = cdr(rest))
        few[count++] = car(rest);
    if (LIKELY(rest == NIL))
        return call_primitive(procedure, count, few);
    Arguments many = argument_values(arguments);
    return call_primitive(procedure, many.count, many.items);
}

// If the parameters and the body are the ones that the expander made, the procedure gets their signature.
OPERATION("make-procedure")
Value op_make_procedure(Value parameters, Value body, Value environment) {
    Value known = is_syntax(body) ? pair_fields(body)[SYNTAX_PARAMETERS] : FALSE;
    CompoundProcedure *procedure = NEW(CompoundProcedure, TYPE_COMPOUND_PROCEDURE, 3);
    procedure->parameters = known != FALSE && parameters_datum(known) == parameters ? known : parameters;
    procedure->body = body;
    procedure->environment = environment;
    return object_value(procedure);
}

OPERATION("signal-not-a-procedure")
Value op_not_a_procedure(Value value) { fail_not_a_procedure(value); }

OPERATION("adjoin-arg")
Value op_adjoin_arg(Value argument, Value arguments) {
    if (arguments == NIL)
        return list1(argument);
    if (is_pair(arguments) && cdr(arguments) == NIL)
        return list2(car(arguments), argument);
    check_argument_list(arguments);
    return copy_list(arguments, list1(argument));
}

OPERATION("applied-procedure")
Value op_applied_procedure(Value arguments) {
    if (!is_pair(arguments))
        fail_wrong_count("apply", 1, ANY_NUMBER, 0);
    if (!is_procedure(car(arguments)))
        fail_wrong_family("apply", 1, "a procedure", NO_FAMILY, car(arguments));
    return car(arguments);
}

OPERATION("applied-arguments")
Value op_applied_arguments(Value arguments) {
    Arguments all = argument_values(arguments);
    if (all.count < 2)
        return NIL;
    Value last = all.items[all.count - 1];
    if (!is_list(last))
        fail_wrong_family("apply", all.count, "a list", FAMILY_LIST, last);
    return make_list((Arguments){all.count - 2, all.items + 1}, copy_list(last, NIL));
}

// Optimised calls

OPERATION("primitive-named?")
bool op_is_primitive_named(Value value, Value name) {
    const char *text = symbol_name(name);
    return is_primitive(value) && strcmp(as_primitive(value)->name, strncmp(text, "sys:", 4) ? text : text + 4) == 0;
}

OPERATION("redefined?")
bool op_is_redefined(Arguments names) {
    Globals globals = scope_of(op_get_global_environment())->globals;
    for (size_t i = 0; i < names.count; i++)
        if (!op_is_primitive_named(*global_cell(globals, names.items[i]), names.items[i]))
            return true;
    return false;
}
