// Carries out the cases of operation_cases.py, which explains them, and prints what each gave. It takes the place of
// main.c, after a program's C and a list of all the operations.
//
// Usage: operation_caller FILE mit|racket calm|stress

#include "driver.h"
#include "procedures.h"
#include "settings.h"
#include "structures.h"
#include "text.h"

static const Primitive *const all_operations[] = {ALL_OPERATIONS};

// The roots
static Value operations_by_name, given_values, case_port, outermost_extent, steps_left, step_results;

static size_t steps_done;

static Value call_by_name(const char *name, Value argument) {
    return call_primitive(table_get(operations_by_name, intern(name), FALSE), 1, &argument);
}

static Value value_of(Value expression) {
    if (!is_pair(expression))
        return expression;
    Value operand = is_pair(cdr(expression)) ? car(cdr(expression)) : FALSE;
    if (car(expression) == intern("quote"))
        return operand;
    if (car(expression) == intern("step"))
        return vector_items(step_results)[fixnum_value(operand)];
    if (car(expression) == intern("given"))
        return vector_items(given_values)[fixnum_value(operand)];
    if (car(expression) == intern("operation"))
        return table_get(operations_by_name, operand, FALSE);
    ValueArray arguments = {0};
    for (Value rest = cdr(expression); rest != NIL; rest = cdr(rest))
        append_value(&arguments, value_of(car(rest)));
    return call_primitive(table_get(operations_by_name, car(expression), FALSE), arguments.count, arguments.items);
}

static void finish_step(Value result) {
    store(&vector_items(step_results)[steps_done++], result);
    steps_left = cdr(steps_left);
    if (heap.free > heap.limit)
        safe_point();
}

static void run_steps(void *nothing) {
    (void)nothing;
    while (steps_left != NIL)
        finish_step(value_of(car(steps_left)));
}

static Value description_of(Value error) {
    const Condition *condition = as_condition(error);
    Value type = condition->error_class < MACHINE_FAULT ? call_by_name("condition/type", error) : FALSE;
    Value parts[] = {intern("error"),
                     type,
                     intern(kind_name(condition->kind)),
                     copy_list(condition->arguments, NIL),
                     condition->message,
                     copy_list(condition->hints, NIL)};
    return make_list((Arguments){sizeof parts / sizeof *parts, parts}, NIL);
}

static void run_case(Value steps) {
    size_t hidden = (size_t)fixnum_value(car(steps));
    steps_left = cdr(steps);
    step_results = make_vector(count_pairs(steps_left), FALSE);
    steps_done = 0;
    current_extent = outermost_extent;
    forget_ends_of_input();
    for (Outcome outcome; (outcome = run_guarded(run_steps, NULL)).ending != FINISHED;)
        finish_step(outcome.ending == FAILED ? description_of(outcome.value)
                                             : list2(intern("exit"), make_fixnum(outcome.status)));
    Text text = {0};
    add_written_with_sharing(&text,
                             make_list((Arguments){steps_done - hidden, vector_items(step_results) + hidden}, NIL));
    add_text(&text, "\036\n");
    console_write(text.bytes, text.length);
    flush_ports();
}

static void run_cases(void *file) {
    Value *roots[] = {&operations_by_name, &given_values, &case_port, &outermost_extent, &steps_left, &step_results};
    for (size_t i = 0; i < sizeof roots / sizeof *roots; i++)
        add_root(roots[i]);
    operations_by_name = make_hash_table(false);
    for (size_t i = 0; i < sizeof all_operations / sizeof *all_operations; i++)
        table_put(operations_by_name, intern(all_operations[i]->name), object_value(all_operations[i]));
    outermost_extent = current_extent;
    case_port = call_by_name("open-input-file", make_string(file));
    for (Value steps; (steps = read_datum(case_port)) != ABSENT;)
        run_case(steps);
}

int main(int count, char **arguments) {
    if (count != 4 || start_runtime().ending != FINISHED)
        return 2;
    prepare_form(&image.forms[0]);
    given_values = run_form(&image.forms[0]).value;
    if (strcmp(arguments[2], "racket") == 0)
        settings.dialect =
            (Dialect){.is_racket = true, .prints_values = true, .prints_expressions = true, .has_racket_names = true};
    settings.argument_count = 1;
    settings.arguments = (char *[]){"schemec", NULL};
    settings.stress_collector = strcmp(arguments[3], "stress") == 0;
    return run_guarded(run_cases, arguments[1]).status;
}
