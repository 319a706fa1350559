// Making errors, and the messages that many operations share. driver.c has `fail_with`, which raises one.

#include "image.h"
#include "numbers.h"
#include "settings.h"
#include "structures.h"
#include "text.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

// Text

static const char *format_list(const char *format, va_list values) {
    va_list again;
    va_copy(again, values);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        fail_out_of_memory();
    char *text = scratch((size_t)length + 1);
    vsnprintf(text, (size_t)length + 1, format, values);
    return text;
}

// In a function whose last parameters are `format` and `...`, declare a variable that holds the formatted text.
#define FORMAT_INTO(text)                                                                                              \
    va_list values;                                                                                                    \
    va_start(values, format);                                                                                          \
    const char *text = format_list(format, values);                                                                    \
    va_end(values)

const char *formatted(const char *format, ...) {
    FORMAT_INTO(text);
    return text;
}

const char *with_commas(uint64_t number) {
    return number < 1000 ? formatted("%" PRIu64, number)
                         : formatted("%s,%03" PRIu64, with_commas(number / 1000), number % 1000);
}

const char *counted_between(int fewest, int most, const char *noun) {
    const char *count = with_commas((uint64_t)fewest);
    if (most != ANY_NUMBER && most != fewest)
        return formatted("%s to %s %ss", count, with_commas((uint64_t)most), noun);
    return formatted("%s%s %s%s", most == ANY_NUMBER ? "at least " : "", count, noun, fewest == 1 ? "" : "s");
}

const char *limit_option(const char *name) {
    return settings.in_python ? formatted("max_%s", name + strlen("--max-")) : name;
}

// Error objects

Value make_error(ErrorClass error_class, ErrorKind kind, Value arguments, const char *format, ...) {
    FORMAT_INTO(text);
    Value message = make_string(text);
    Condition *error = NEW(Condition, TYPE_CONDITION, 6);
    *error = (Condition){error->header, message, arguments, NIL, FALSE, FALSE, FALSE, error_class, kind, 0};
    return object_value(error);
}

void add_hint(Value error, const char *format, ...) {
    FORMAT_INTO(hint);
    Condition *condition = as_condition(error);
    store(&condition->hints, make_list(list_elements(condition->hints), list1(make_string(hint))));
}

void fail(ErrorKind kind, Value arguments, const char *format, ...) {
    FORMAT_INTO(message);
    fail_with(make_error(SCHEME_ERROR, kind, arguments, "%s", message));
}

void fail_fault(const char *format, ...) {
    FORMAT_INTO(message);
    fail_with(make_error(MACHINE_FAULT, KIND_MACHINE, NIL, "%s", message));
}

void fail_limit(const char *format, ...) {
    FORMAT_INTO(message);
    fail_with(make_error(LIMIT_ERROR, KIND_LIMIT, NIL, "%s", message));
}

void fail_over_limit(const char *format, ...) {
    FORMAT_INTO(message);
    fail_with(make_error(OVER_LIMIT, KIND_LIMIT, NIL, "%s", message));
}

// Calls that cannot be made

// A primitive's name as the program knows it.
static const char *public_name(const char *name) {
    static const char prefix[] = "%racket:";
    return strncmp(name, prefix, sizeof prefix - 1) == 0 ? name + sizeof prefix - 1 : name;
}

