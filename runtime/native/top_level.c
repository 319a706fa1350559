// Running top-level forms and printing their results, as toolchain/linker/running.py does.

#include "top_level.h"
#include "text.h"

Outcome followed_by(Outcome outcome, void (*function)(void *), void *argument) {
    Outcome next = run_guarded(function, argument);
    next.counts = outcome.counts;
    return next.ending == FINISHED ? outcome : next;
}

void flush_console(void *nothing) {
    (void)nothing;
    flush_ports();
}

static void close_open_files(void *nothing) {
    (void)nothing;
    close_files();
}

Outcome with_files_closed(Outcome outcome) {
    Outcome closed = followed_by(followed_by(outcome, flush_console, NULL), close_open_files, NULL);
    return outcome.ending == FAILED ? outcome : closed;
}

// Printing

static void echo_value(void *value) {
    Text lines = text_for_output();
    add_value_lines(&lines, *(Value *)value);
    console_write(text_contents(&lines), lines.length);
}

static void print_written_line(Value value) {
    Text line = text_for_output();
    add_shown(&line, value);
    add_text(&line, "\n");
    console_write(line.bytes, line.length);
}

static void show_value(void *value) {
    console_fresh_line();
    if (settings.dialect.is_racket)
        echo_value(value);
    else
        print_written_line(*(Value *)value);
}

static void show_registers(void *nothing) {
    (void)nothing;
    for (size_t i = 0; i < image.controller->reported_count; i++) {
        unsigned number = image.controller->reported[i];
        const char *start = formatted("%s = ", image.register_names[number]);
        console_fresh_line();
        console_write(start, strlen(start));
        print_written_line(machine.registers[number]);
    }
}

// Running

static void start_form(void *form) {
    forget_ends_of_input();
    note_running_form(((const Form *)form)->site);
    prepare_form(form);
    if (form == image.forms)
        set_inputs();
}

static void explain_unset_register(void *error) {
    const char *name = symbol_name(car(as_condition(*(Value *)error)->arguments));
    add_hint(*(Value *)error,
             settings.in_python ? "if it is an input, give it a value with machine['%s'] = VALUE"
                                : "if it is an input, give it a value with --set %s=VALUE",
             name);
    if (strcmp(name, "exp") == 0 && image.controller->has_eval_dispatch)
        add_hint(*(Value *)error, "to run a program with this evaluator, name it after --evaluator");
}

Outcome run_top_level(size_t index, unsigned printing) {
    const Form *form = &image.forms[index];
    Outcome outcome = run_guarded(start_form, (void *)form);
    if (outcome.ending == FINISHED)
        outcome = run_form(form);

    bool runs_scheme = !image.controller || image.controller->runs_scheme;
    if (outcome.ending == END_OF_INPUT) {
        outcome.ending = FINISHED;
        outcome.value = runs_scheme ? UNSET : machine.registers[REG_VAL];
    }
    if (outcome.ending == FAILED && image.controller && as_condition(outcome.value)->kind == KIND_UNSET_REGISTER)
        run_guarded(explain_unset_register, &outcome.value);
    if (outcome.ending != FINISHED)
        return outcome;

    if (outcome.value == UNSET)
        outcome.value = UNSPECIFIC;
    if (runs_scheme && outcome.value == UNSPECIFIC)
        return outcome;
    if (printing & ECHO_VALUE)
        return followed_by(outcome, echo_value, &outcome.value);
    if (printing & SHOW_VALUE)
        return followed_by(outcome, image.controller ? show_registers : show_value, &outcome.value);
    return outcome;
}
