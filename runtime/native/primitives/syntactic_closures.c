// The procedures for MIT Scheme's macro transformers. Macros are expanded before an executable is made, so only those
// that need no syntactic environment have anything to do here.

#include "image.h"
#include "structures.h"
#include "text.h"

ARGUMENT_TYPE("an identifier")
bool is_identifier(Value value) { return is_symbol(value) || is_renamed(value); }

OPERATION("identifier?")
bool op_is_identifier(Value value) { return is_identifier(value); }

OPERATION("syntactic-closure?")
bool op_is_syntactic_closure(Value value) { return is_renamed(value); }

OPERATION("identifier->symbol")
Value op_unrenamed(Value value) { return is_renamed(value) ? renamed_symbol(value) : value; }

OPERATION("new-identifier")
Value op_new_identifier(Value identifier) { return make_filled_object(TYPE_RENAMED, 1, op_unrenamed(identifier)); }

OPERATION("capture-syntactic-environment")
Value op_capture_syntactic_environment(Value procedure) {
    return make_filled_object(TYPE_SYNTACTIC_CAPTURE, 1, procedure);
}

// What stands for part of a form in its stripped copy. A new pair or vector joins `unfinished`, with the old contents.
static Value stripped_part(Value part, Value copies, ValueArray *unfinished) {
    if (!is_pair(part) && !is_vector(part))
        return op_unrenamed(part);
    Value copy = table_get(copies, part, ABSENT);
    if (copy == ABSENT) {
        copy = is_pair(part) ? cons(car(part), cdr(part)) : allocate_vector(vector_length(part));
        if (is_vector(part))
            memcpy(vector_items(copy), vector_items(part), vector_length(part) * sizeof(Value));
        table_put(copies, part, copy);
        append_value(unfinished, copy);
    }
    return copy;
}

// Sharing and cycles are kept.
OPERATION("strip-syntactic-closures")
Value op_strip_syntactic_closures(Value form) {
    ValueArray unfinished = {0};
    Value copies = make_hash_table(false), result = stripped_part(form, copies, &unfinished);
    while (unfinished.count > 0) {
        Value copy = unfinished.items[--unfinished.count];
        Value *fields = is_pair(copy) ? pair_fields(copy) : vector_items(copy);
        for (size_t i = 0; i < (is_pair(copy) ? 2 : vector_length(copy)); i++)
            fields[i] = stripped_part(fields[i], copies, &unfinished);
    }
    return result;
}

OPERATION("ill-formed-syntax")
Value op_ill_formed_syntax(Value form) {
    fail(KIND_SYNTAX, NIL, "ill-formed special form: %s", brief(op_strip_syntactic_closures(form)));
}

// No value passes this test while a program runs, so a call of any of the rest fails as its arguments are checked.
ARGUMENT_TYPE("the environment that a macro transformer is given")
bool is_syntactic_environment(Value value) { return has_type(value, TYPE_SYNTACTIC_ENVIRONMENT); }

OPERATION("make-syntactic-closure")
Value op_make_syntactic_closure(const char *name, Value environment, Value free_names, Value form) {
    (void)environment, (void)free_names, (void)form;
    fail_unavailable(name);
}

OPERATION("close-syntax")
Value op_close_syntax(const char *name, Value form, Value environment) {
    (void)form, (void)environment;
    fail_unavailable(name);
}

OPERATION("identifier=?")
bool op_identifiers_equal(const char *name, Value here, Value one, Value there, Value other) {
    (void)here, (void)one, (void)there, (void)other;
    fail_unavailable(name);
}
