// An executable's `main`. It runs the top-level forms in order, and ends as `schemec run` does.

#include "operations.h"
#include "top_level.h"

#include <stdio.h>
#include <unistd.h>

enum { USAGE_STATUS = 2 };

static void print_usage(FILE *stream) {
    fprintf(stream, "Usage: %s [--set REG=DATUM]...\n", settings.argument_count ? settings.arguments[0] : "machine");
    if (image.controller) {
        fputs("Runs a register machine, and prints its registers:", stream);
        for (size_t i = 0; i < image.controller->reported_count; i++)
            fprintf(stream, " %s", image.register_names[image.controller->reported[i]]);
        fputs("\n", stream);
    }
}

// Take each --set from the command line. A machine that runs Scheme leaves the other arguments for `command-line`.
static void read_command_line(void *nothing) {
    (void)nothing;
    int kept = 1;
    for (int i = 1; i < settings.argument_count; i++) {
        char *word = settings.arguments[i];
        if (strcmp(word, "--set") == 0) {
            if (++i == settings.argument_count)
                fail(KIND_OTHER, NIL, "--set needs REG=DATUM after it, as in --set n=10");
            add_input(settings.arguments[i]);
        } else if (strncmp(word, "--set=", strlen("--set=")) == 0) {
            add_input(word + strlen("--set="));
        } else if (!image.controller || image.controller->runs_scheme) {
            settings.arguments[kept++] = word;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            print_usage(stdout);
            exit_program(0);
        } else {
            fail(KIND_OTHER, NIL, "a machine takes only --set REG=DATUM, but was given %s", word);
        }
    }
    if (settings.argument_count)
        settings.argument_count = kept;
}

static Outcome take_inputs(void) {
    Outcome outcome = run_guarded(read_command_line, NULL);
    if (outcome.ending == FAILED) {
        print_usage(stderr);
        outcome.status = USAGE_STATUS;
    }
    return outcome;
}

// The result has the counts of all the forms together.
static Outcome run_all_forms(void) {
    Outcome outcome = {.ending = FINISHED};
    Counts total = {0};
    for (size_t i = 0; i < image.form_count && outcome.ending == FINISHED; i++) {
        outcome = run_top_level(i, launch.printing[i]);
        total.pushes += outcome.counts.pushes;
        total.instructions += outcome.counts.instructions;
        if (outcome.counts.max_depth > total.max_depth)
            total.max_depth = outcome.counts.max_depth;
    }
    outcome.counts = total;
    return with_files_closed(outcome);
}

static void print_statistics(void *argument) {
    const Counts *counts = argument;
    fprintf(stderr, "pushes %s, max depth %s, instructions %s\n", with_commas(counts->pushes),
            with_commas(counts->max_depth), with_commas(counts->instructions));
}

static void print_failure(void *outcome) { fprintf(stderr, "%s\n", error_report(outcome)); }

int main(int count, char **arguments) {
    if (launch.purpose == SERVES_TOOLCHAIN)
        return serve_toolchain(count, arguments);
    settings.argument_count = count;
    settings.arguments = arguments;
    settings.output_is_terminal = isatty(STDOUT_FILENO);

    Outcome outcome = start_runtime();
    if (outcome.ending == FINISHED && takes_inputs())
        outcome = take_inputs();
    if (outcome.ending == FINISHED) {
        outcome = run_all_forms();
        if (launch.purpose == PRINTS_STATISTICS)
            run_guarded(print_statistics, &outcome.counts);
    }
    if (outcome.ending == INTERRUPTED)
        fputs("schemec: interrupted\n", stderr);
    if (outcome.ending == CLOSED_PIPE)
        fputs("schemec: stopped, because nothing is reading the output any more\n", stderr);
    if (outcome.ending == FAILED && run_guarded(print_failure, &outcome).ending != FINISHED)
        fputs("schemec: error: out of memory\n", stderr);
    return outcome.status;
}
