// Raising errors, and looking at the ones that a handler has caught.

#include "conditions.h"
#include "settings.h"
#include "structures.h"
#include "text.h"

static void add_each_written(Text *text, Arguments values) {
    for (size_t i = 0; i < values.count; i++) {
        add_text(text, " ");
        add_written(text, values.items[i]);
    }
}

static void add_error_message(Text *text, Value reason, Arguments irritants) {
    (is_string(reason) ? add_displayed : add_written)(text, reason);
    add_each_written(text, irritants);
}

// An error that the program raises. Its message may hold any character, so it does not go through a format.
static Value make_raised_error(ErrorClass error_class, Value arguments, Text *message) {
    Value error = make_error(error_class, KIND_RAISED, arguments, "%s", "");
    as_condition(error)->message = string_from_utf8(text_contents(message), message->length);
    return error;
}

OPERATION("%as-condition")
Value op_as_condition(Value payload) {
    if (is_condition(payload))
        return payload;
    return make_error(RAISED_OBJECT, KIND_RAISED, list1(payload), "%s was raised, and nothing caught it",
                      brief(payload));
}

OPERATION("raise")
Value op_raise(Value payload) { fail_with(op_as_condition(payload)); }

// As in MIT Scheme, a condition that is given alone is signalled again.
OPERATION("error")
Value op_error(Value reason, Arguments irritants) {
    if (is_condition(reason) && irritants.count == 0)
        fail_with(reason);
    Text message = {0};
    (settings.dialect.is_racket ? add_racket_error_message : add_error_message)(&message, reason, irritants);
    Value error = make_raised_error(PROGRAM_ERROR, cons(reason, make_list(irritants, NIL)), &message);
    for (size_t i = 0; i < irritants.count; i++)
        if (irritants.items[i] == EOF_OBJECT && as_condition(error)->hints == NIL)
            add_hint(error, "%s", ended_input_hint);
    fail_with(error);
}

OPERATION("error:bad-range-argument")
Value op_bad_range_argument(Value argument, Value caller) {
    const char *name = brief(caller);
    fail_with(make_error(OUT_OF_RANGE, KIND_TYPE, type_error_arguments(name, 0, argument),
                         "%s: the argument %s is not in the correct range", name, brief(argument)));
}

// Older versions of MIT Scheme take only the argument and the caller.
OPERATION("error:wrong-type-argument")
Value op_wrong_type_argument(Value argument, Value expected, Value caller) {
    bool has_caller = caller != ABSENT && caller != DEFAULT;
    const char *name = brief(has_caller ? caller : expected);
    const char *wanted =
        has_caller && is_string(expected) ? formatted("a %s", string_to_utf8(expected, NULL)) : "of the correct type";
    fail(KIND_TYPE, type_error_arguments(name, 0, argument), "%s: the argument %s is not %s", name, brief(argument),
         wanted);
}

// Print a message as `error` would, and carry on.
OPERATION("warn")
Value op_warn(Value reason, Arguments irritants) {
    Text text = {0};
    add_text(&text, ";Warning: ");
    add_error_message(&text, reason, irritants);
    add_text(&text, "\n");
    console_fresh_line();
    console_write(text.bytes, text.length);
    return UNSPECIFIC;
}

OPERATION("assert")
Value op_assert(Value holds, Arguments explanation) {
    if (holds != FALSE)
        return UNSPECIFIC;
    Text message = {0};
    add_text(&message, explanation.count ? "Assertion failed:" : "Assertion failed");
    add_each_written(&message, explanation);
    fail_with(make_raised_error(SCHEME_ERROR, make_list(explanation, NIL), &message));
}

OPERATION("%handler-returned")
Value op_handler_returned(Value payload) {
    bool is_error = is_condition(payload);
    Value error = is_error
                      ? make_error(SCHEME_ERROR, KIND_OTHER, NIL, "a handler returned from the error: %s",
                                   string_to_utf8(as_condition(payload)->message, NULL))
                      : make_error(SCHEME_ERROR, KIND_OTHER, NIL, "a handler returned from raising %s", brief(payload));
    add_hint(error, "leave the handler through a continuation, or use guard");
    if (is_error)
        as_condition(error)->site = as_condition(payload)->site;
    else
        add_hint(error, "raise-continuable lets a handler return");
    fail_with(error);
}

static bool is_error_of_class(Value value, ErrorClass error_class) {
    return is_condition(value) && as_condition(value)->error_class == error_class;
}

OPERATION("condition?")
bool op_is_condition(Value value) { return is_condition(value); }

OPERATION("read-error?")
bool op_is_read_error(Value value) { return is_error_of_class(value, READ_ERROR); }

OPERATION("file-error?")
bool op_is_file_error(Value value) { return is_error_of_class(value, FILE_ERROR); }

// The message and the irritants, as an uncaught error shows them. It is a copy, since a string can be changed.
OPERATION("condition/report-string error-message-string")
Value op_report_string(Value condition) {
    size_t length;
    const char *message = string_to_utf8(as_condition(condition)->message, &length);
    return string_from_utf8(message, length);
}

OPERATION("%set-report!")
Value op_set_report(Value condition, Value report) {
    store(&as_condition(condition)->message, report);
    store(&as_condition(condition)->message, op_report_string(condition));
    return UNSPECIFIC;
}

OPERATION("error-object-message error-message")
Value op_error_object_message(Value condition) {
    return is_error_of_class(condition, PROGRAM_ERROR) ? car(as_condition(condition)->arguments)
                                                       : op_report_string(condition);
}

OPERATION("error-object-irritants error-irritants")
Value op_error_object_irritants(Value condition) {
    return is_error_of_class(condition, PROGRAM_ERROR) ? copy_list(cdr(as_condition(condition)->arguments), NIL) : NIL;
}