// What a beginner probably meant by an argument of the wrong type, or NULL. This is `for_argument` in error_hints.py.
static const char *hint_for_argument(const char *procedure, TypeFamily expected, Value argument) {
    double number = is_flonum(argument) ? flonum_value(argument) : -1;
    if (expected == FAMILY_EXACT_INTEGER && isfinite(number) && number >= 0 && number == floor(number))
        return "a number with a decimal point is inexact, and so is whatever is computed from it: exact converts it";
    bool is_data =
        argument == NIL || is_symbol(argument) || is_string(argument) || is_char(argument) || is_pair(argument);
    if (strcmp(procedure, "=") == 0 && is_data)
        return "= compares numbers only: eq? compares symbols, equal? lists and strings, and null? tests for ()";
    if (expected == FAMILY_PORT && (strcmp(procedure, "display") == 0 || strcmp(procedure, "write") == 0))
        return formatted("%s shows one value: call it once for each", procedure);
    if (argument == UNSPECIFIC)
        return "this is the value of something that is done only for its effect, such as display or for-each";
    if (argument == FALSE && (expected == FAMILY_NUMBER || expected == FAMILY_LIST))
        return "#f is also the value of a search that fails, and of a cond or an if in which no branch applies";
    if (has_type(argument, TYPE_PROMISE))
        return "the cdr of a stream is a promise: stream-cdr gives the rest of the stream";
    if (expected == FAMILY_STREAM && is_pair(argument))
        return "the built-in stream procedures take only what the built-in cons-stream makes";
    return NULL;
}

Value type_error_arguments(const char *name, size_t position, Value argument) {
    return list3(intern(name), make_fixnum((int64_t)position), argument);
}

static _Noreturn void fail_argument(ErrorClass error_class, const char *name, size_t position, const char *expected,
                                    TypeFamily family, Value argument) {
    name = public_name(name);
    Value error = make_error(error_class, KIND_TYPE, type_error_arguments(name, position, argument),
                             "%s: argument %zu must be %s, but it is %s", name, position, expected, brief(argument));
    const char *hint = hint_for_argument(name, family, argument);
    if (hint)
        add_hint(error, "%s", hint);
    fail_with(error);
}

void fail_wrong_type(const char *name, size_t position, const char *expected, Value argument) {
    fail_argument(OUT_OF_RANGE, name, position, expected, NO_FAMILY, argument);
}

void fail_wrong_family(const char *name, size_t position, const char *expected, TypeFamily family, Value argument) {
    bool has_right_type = family == FAMILY_EXACT_INTEGER && is_exact_integer(argument);
    fail_argument(has_right_type ? OUT_OF_RANGE : SCHEME_ERROR, name, position, expected, family, argument);
}

void fail_wrong_count(const char *name, int fewest, int most, size_t given) {
    name = public_name(name);
    fail(KIND_ARITY, list2(intern(name), make_fixnum((int64_t)given)), "%s takes %s, but it was called with %zu", name,
         counted_between(fewest, most, "argument"), given);
}

void fail_not_a_procedure(Value value) {
    fail(KIND_NOT_A_PROCEDURE, list1(value), "not a procedure: %s", brief(value));
}

void fail_division_by_zero(const char *name, Value dividend) {
    fail(KIND_DIVISION_BY_ZERO, list2(intern(name), dividend), "%s: division by zero: %s cannot be divided by 0", name,
         brief(dividend));
}

// Instructions that cannot be carried out

void fail_unset_register(unsigned register_number) {
    const char *name = image.register_names[register_number];
    fail_with(make_error(MACHINE_FAULT, KIND_UNSET_REGISTER, list1(intern(name)),
                         "the register %s is read before it is set", name));
}

void fail_unset_flag(void) { fail_fault("this branch comes before any test, so the flag has not been set"); }

void fail_not_a_label(Value value) { fail_fault("cannot go to %s: it is not a label", brief(value)); }

void fail_full_stack(void) {
    Value error =
        make_error(LIMIT_ERROR, KIND_LIMIT, NIL, "the stack is full, at %s entries", with_commas(settings.max_stack));
    add_hint(error, "look for a recursion that never reaches its base case%s",
             settings.gave_max_stack ? formatted(", or raise %s", limit_option("--max-stack")) : "");
    fail_with(error);
}

void fail_step_limit(void) {
    const char *amount = with_commas(settings.max_steps);
    if (!settings.gave_max_steps)
        fail_limit("stopped after %s instructions", amount);
    fail_limit("stopped after %s instructions, the limit set by %s", amount, limit_option("--max-steps"));
}
