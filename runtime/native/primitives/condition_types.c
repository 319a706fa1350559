// The types and fields of conditions, and restarts, as in MIT Scheme. The prelude's conditions.scm builds on these.

#include "conditions.h"
#include "procedures.h"
#include "structures.h"
#include "text.h"

ARGUMENT_TYPE("a condition type")
bool is_condition_type(Value value) { return has_type(value, TYPE_CONDITION_TYPE); }

ARGUMENT_TYPE("a condition type or #f")
bool is_parent_type(Value value) { return value == FALSE || is_condition_type(value); }

ARGUMENT_TYPE("a procedure, a string or #f")
bool is_reporter(Value value) { return value == FALSE || is_string(value) || is_procedure(value); }

ARGUMENT_TYPE("a list of symbols")
bool is_list_of_symbols(Value value) { return is_list_of(value, is_symbol); }

ARGUMENT_TYPE("a restart")
bool is_restart(Value value) { return has_type(value, TYPE_RESTART); }

OPERATION("%check-condition")
Value op_check_condition(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_condition, "an error object", NO_FAMILY);
}

OPERATION("%check-condition-type")
Value op_check_condition_type(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_condition_type, "a condition type", NO_FAMILY);
}

// Types

// A type inherits its parent's fields, and its reporter by default.
OPERATION("make-condition-type")
Value op_make_condition_type(Value name, Value parent, Value fields, Value reporter) {
    ConditionType *type = NEW(ConditionType, TYPE_CONDITION_TYPE, 4);
    *type = (ConditionType){type->header, name, NIL, copy_list(fields, NIL), reporter == ABSENT ? FALSE : reporter};
    if (parent != FALSE) {
        const ConditionType *inherited = as_condition_type(parent);
        type->ancestors = cons(parent, inherited->ancestors);
        type->fields = copy_list(inherited->fields, type->fields);
        type->reporter = type->reporter == FALSE ? inherited->reporter : type->reporter;
    }
    return object_value(type);
}

static const struct {
    const char *name, *parent, *fields[2];
} condition_hierarchy[] = {
    {"serious-condition", "", {NULL}},
    {"error", "serious-condition", {NULL}},
    {"simple-error", "error", {"message", "irritants"}},
    {"syntax-error", "simple-error", {NULL}},
    {"r7rs-tunnel", "error", {"object"}},
    {"arithmetic-error", "error", {"operator", "operands"}},
    {"divide-by-zero", "arithmetic-error", {NULL}},
    {"cell-error", "error", {"location"}},
    {"variable-error", "cell-error", {"name"}},
    {"unbound-variable", "variable-error", {NULL}},
    {"unassigned-variable", "variable-error", {NULL}},
    {"illegal-datum", "error", {"datum"}},
    {"inapplicable-object", "illegal-datum", {NULL}},
    {"datum-out-of-range", "illegal-datum", {NULL}},
    {"bad-range-argument", "datum-out-of-range", {"operator", "operand"}},
    {"wrong-type-datum", "illegal-datum", {NULL}},
    {"wrong-type-argument", "wrong-type-datum", {"operator", "operand"}},
    {"wrong-number-of-arguments", "wrong-type-datum", {NULL}},
    {"file-error", "error", {NULL}},
    {"file-operation-error", "file-error", {NULL}},
    {"read-error", "error", {NULL}},
};

// The built-in type of this name, or #f. Each is made when it is first needed.
static Value condition_type_named(const char *name) {
    static Value types[sizeof condition_hierarchy / sizeof *condition_hierarchy];
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        if (strcmp(condition_hierarchy[i].name, name) != 0)
            continue;
        if (!types[i]) {
            Value fields = NIL;
            for (size_t field = 2; field-- > 0;)
                if (condition_hierarchy[i].fields[field])
                    fields = cons(intern(condition_hierarchy[i].fields[field]), fields);
            types[i] = op_make_condition_type(intern(name), condition_type_named(condition_hierarchy[i].parent), fields,
                                              FALSE);
            add_root(&types[i]);
        }
        return types[i];
    }
    return FALSE;
}

static bool is_subtype(Value type, Value other) {
    for (Value rest = as_condition_type(type)->ancestors; rest != NIL; rest = cdr(rest))
        if (car(rest) == other)
            return true;
    return type == other;
}

OPERATION("%condition-type")
Value op_built_in_type(Value name) { return condition_type_named(symbol_name(name)); }

OPERATION("condition-type?")
bool op_is_condition_type(Value value) { return is_condition_type(value); }

OPERATION("condition-type/error?")
bool op_is_error_type(Value type) { return is_subtype(type, condition_type_named("error")); }

OPERATION("condition-type/field-names")
Value op_field_names(Value type) { return copy_list(as_condition_type(type)->fields, NIL); }

OPERATION("condition-type/generalizations")
Value op_generalizations(Value type) { return copy_list(as_condition_type(type)->ancestors, NIL); }

OPERATION("%condition-reporter")
Value op_reporter_of(Value type) { return as_condition_type(type)->reporter; }

// The type and the fields of a condition

