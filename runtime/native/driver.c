// The driver, which runs top-level forms, calls the program's handlers, and says how each form ended.

#include "collector.h"
#include "conditions.h"
#include "environment_lists.h"
#include "evaluator/syntax.h"
#include "failure_tables.h"
#include "settings.h"
#include "stack.h"
#include "stepping.h"
#include "structures.h"
#include "text.h"

#include <setjmp.h>

// The depth at which a program with its own cons-stream is checked for an endless one.
enum { STREAM_CHECKPOINT = 10000 };

// Stopping

static jmp_buf *escape; // where to go when something stops
static Outcome stop;    // what has
static const Form *running_form;

static _Noreturn void stop_with(Ending ending, int status, Value value) {
    stop = (Outcome){.ending = ending, .status = status, .value = value};
    longjmp(*escape, 1);
}

void fail_with(Value error) { stop_with(FAILED, as_condition(error)->error_class >= LIMIT_ERROR ? 3 : 1, error); }
void exit_program(int status) { stop_with(EXITED, status, UNSET); }
void stop_at_end_of_input(void) { stop_with(END_OF_INPUT, 0, UNSET); }
void stop_at_closed_pipe(void) { stop_with(CLOSED_PIPE, 0, UNSET); }
void stop_at_interrupt(void) { stop_with(INTERRUPTED, 130, UNSET); }

Outcome run_guarded(void (*function)(void *), void *argument) {
    jmp_buf here, *outer = escape;
    escape = &here;
    if (setjmp(here) == 0) {
        function(argument);
        stop = (Outcome){.ending = FINISHED, .value = UNSET};
    }
    escape = outer;
    return stop;
}

// The place of an error

static const InstructionEntry *current_instruction(void) { return &image.instructions[machine.pc]; }

// If a user's evaluator has given its own operation the wrong type of input, the evaluator is wrong and not the
// program.
static bool is_evaluators_mistake(const Condition *error) {
    const char *operation = current_instruction()->evaluator_operation;
    return operation && error->kind == KIND_TYPE && is_pair(error->arguments) &&
           strcmp(symbol_name(car(error->arguments)), operation) == 0;
}

// Give an error its place, if it has none: the user's instruction for a fault, and otherwise the site.
static void locate_error(Condition *error) {
    const InstructionEntry *instruction = current_instruction();
    if (is_evaluators_mistake(error))
        *error =
            (Condition){error->header, error->message, NIL, NIL, FALSE, FALSE, FALSE, MACHINE_FAULT, KIND_MACHINE, 0};
    if (image.sites[error->site].file)
        return;
    bool blames_instruction = error->error_class == MACHINE_FAULT && instruction->written;
    error->site = blames_instruction ? instruction->written : machine.site;
    const Site *site = &image.sites[machine.site];
    if (blames_instruction && instruction->evaluator_operation && site->file && error->hints == NIL)
        add_hint(object_value(error), "it was evaluating %s at %s", site->excerpt, site_text(machine.site));
}

static Snapshot snapshot_now(void) {
    Value label = machine.registers[REG_CONTINUE];
    bool is_waiting = current_instruction()->continue_is_live && is_label(label);
    return (Snapshot){0, is_waiting ? label : FALSE, FALSE, machine.site, current_instruction()->site != 0};
}

// Running

static void start_at_label(void *label) { run_from(*(Value *)label); }

// Put a call in `proc` and `argl`, and run the routine that carries it out.
static void run_call(Value procedure, Value arguments, Value continuation) {
    machine.registers[REG_PROC] = procedure;
    machine.registers[REG_ARGL] = arguments;
    machine.registers[REG_CONTINUE] = continuation;
    run_from(image.call);
}

// Call the library's %signal in place of the instruction that has failed. It never returns, but the call that was
// waiting is among the callers of an error in the handler.
static void call_handler(void *failure) {
    Condition *error = as_condition(*(Value *)failure);
    Snapshot now = snapshot_now();
    if (error->first_raised == FALSE) {
        now.stack = op_capture_stack(FALSE);
        Snapshot *kept = NEW(Snapshot, TYPE_STORAGE, 2);
        now.header = kept->header;
        *kept = now;
        store(&error->first_raised, object_value(kept));
    }
    Value payload = error->error_class == RAISED_OBJECT ? car(error->arguments) : object_value(error);
    run_call(*image.signal, list1(payload), now.continuation == FALSE ? DONE : now.continuation);
}

// Run the machine by calling a function. Each time that it fails and the program has a handler, go on from there.
static Outcome run_with_handlers(void (*start)(void *), void *argument) {
    Outcome outcome = run_guarded(start, argument);
    while (outcome.ending == FAILED) {
        Condition *error = as_condition(outcome.value);
        locate_error(error);
        if (error->error_class >= MACHINE_FAULT || !has_handler() || !image.signal)
            break;
        outcome = run_guarded(call_handler, &outcome.value);
    }
    return outcome;
}

