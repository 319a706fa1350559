// An executable that serves the toolchain, for `--engine native`. toolchain/native/process.py is the other side.
//
// They talk through two pipes. A message is a line with a name and a length, and then that many bytes. The toolchain
// asks for one thing at a time:
//
//     set     REG=DATUM           Remember a register's input.
//     run     INDEX PRINTING      Run a form. PRINTING has the bits of launch.h.
//     steps                       Start again on the limit of --max-steps.
//     close                       Close the program's files.
//
// The answer is some fields of the result, and last its `ending`. Before that may come `stdout` and `stderr`, with what
// the program has written, `read`, whose reply is `input` or `interrupted`, and `poll`, whose reply is `ready` or not.
//
// A run that takes over from the fast engine has four more messages, for toolchain/native/takeover.py:
//
//     clock     CLOCK PROCESSOR-TIME  The reply is a `reading`.
//     change                          It is about to change a file for the first time. The reply is `go`.
//     differ                          The fast engine would do the next thing in another way. The reply is `go`.
//     progress  INSTRUCTIONS DEPTH    This is its answer to the signal SIGUSR1.
//
// The toolchain says no by ending the process. In the place of any reply may come `interrupted`.

#include "stack.h"
#include "structures.h"
#include "text.h"
#include "top_level.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

// Messages. A signal must not cut one short, and there is no point in going on once the toolchain has gone.

static int from_toolchain, to_toolchain; // the descriptors of the pipes

static void send_exactly(const char *bytes, size_t length) {
    while (length > 0) {
        ptrdiff_t sent = write(to_toolchain, bytes, length);
        if (sent < 0 && errno != EINTR)
            _exit(EXIT_FAILURE);
        if (sent > 0) {
            bytes += sent;
            length -= (size_t)sent;
        }
    }
}

static void receive_exactly(char *bytes, size_t length) {
    while (length > 0) {
        ptrdiff_t received = read(from_toolchain, bytes, length);
        if (received == 0 || (received < 0 && errno != EINTR))
            _exit(EXIT_SUCCESS);
        if (received > 0) {
            bytes += received;
            length -= (size_t)received;
        }
    }
}

static void send_message(const char *name, const char *bytes, size_t length) {
    char start[256];
    size_t heading = (size_t)snprintf(start, sizeof start, "%s %zu\n", name, length);
    size_t with_heading = length < sizeof start - heading ? length : 0; // a short message wakes the toolchain only once
    if (with_heading)
        memcpy(start + heading, bytes, with_heading);
    send_exactly(start, heading + with_heading);
    if (length > with_heading)
        send_exactly(bytes, length);
}

static void send_text(const char *name, const char *text) { send_message(name, text, strlen(text)); }

static void send_number(const char *name, uint64_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, number);
    send_text(name, digits);
}

typedef struct {
    char name[64];
    size_t length;
} Heading;

static Heading receive_heading(void) {
    Heading heading = {0};
    size_t end = 0;
    do
        receive_exactly(&heading.name[end], 1);
    while (heading.name[end] != '\n' && ++end < sizeof heading.name - 1);
    char *space = heading.name + strcspn(heading.name, " ");
    heading.length = strtoull(space, NULL, 10);
    *space = '\0';
    return heading;
}

// The standard streams

ptrdiff_t write_standard_stream(int descriptor, const char *bytes, size_t length) {
    if (launch.purpose != SERVES_TOOLCHAIN)
        return write(descriptor, bytes, length);
    send_message(descriptor == STDOUT_FILENO ? "stdout" : "stderr", bytes, length);
    return (ptrdiff_t)length;
}

ptrdiff_t read_standard_input(char *bytes, size_t size) {
    if (launch.purpose != SERVES_TOOLCHAIN)
        return read(STDIN_FILENO, bytes, size);
    send_number("read", size);
    Heading reply = receive_heading();
    receive_exactly(bytes, reply.length);
    errno = EINTR;
    return strcmp(reply.name, "input") == 0 ? (ptrdiff_t)reply.length : -1;
}

bool is_standard_input_ready(void) {
    if (launch.purpose != SERVES_TOOLCHAIN)
        return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
    send_text("poll", "");
    return strcmp(receive_heading().name, "ready") == 0;
}

// Taking over from the fast engine

