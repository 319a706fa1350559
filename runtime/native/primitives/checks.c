// Checks that an argument type cannot make, because they relate one argument to another or to the size of memory.

#include "numbers.h"
#include "procedures.h"
#include "structures.h"
#include "text.h"

// The length of something to be made. This lets 1e12 through, so that `check_room` reports it as too large.
ARGUMENT_TYPE("LENGTH")
bool is_length(Value value) { return is_index(value) || (is_flonum(value) && flonum_value(value) >= 1e9); }

void fail_without_room(const char *name, size_t most, const char *unit) {
    fail_limit("%s: out of memory: the result would have more than %s %s", name, with_commas(most), unit);
}

size_t checked_length(const char *name, Value length, size_t most, const char *unit) {
    double size = real_to_double(length);
    check_room(name, size, most, unit);
    return (size_t)size;
}

void fail_index(const char *name, size_t position, Value index, size_t length, Value sequence) {
    fail_wrong_type(name, position,
                    length ? formatted("an index from 0 to %zu for %s", length - 1, brief(sequence))
                           : formatted("an index into the empty %s", brief(sequence)),
                    index);
}

static bool is_at_most(Value index, size_t most) { return is_fixnum(index) && (size_t)fixnum_value(index) <= most; }

Range checked_range(const char *name, size_t position, size_t length, Value start, Value end) {
    if (end != ABSENT && !is_at_most(end, length))
        fail_wrong_type(name, position + 1, formatted("at most the length, %zu", length), end);
    size_t last = end == ABSENT ? length : (size_t)fixnum_value(end);
    if (start != ABSENT && !is_at_most(start, last))
        fail_wrong_type(name, position, formatted("at most the end, %zu", last), start);
    return (Range){start == ABSENT ? 0 : (size_t)fixnum_value(start), last};
}

Range checked_target(const char *name, size_t length, Value at, size_t count) {
    if (count > length || !is_at_most(at, length - count))
        fail(KIND_TYPE, type_error_arguments(name, 2, at),
             "%s: %zu elements do not fit from index %s on, where the length is %zu", name, count, brief(at), length);
    return (Range){(size_t)fixnum_value(at), (size_t)fixnum_value(at) + count};
}

// The primitives with which the prelude's procedures check their arguments. The first of those is at `position`.

ARGUMENT_TYPE("the position of an argument")
bool is_position(Value value) { return value != FIXNUM(0) && is_at_most(value, INT32_MAX); }

// A check's caller and position serve only for its message, so they are tested only when it fails.
static void check_caller(Value caller, Value position) {
    if (!is_symbol(caller) || !is_position(position))
        fail_fault("a check must start with the name of a procedure and the position of an argument, "
                   "but it has %s and %s",
                   brief(caller), brief(position));
}

Value check_arguments(Value caller, Value position, Arguments arguments, bool (*accepts)(Value), const char *expected,
                      TypeFamily family) {
    for (size_t i = 0; i < arguments.count; i++)
        if (!accepts(arguments.items[i])) {
            check_caller(caller, position);
            fail_wrong_family(symbol_name(caller), (size_t)fixnum_value(position) + i, expected, family,
                              arguments.items[i]);
        }
    return UNSPECIFIC;
}

OPERATION("%check-entries")
Value op_check_entries(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_association_list, "a list of pairs", NO_FAMILY);
}

static const char index_description[] = "an exact integer that is not negative";

OPERATION("%check-index")
Value op_check_index(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_index, index_description, FAMILY_EXACT_INTEGER);
}

OPERATION("%check-list")
Value op_check_list(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_list, "a list", FAMILY_LIST);
}

OPERATION("%check-procedure")
Value op_check_procedure(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_procedure, "a procedure", NO_FAMILY);
}

OPERATION("%check-string")
Value op_check_string(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_string, "a string", NO_FAMILY);
}

OPERATION("%check-vector")
Value op_check_vector(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_vector, "a vector", NO_FAMILY);
}

OPERATION("%check-length")
Value op_check_length(Value caller, Value length) {
    check_arguments(caller, FIXNUM(1), (Arguments){1, &length}, is_length, index_description, FAMILY_EXACT_INTEGER);
    checked_length(symbol_name(caller), length, LONGEST_LIST, "elements");
    return UNSPECIFIC;
}

OPERATION("%wrong-type")
Value op_refuse_argument(Value caller, Value position, Value expected, Value argument) {
    fail_wrong_type(symbol_name(caller), (size_t)fixnum_value(position), string_to_utf8(expected, NULL), argument);
}