static void check_for_endless_stream(void) {
    Snapshot now = snapshot_now();
    stop_endless_stream(&now, running_form->site);
}

void prepare_form(const Form *form) {
    if (machine.steps_allowed != UINT64_MAX) // the limit covers all the forms together
        machine.steps_allowed -= machine.instructions;
    machine.instructions = 0;
    initialize_stack();
    set_stack_checkpoint(form->checks_streams ? STREAM_CHECKPOINT : SIZE_MAX, check_for_endless_stream);
    machine.site = form->site;
    machine.registers[REG_CONTINUE] = DONE;
    if (image.has_global_frame)
        machine.registers[REG_ENV] = global_frame(PROGRAM_GLOBALS);
    preset_registers(form);
}

static void explain_outcome(void *outcome) {
    Snapshot now = snapshot_now();
    explain_failure(outcome, &now, running_form->site);
}

Outcome run_form(const Form *form) {
    running_form = form;
    Outcome outcome = run_with_handlers(start_at_label, &(Value){form->entry});
    outcome.counts = (Counts){machine.pushes, greatest_depth(), machine.instructions};
    if (outcome.ending == FINISHED)
        outcome.value = machine.registers[REG_VAL];
    else
        current_extent = op_outermost_extent();
    if (outcome.ending == FAILED) {
        use_spare_memory();
        if (as_condition(outcome.value)->error_class != OVER_LIMIT)
            run_guarded(explain_outcome, &outcome);
    }
    return outcome;
}

// Nested calls

// What a nested call must put back: a list of objects, innermost first. Each has the extent, and then the registers.
static Value kept_registers = NIL;

static void start_nested_call(void *call) { run_call(car(*(Value *)call), cdr(*(Value *)call), DONE); }

// An error inside an operation that is written in Scheme also says which instruction used the operation.
static void note_use_of_operation(Value error) {
    SiteNumber place = as_condition(error)->site;
    if (!image.sites[machine.site].file || !image.sites[place].file || place == machine.site)
        return;
    const char *hint =
        formatted("the operation %s was used at %s", current_instruction()->operation_name, site_text(machine.site));
    for (Value hints = as_condition(error)->hints; hints != NIL; hints = cdr(hints))
        if (strings_are_equal(car(hints), make_string(hint))) // the operation is in a recursion
            return;
    add_hint(error, "%s", hint);
}

// An operation may call an interpreted procedure, which uses the operation again. That is a recursion on C's stack.
enum { DEEPEST_NESTING = 200 };

Value call_nested(Value procedure, Arguments arguments) {
    if (count_pairs(kept_registers) == DEEPEST_NESTING)
        fail_limit("machines and their operations call each other too deeply");
    Value call = cons(procedure, arguments_for_scheme(arguments));
    Value kept = make_filled_object(TYPE_STORAGE, 1 + image.register_count, current_extent);
    memcpy(object_fields(kept) + 1, machine.registers, image.register_count * sizeof(Value));
    kept_registers = cons(kept, kept_registers);
    current_extent = extent_without_handlers();
    Machine before = machine;

    Outcome outcome = run_with_handlers(start_nested_call, &call);
    Value value = machine.registers[REG_VAL];

    drop_stack_to((size_t)(before.top - before.bottom));
    machine.deepest = before.deepest;
    machine.pushes = before.pushes;
    machine.instructions = before.instructions;
    machine.pc = before.pc;
    machine.site = before.site;
    kept = car(kept_registers);
    kept_registers = cdr(kept_registers);
    current_extent = object_fields(kept)[0];
    memcpy(machine.registers, object_fields(kept) + 1, image.register_count * sizeof(Value));
    if (outcome.ending == FAILED)
        note_use_of_operation(outcome.value);
    if (outcome.ending != FINISHED)
        stop_with(outcome.ending, outcome.status, outcome.value);
    return value_for_machine(value);
}

// Starting

static void start_machine(void *nothing) {
    (void)nothing;
    start_stack();
    machine.steps_allowed = settings.max_steps;
    machine.registers = image.registers;
    for (size_t i = 0; i < image.register_count; i++)
        machine.registers[i] = UNSET;
    add_roots(machine.registers, image.register_count);
    current_extent = op_outermost_extent();
    add_root(&current_extent);
    add_root(&kept_registers);
    load_image();
    intern_keywords();
    open_ports();
}

Outcome start_runtime(void) {
    start_heap();
    start_interrupts();
    return run_guarded(start_machine, NULL);
}