static int64_t own_nanoseconds_on(Clock clock) {
    static const clockid_t clocks[] = {CLOCK_PROCESS_CPUTIME_ID, CLOCK_MONOTONIC, CLOCK_REALTIME};
    struct timespec now = {0};
    clock_gettime(clocks[clock], &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static bool has_read_clock;

int64_t nanoseconds_on(Clock clock) {
    has_read_clock = true;
    if (!settings.takes_over)
        return own_nanoseconds_on(clock);
    char request[32], reading[32] = {0};
    snprintf(request, sizeof request, "%d %" PRId64, (int)clock, own_nanoseconds_on(PROCESSOR_CLOCK));
    send_text("clock", request);
    size_t length = receive_heading().length;
    receive_exactly(reading, length < sizeof reading ? length : sizeof reading - 1);
    if (!length)
        poll_interrupts();
    return strtoll(reading, NULL, 10);
}

static void ask_leave(const char *request) {
    flush_ports(); // so that the toolchain can see that this run has caught up
    send_text(request, "");
    if (strcmp(receive_heading().name, "go") != 0)
        poll_interrupts();
}

void prefer_fast_engine(void) {
    if (settings.takes_over)
        ask_leave("differ");
}

// A pipe can be read only once, and a name such as /dev/tty or /dev/fd/63 means something else in this process.
void before_reading_file(const char *path) {
    struct stat status;
    bool is_stream = stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
    if (is_stream || strncmp(path, "/dev/", strlen("/dev/")) == 0)
        prefer_fast_engine();
}

void before_changing_file(const char *path) {
    static bool has_leave;
    if (settings.takes_over && !has_leave) {
        before_reading_file(path);
        if (has_files_to_load()) // it may be about to write one of them, and the image has what was there before
            prefer_fast_engine();
        ask_leave("change");
        has_leave = true;
    }
}

static volatile sig_atomic_t is_progress_wanted;

static void note_progress_wanted(int number) {
    (void)number;
    is_progress_wanted = true;
    demand_attention(); // as in interrupts.c
}

void report_progress(void) {
    if (!is_progress_wanted)
        return;
    is_progress_wanted = false;
    char progress[48];
    snprintf(progress, sizeof progress, "%" PRIu64 " %zu", machine.instructions, stack_depth());
    flush_ports();
    send_text("progress", progress);
}

// Results

static void send_result(const char *name, const char *(*printer)(Value, size_t *), Value value) {
    size_t length;
    const char *text = printer(value, &length);
    send_message(name, text, length);
}

// A value as MIT Scheme writes it, whatever the dialect, so that the toolchain can read it.
static void send_datum(const char *name, Value value) {
    Text text = {0};
    add_written(&text, value);
    send_message(name, text_contents(&text), text.length);
}

static void send_value(void *argument) {
    Value value = *(Value *)argument;
    send_result("text", written_result, value);
    if (settings.dialect.prints_expressions)
        send_result("shown", shown_result, value);
    if (settings.dialect.is_racket)
        send_datum("datum", value);
}

static void send_echo(void *value) {
    Text lines = text_for_output();
    add_value_lines(&lines, *(Value *)value);
    send_message("echo", text_contents(&lines), lines.length);
}

static void send_registers(void *nothing) {
    (void)nothing;
    for (size_t i = 0; i < image.controller->reported_count; i++) {
        Value value = machine.registers[image.controller->reported[i]];
        if (value == UNSET)
            send_text("register", "");
        else
            send_result("register", written_result, value);
    }
}

static void send_string(const char *name, Value string) {
    size_t length;
    const char *bytes = string_to_utf8(string, &length);
    send_message(name, bytes, length);
}

static const char *class_name(ErrorClass error_class) {
    switch (error_class) {
    case READ_ERROR:
        return "read";
    case FILE_ERROR:
        return "file";
    case MACHINE_FAULT:
        return "fault";
    case LIMIT_ERROR:
        return "limit";
    case OVER_LIMIT:
        return "over-limit";
    default:
        return "scheme";
    }
}

static void send_error(void *argument) {
    const Outcome *outcome = argument;
    const Condition *error = as_condition(outcome->value);
    send_string("message", error->message);
    send_text("kind", kind_name(error->kind));
    send_text("class", class_name(error->error_class));
    send_number("site", error->site);
    for (Value hints = error->hints; hints != NIL; hints = cdr(hints))
        send_string("hint", car(hints));
    for (const Caller *caller = outcome->callers; caller < outcome->callers + outcome->caller_count; caller++) {
        send_text("caller", formatted("%s:%" PRIu32 ":%" PRIu32, caller->file, caller->line, caller->column));
        send_text("excerpt", caller->excerpt);
        send_text("procedure", caller->procedure ? caller->procedure : "");
        send_number("times", caller->times);
    }
    for (Value arguments = error->arguments; is_pair(arguments); arguments = cdr(arguments))
        send_text("argument", brief_within(car(arguments), 10000));
}

static void send_outcome(Outcome outcome) {
    run_guarded(flush_console, NULL);
    if (outcome.ending == FAILED)
        run_guarded(send_error, &outcome);
    send_number("pushes", outcome.counts.pushes);
    send_number("max_depth", outcome.counts.max_depth);
    send_number("instructions", outcome.counts.instructions);
    send_number("status", (uint64_t)outcome.status);
    if (has_read_clock)
        send_text("timed", "");
    if (outcome.ending == FINISHED && outcome.value == UNSPECIFIC)
        send_text("unspecific", "");
    send_text("ending", outcome.ending == FINISHED      ? "finished"
                        : outcome.ending == FAILED      ? "failed"
                        : outcome.ending == INTERRUPTED ? "interrupted"
                                                        : "exited");
}

static Outcome run_as_asked(const char *request) {
    char *rest;
    size_t index = strtoull(request, &rest, 10);
    unsigned printing = (unsigned)strtoul(rest, NULL, 10);
    Outcome outcome = run_top_level(index, printing);
    if (outcome.ending == FINISHED && printing & REPORT_VALUE)
        outcome = followed_by(outcome, send_value, &outcome.value);
    if (outcome.ending == FINISHED && printing & REPORT_ECHO)
        outcome = followed_by(outcome, send_echo, &outcome.value);
    bool is_over_limit = outcome.ending == FAILED && as_condition(outcome.value)->error_class == OVER_LIMIT;
    if (image.controller && !is_over_limit && (printing & REPORT_VALUE || outcome.ending == FAILED))
        outcome = followed_by(outcome, send_registers, NULL);
    return outcome;
}

// Settings, each of which is NAME=VALUE on the command line

static const char *setting_named(char **arguments, const char *name) {
    for (size_t length = strlen(name); *arguments; arguments++)
        if (strncmp(*arguments, name, length) == 0 && (*arguments)[length] == '=')
            return *arguments + length + 1;
    return NULL;
}

static uint64_t whole_setting(char **arguments, const char *name) {
    return strtoull(setting_named(arguments, name), NULL, 10);
}

// The arguments from `first` up to the next "--", which becomes the NULL that ends them. It returns those that follow.
static char **take_paths(char **first, const char *const **paths) {
    *paths = (const char *const *)first;
    while (strcmp(*first, "--") != 0)
        first++;
    *first = NULL;
    return first + 1;
}

// The command line is READABLE... -- PROVIDED... -- NAME=VALUE...
static void read_settings(char **arguments) {
    static char *command_line[] = {"schemec", NULL};
    arguments = take_paths(take_paths(arguments, &settings.readable), &settings.provided);
    settings.seed = setting_named(arguments, "seed");
    settings.max_stack = whole_setting(arguments, "max_stack");
    settings.max_steps = whole_setting(arguments, "max_steps");
    settings.max_output = whole_setting(arguments, "max_output");
    settings.max_seconds = strtod(setting_named(arguments, "max_seconds"), NULL);
    settings.max_memory = strtod(setting_named(arguments, "max_memory"), NULL);
    settings.gave_max_steps = whole_setting(arguments, "gave_max_steps");
    settings.gave_max_stack = whole_setting(arguments, "gave_max_stack");
    settings.in_python = whole_setting(arguments, "in_python");
    settings.sandbox = whole_setting(arguments, "sandbox");
    settings.takes_over = whole_setting(arguments, "takes_over");
    settings.output_is_terminal = whole_setting(arguments, "output_is_terminal");
    settings.stress_collector = whole_setting(arguments, "stress_collector");
    from_toolchain = (int)whole_setting(arguments, "from_toolchain");
    to_toolchain = (int)whole_setting(arguments, "to_toolchain");
    settings.argument_count = 1;
    settings.arguments = command_line;
}

int serve_toolchain(int count, char **arguments) {
    if (count < 2) {
        fputs("schemec: error: this executable is for --engine native. schemec build makes one to run\n", stderr);
        return EXIT_FAILURE;
    }
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); // an endless loop must not outlive a toolchain that is killed
#endif
    read_settings(arguments + 1);
    signal(SIGINT, SIG_DFL); // it comes only from the toolchain, so it is never to be ignored
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = note_progress_wanted, .sa_flags = SA_RESTART}, NULL);
    send_outcome(start_runtime());
    for (;;) {
        Heading request = receive_heading();
        char *text = calloc(request.length + 1, 1);
        if (!text)
            return EXIT_FAILURE;
        receive_exactly(text, request.length);
        Outcome done = {.ending = FINISHED};
        if (strcmp(request.name, "set") == 0) {
            send_outcome(run_guarded(add_input, text));
        } else if (strcmp(request.name, "run") == 0) {
            send_outcome(run_as_asked(text));
        } else if (strcmp(request.name, "steps") == 0) {
            machine.instructions = 0;
            machine.steps_allowed = settings.max_steps;
            send_outcome(done);
        } else if (strcmp(request.name, "close") == 0) {
            send_outcome(with_files_closed(done));
        } // Anything else is an `interrupted` that no read was waiting for.
        free(text);
    }
}
