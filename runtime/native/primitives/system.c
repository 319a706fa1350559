// The world outside a program: clocks, and the process.

#include "numbers.h"
#include "settings.h"
#include "structures.h"

extern char **environ;

// Clocks

static const int64_t seconds_from_1900_to_1970 = INT64_C(2208988800);

OPERATION("system-clock")
Value op_system_clock(void) { return make_flonum((double)nanoseconds_on(PROCESSOR_CLOCK) / 1e9); }

// The processor time: in seconds, or under `#lang sicp` in whole microseconds.
OPERATION("runtime")
Value op_runtime(void) {
    return settings.dialect.is_racket ? FIXNUM(nanoseconds_on(PROCESSOR_CLOCK) / 1000) : op_system_clock();
}

OPERATION("process-time-clock")
Value op_process_time_clock(void) { return FIXNUM(nanoseconds_on(PROCESSOR_CLOCK) / 1000000); }

OPERATION("real-time real-time-clock")
Value op_real_time(void) { return make_flonum((double)nanoseconds_on(MONOTONIC_CLOCK) / 1e6); }

OPERATION("current-time")
Value op_current_time(void) { return FIXNUM(nanoseconds_on(CALENDAR_CLOCK) / 1000000000); }

OPERATION("get-universal-time")
Value op_universal_time(void) { return FIXNUM(fixnum_value(op_current_time()) + seconds_from_1900_to_1970); }

OPERATION("current-second")
Value op_current_second(void) { return make_flonum((double)nanoseconds_on(CALENDAR_CLOCK) / 1e9); }

OPERATION("current-jiffy")
Value op_current_jiffy(void) { return FIXNUM(nanoseconds_on(MONOTONIC_CLOCK) / 1000); }

OPERATION("jiffies-per-second")
Value op_jiffies_per_second(void) { return FIXNUM(1000000); }

// The process

OPERATION("command-line")
Value op_command_line(void) {
    Value list = NIL;
    for (int i = settings.argument_count; i > 0; i--)
        list = cons(make_string(settings.arguments[i - 1]), list);
    return list;
}

OPERATION("get-environment-variables")
Value op_get_environment_variables(void) {
    ValueArray variables = {0};
    for (char **each = environ; each && *each; each++) {
        const char *sign = strchr(*each, '=');
        if (sign)
            append_value(&variables, cons(string_from_utf8(*each, (size_t)(sign - *each)), make_string(sign + 1)));
    }
    return make_list(array_items(variables), NIL);
}

// `getenv` would be misled by a name with an equals sign or a zero character in it.
OPERATION("get-environment-variable")
Value op_get_environment_variable(Value name) {
    size_t length;
    const char *text = string_to_utf8(name, &length);
    for (char **each = environ; each && *each; each++)
        if (strcspn(*each, "=") == length && (*each)[length] && memcmp(*each, text, length) == 0)
            return make_string(*each + length + 1);
    return FALSE;
}

OPERATION("features")
Value op_features(void) {
    static const char *const names[] = {"r7rs",       "exact-closed", "exact-complex", "exact-rational", "ratios",
                                        "ieee-float", "full-unicode", "schemec",       "srfi-0",         "srfi-1",
                                        "srfi-6",     "srfi-8",       "srfi-9",        "srfi-11",        "srfi-16",
                                        "srfi-23",    "srfi-30",      "srfi-39",       "srfi-62",        "srfi-87"};
    Value list = NIL;
    for (size_t i = sizeof names / sizeof *names; i > 0; i--)
        list = cons(intern(names[i - 1]), list);
    return list;
}

// No argument and #t mean success, and what is not an integer means failure.
OPERATION("emergency-exit")
Value op_emergency_exit(Value status) {
    if (is_exact_integer(status))
        exit_program((int)(integer_low_bits(status) % 256));
    exit_program(status == ABSENT || status == DEFAULT || status == TRUE ? 0 : 1);
}
