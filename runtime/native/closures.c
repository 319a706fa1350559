// The operations that -O3 uses in place of frames, as in runtime/operations/closures.py.
//
// A flat closure has the values of its free variables after its entry. It has a header, which its pointer goes past,
// like that of an annotated pair. Translated code leaves the header out if there is room in two words:
//
//     +--------+-------+-------+-------+-----+       +-------+-------+
//     | header | entry | value | value | ... |       | entry | value |
//     +--------+-------+-------+-------+-----+       +-------+-------+
//              ^                                     ^

#include "calls.h"
#include "records.h"
#include "text.h"

static bool has_header(Value procedure) { return procedure & PAST_HEADER; }

// Only trusted code makes the short form, and that never takes another kind of procedure for a flat closure.
ARGUMENT_TYPE("a flat closure")
bool is_flat_closure(Value value) { return is_compiled_procedure(value) && (has_header(value) || image.is_trusted); }

// The collector needs two words past the header for a broken heart, so a closure with no values has UNSET for one.
OPERATION("make-closure")
Value op_make_closure(Value entry, Arguments values) {
    Value *words = object_fields(make_filled_object(TYPE_STORAGE, 1 + (values.count ? values.count : 1), UNSET));
    words[0] = entry;
    for (size_t i = 0; i < values.count; i++)
        words[1 + i] = values.items[i];
    return (Value)(uintptr_t)words + TAG_PROCEDURE;
}

static Value *free_variable(Value closure, Value position) {
    Value *words = procedure_fields(closure);
    size_t count = has_header(closure) ? header_words(words[-1]) - 1 : 1;
    if (!is_fixnum(position) || (size_t)fixnum_value(position) >= count || words[1] == UNSET)
        fail_fault("%s has no free variable at position %s", brief(closure), brief(position));
    return &words[1 + fixnum_value(position)];
}

OPERATION("closure-ref")
Value op_closure_ref(Value closure, Value position) { return *free_variable(closure, position); }

OPERATION("closure-set!")
Value op_closure_set(Value closure, Value position, Value value) {
    store(free_variable(closure, position), value);
    return UNSPECIFIC;
}

// Boxes

OPERATION("make-box")
Value op_make_box(Value value) { return list1(value); }

OPERATION("box-contents")
Value op_box_contents(Value box) { return car(box); }

OPERATION("set-box-contents!")
Value op_set_box_contents(Value box, Value value) {
    set_car(box, value);
    return UNSPECIFIC;
}

// Variables

OPERATION("assigned-value")
Value op_assigned_value(Value value, Value name) {
    if (value == UNASSIGNED)
        fail_unassigned(name);
    return value;
}

OPERATION("global-constant")
Value op_global_constant(Value name) {
    return op_assigned_value(*find_variable(name, op_get_global_environment()), name);
}

OPERATION("library-constant")
Value op_library_constant(Value name) {
    return op_assigned_value(*find_variable(name, global_frame(LIBRARY_GLOBALS)), name);
}

// Calls

// A frame is made, and only its values are kept.
OPERATION("match-arguments")
Value op_match_arguments(Value parameters, Value arguments) {
    Signature *signature = signature_of(parameters);
    Value frame = extend_with_signature(signature, arguments, global_frame(LIBRARY_GLOBALS));
    if (!signature->optional && !signature->rest)
        return arguments;
    return make_list((Arguments){signature->size, as_frame(frame)->values}, NIL);
}

ARGUMENT_TYPE("multiple values")
bool is_multiple_values(Value value) { return has_type(value, TYPE_VALUES); }

OPERATION("match-values")
Value op_match_values(Value parameters, Value result) {
    Arguments values = {1, &result};
    if (is_multiple_values(result))
        values = (Arguments){object_words(result), object_fields(result)};
    op_match_arguments(parameters, make_list(values, NIL));
    return result;
}

OPERATION("value-ref")
Value op_value_ref(Value result, Value position) {
    if (!is_fixnum(position) || (size_t)fixnum_value(position) >= object_words(result))
        fail_fault("this result has no value at position %s", brief(position));
    return object_fields(result)[fixnum_value(position)];
}

OPERATION("call-primitive")
Value op_call_primitive(Value procedure, Arguments arguments) {
    return call_primitive(procedure, arguments.count, arguments.items);
}

// Records

OPERATION("make-record")
Value op_make_record(Value type, Arguments values) {
    size_t size = as_record_type(type)->size;
    if (values.count != size)
        fail_fault("%s has %zu field%s, not %zu", brief(type), size, size == 1 ? "" : "s", values.count);
    return make_record(type, values);
}

OPERATION("record-of-type?")
bool op_is_record_of_type(Value value, Value type) { return is_instance_of(value, type); }

static Value *record_field(Value record, Value type, Value position, Value name) {
    if (!is_instance_of(record, type))
        fail_not_an_instance(symbol_name(name), type, record);
    if (!is_fixnum(position) || (size_t)fixnum_value(position) >= as_record_type(type)->size)
        fail_fault("%s has no field at position %s", brief(type), brief(position));
    return &as_record(record)->values[fixnum_value(position)];
}

OPERATION("record-ref")
Value op_record_ref(Value record, Value type, Value position, Value name) {
    return *record_field(record, type, position, name);
}

OPERATION("record-set!")
Value op_record_set(Value record, Value value, Value type, Value position, Value name) {
    store(record_field(record, type, position, name), value);
    return UNSPECIFIC;
}