static const char *type_name_of_error(const Condition *error) {
    static const char *const by_class[OVER_LIMIT + 1] = {
        [RAISED_OBJECT] = "r7rs-tunnel", [OUT_OF_RANGE] = "bad-range-argument", [READ_ERROR] = "read-error"};
    static const char *const by_kind[KIND_OTHER + 1] = {
        [KIND_SYNTAX] = "syntax-error",
        [KIND_UNBOUND] = "unbound-variable",
        [KIND_UNASSIGNED] = "unassigned-variable",
        [KIND_TYPE] = "wrong-type-argument",
        [KIND_ARITY] = "wrong-number-of-arguments",
        [KIND_NOT_A_PROCEDURE] = "inapplicable-object",
        [KIND_DIVISION_BY_ZERO] = "divide-by-zero",
        [KIND_FILE] = "file-operation-error",
    };
    if (by_class[error->error_class])
        return by_class[error->error_class];
    return by_kind[error->kind] ? by_kind[error->kind] : "simple-error";
}

OPERATION("condition/type")
Value op_condition_type(Value condition) {
    const Condition *error = as_condition(condition);
    return error->type != FALSE ? error->type : condition_type_named(type_name_of_error(error));
}

OPERATION("%has-type?")
bool op_has_condition_type(Value condition, Value type) { return is_subtype(op_condition_type(condition), type); }

// Every condition is an error, except one of a program's own type that does not descend from the type of errors.
OPERATION("error? error-object?")
bool op_is_error(Value value) {
    return is_condition(value) && (as_condition(value)->type == FALSE || op_is_error_type(as_condition(value)->type));
}

// `fields` holds names and values in turn. A name that is there already keeps its position.
static void put_field(ValueArray *fields, const char *name, Value value) {
    Value symbol = intern(name);
    for (size_t i = 0; i < fields->count; i += 2) {
        if (fields->items[i] == symbol) {
            fields->items[i + 1] = value;
            return;
        }
    }
    append_value(fields, symbol);
    append_value(fields, value);
}

// An error knows a procedure by its name alone, so a symbol stands where MIT Scheme may have the procedure.
static void put_own_fields(ValueArray *fields, const Condition *error) {
    Arguments arguments = list_elements(error->arguments);
    const Value *items = arguments.items;
    if (!arguments.count) // as in an error that happened while the image was made
        return;
    if (error->error_class == MADE_CONDITION) {
        for (Value names = as_condition_type(error->type)->fields; names != NIL; names = cdr(names))
            put_field(fields, symbol_name(car(names)), *items++);
    } else if (error->error_class == RAISED_OBJECT) {
        put_field(fields, "object", items[0]);
    } else if (error->kind == KIND_UNBOUND || error->kind == KIND_UNASSIGNED) {
        put_field(fields, "location", items[0]);
        put_field(fields, "name", items[0]);
    } else if (error->kind == KIND_TYPE && arguments.count == 3) {
        put_field(fields, "datum", items[2]);
        put_field(fields, "operator", items[0]);
        put_field(fields, "operand", items[1] == FIXNUM(0) ? FALSE : make_fixnum(fixnum_value(items[1]) - 1));
    } else if ((error->kind == KIND_ARITY && arguments.count == 2) || error->kind == KIND_NOT_A_PROCEDURE) {
        put_field(fields, "datum", items[0]);
    } else if (error->kind == KIND_DIVISION_BY_ZERO && arguments.count == 2) {
        put_field(fields, "operator", items[0]);
        put_field(fields, "operands", list2(items[1], FIXNUM(0)));
    }
}

// Whatever its type, a condition has a message and irritants.
OPERATION("access-condition")
Value op_access_condition(Value condition, Value field) {
    ValueArray fields = {0};
    put_field(&fields, "message", op_error_object_message(condition));
    put_field(&fields, "irritants", op_error_object_irritants(condition));
    put_own_fields(&fields, as_condition(condition));
    Text choices = {0};
    for (size_t i = 0; i < fields.count; i += 2) {
        if (fields.items[i] == field)
            return fields.items[i + 1];
        add_text(&choices, i == 0 ? "" : i + 2 < fields.count ? ", " : " or ");
        add_text(&choices, symbol_name(fields.items[i]));
    }
    fail_wrong_type("access-condition", 2, text_contents(&choices), field);
}

// A condition with these values in these fields, and #f in the others.
OPERATION("%make-condition")
Value op_make_condition(Value type, Value fields, Value contents) {
    const char *type_name = symbol_name(as_condition_type(type)->name);
    Arguments names = list_elements(fields), given = list_elements(contents);
    if (names.count != given.count)
        fail_wrong_count(formatted("making a condition of type %s", type_name), (int)names.count, (int)names.count,
                         given.count);
    Value values = op_field_names(type);
    for (Value rest = values; rest != NIL; rest = cdr(rest)) {
        size_t after = names.count;
        while (after > 0 && names.items[after - 1] != car(rest))
            after--;
        set_car(rest, after ? given.items[after - 1] : FALSE);
    }
    Value condition = make_error(MADE_CONDITION, KIND_RAISED, values, "a condition of type %s", type_name);
    as_condition(condition)->type = type;
    return condition;
}

// Restarts

OPERATION("%make-restart")
Value op_make_restart(Value name, Value effector) {
    Restart *restart = NEW(Restart, TYPE_RESTART, 2);
    *restart = (Restart){restart->header, name, effector};
    return object_value(restart);
}

OPERATION("restart/name")
Value op_restart_name(Value restart) { return as_restart(restart)->name; }

OPERATION("%restart-effector")
Value op_restart_effector(Value restart) { return as_restart(restart)->effector; }

// The restarts of a condition are those that were in force when they were first asked for.
OPERATION("%condition-restarts")
Value op_condition_restarts(Value condition, Value in_force) {
    if (as_condition(condition)->restarts == FALSE)
        store(&as_condition(condition)->restarts, copy_list(in_force, NIL));
    return copy_list(as_condition(condition)->restarts, NIL);
}
