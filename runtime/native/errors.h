// Errors, as in runtime/data/errors.py. A function whose name starts with `fail` does not return: it makes an error
// object and jumps to the driver, which calls the program's handler or else reports the error.
//
// Messages are formatted by printf. `brief(value)` gives the text of a value for a %s.

#ifndef SCHEMEC_ERRORS_H
#define SCHEMEC_ERRORS_H

#include "heap.h"

typedef enum {
    KIND_SYNTAX,
    KIND_UNBOUND,
    KIND_UNASSIGNED,
    KIND_TYPE,
    KIND_ARITY,
    KIND_NOT_A_PROCEDURE,
    KIND_DIVISION_BY_ZERO,
    KIND_RAISED,
    KIND_FILE,
    KIND_UNSET_REGISTER,
    KIND_MACHINE,
    KIND_LIMIT,
    KIND_OTHER,
} ErrorKind;

// Python's classes of error. A handler sees those before MACHINE_FAULT.
typedef enum {
    SCHEME_ERROR,
    OUT_OF_RANGE, // an argument is unsuitable although it has the right type
    READ_ERROR,
    FILE_ERROR,
    PROGRAM_ERROR,  // from `error`: the arguments are its reason and its irritants
    RAISED_OBJECT,  // from `raise`: the one argument is what a handler receives
    MADE_CONDITION, // of a type that the program chose: the arguments are the values of the type's fields
    MACHINE_FAULT,
    LIMIT_ERROR,
    OVER_LIMIT, // of time, memory or output. It can come anywhere, so it has no callers
} ErrorClass;

// A group of argument types that beginners get wrong in the same way. It selects the hint of a type error.
typedef enum { NO_FAMILY, FAMILY_NUMBER, FAMILY_EXACT_INTEGER, FAMILY_LIST, FAMILY_PORT, FAMILY_STREAM } TypeFamily;

// An error, which is also the condition object that a handler receives.
typedef struct {
    Header header;
    Value message;      // a string
    Value arguments;    // a list, which depends on the kind. Where Python has a name, it has a symbol
    Value hints;        // a list of strings
    Value first_raised; // the machine's state when a handler first took the error, or #f
    Value type;         // that of a MADE_CONDITION, or #f
    Value restarts;     // a list, or #f until they are first asked for
    ErrorClass error_class;
    ErrorKind kind;
    SiteNumber site; // its place, or 0 until the driver gives it one
} Condition;

static inline Condition *as_condition(Value error) { return object_of(error); }

ARGUMENT_TYPE("an error object")
static inline bool is_condition(Value value) { return has_type(value, TYPE_CONDITION); }

// An error with hints, or of an unusual class, is made, added to and then raised.
PRINTF_LIKE(4) Value make_error(ErrorClass error_class, ErrorKind kind, Value arguments, const char *format, ...);
PRINTF_LIKE(2) void add_hint(Value error, const char *format, ...);
COLD _Noreturn void fail_with(Value error);

// A SchemeError, a MachineFault, a LimitError and an OverLimit.
COLD PRINTF_LIKE(3) _Noreturn void fail(ErrorKind kind, Value arguments, const char *format, ...);
COLD PRINTF_LIKE(1) _Noreturn void fail_fault(const char *format, ...);
COLD PRINTF_LIKE(1) _Noreturn void fail_limit(const char *format, ...);
COLD PRINTF_LIKE(1) _Noreturn void fail_over_limit(const char *format, ...);

// "NAME: argument POSITION must be EXPECTED, but it is ARGUMENT", with its hints. Positions count from 1. The first
// form describes a range, as a string does in Python's `wrong_type`. The second is for an `ArgumentType`.
COLD _Noreturn void fail_wrong_type(const char *name, size_t position, const char *expected, Value argument);
COLD _Noreturn void fail_wrong_family(const char *name, size_t position, const char *expected, TypeFamily family,
                                      Value argument);

// The arguments of an error of KIND_TYPE that has a message of its own.
Value type_error_arguments(const char *name, size_t position, Value argument);

enum { ANY_NUMBER = -1 }; // in place of the most arguments that a procedure takes

COLD _Noreturn void fail_wrong_count(const char *name, int fewest, int most, size_t given);
COLD _Noreturn void fail_division_by_zero(const char *name, Value dividend);

// End the run on purpose, as `emergency-exit` does.
_Noreturn void exit_program(int status);

// Text for messages. Each result is scratch memory.
PRINTF_LIKE(1) const char *formatted(const char *format, ...);
const char *with_commas(uint64_t number);                            // 10,000,000
const char *counted_between(int fewest, int most, const char *noun); // "1 or 2 arguments"

// An option as this user writes it: --max-steps on the command line, and max_steps in Python. `name` is the first.
const char *limit_option(const char *name);

// The checks of runtime/operations/primitives/checks.py. An index, a start or an end is an exact integer that is not
// negative, and may be a bignum.

enum { LONGEST_LIST = 20000000, LONGEST_VECTOR = 200000000, LONGEST_STRING = 500000000, MOST_BITS = 1 << 28 };

typedef struct {
    size_t start, end;
} Range;

COLD _Noreturn void fail_without_room(const char *name, size_t most, const char *unit);

static inline void check_room(const char *name, double size, size_t most, const char *unit) {
    if (UNLIKELY(size > (double)most))
        fail_without_room(name, most, unit);
}

size_t checked_length(const char *name, Value length, size_t most, const char *unit); // `check_room` for a LENGTH
COLD _Noreturn void fail_index(const char *name, size_t position, Value index, size_t length, Value sequence);
Range checked_range(const char *name, size_t position, size_t length, Value start, Value end); // either may be ABSENT
Range checked_target(const char *name, size_t length, Value at, size_t count);

static inline size_t checked_index(const char *name, size_t position, Value index, size_t length, Value sequence) {
    if (UNLIKELY(!is_fixnum(index) || (size_t)fixnum_value(index) >= length))
        fail_index(name, position, index, length, sequence);
    return (size_t)fixnum_value(index);
}

// The body of a primitive that Python's `declare_check` declares.
Value check_arguments(Value caller, Value position, Arguments arguments, bool (*accepts)(Value), const char *expected,
                      TypeFamily family);

#endif
