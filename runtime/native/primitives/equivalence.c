// Booleans, and the equivalence predicates `eq?`, `eqv?` and `equal?`.

#include "structures.h"

OPERATION("not false?")
bool op_is_false(Value value) { return value == FALSE; }

OPERATION("true?")
bool op_is_true(Value value) { return value != FALSE; }

OPERATION("boolean?")
bool op_is_boolean(Value value) { return is_boolean(value); }

OPERATION("boolean=? symbol=?")
bool op_are_identical(Value first, Value second, Arguments others) {
    for (size_t i = 0; i < others.count; i++)
        if (others.items[i] != first)
            return false;
    return first == second;
}

OPERATION("default-object?")
bool op_is_default_object(Value value) { return value == DEFAULT; }

OPERATION("identity")
Value op_identity(Value value) { return value; }

// A number has no identity apart from its value and exactness, so these are one test.
OPERATION("eq? eqv?")
bool op_is_eqv(Value one, Value other) { return is_eqv(one, other); }

OPERATION("equal?")
bool op_is_equal(Value one, Value other) { return is_equal(one, other); }
