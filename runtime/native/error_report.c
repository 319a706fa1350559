// An error as the user sees it: its place, the source line, the callers and the hints.

#include "failure_tables.h"
#include "settings.h"
#include "structures.h"
#include "text.h"

#include <inttypes.h>

enum { INNERMOST_SHOWN = 10, OUTERMOST_SHOWN = 4 }; // of the callers, when there are too many to show

static const char *table_text(TextNumber number) { return failure_tables.texts[number]; }
static const NodeHints *hints_of(NodeNumber node) { return &failure_tables.hints[failure_tables.nodes[node].hints]; }

static void add_table_hint(Value error, TextNumber hint) {
    if (hint)
        add_hint(error, "%s", table_text(hint));
}

static void replace_hints(Value error, TextNumber hint) {
    as_condition(error)->hints = NIL;
    add_table_hint(error, hint);
}

// The expression that failed, at position 0, and then the callers.
static NodeNumber place_at(const WaitingCalls *waiting, size_t position) {
    return position ? waiting->calls[position - 1] : waiting->failed;
}

// An error that happened while the image was made, as in a macro's transformer, has all its hints and no arguments.
static bool comes_from_image(const Condition *error) { return error->arguments == NIL; }

static bool is_about_variable(const Condition *error, const NodeHints *hints) {
    return hints->variable && !comes_from_image(error) &&
           strcmp(table_text(hints->variable), symbol_name(car(error->arguments))) == 0;
}

// Hints that depend on the text at the error's place

static void add_source_hint(Value error) {
    const Condition *condition = as_condition(error);
    const NodeHints *hints = hints_of(failure_tables.waits[failure_tables.sites[condition->site].here].expression);
    if (condition->kind == KIND_UNBOUND && is_about_variable(condition, hints))
        replace_hints(error, hints->if_unbound);
    else if (condition->kind == KIND_UNBOUND && !comes_from_image(condition))
        prefer_fast_engine(); // this hint was not foreseen
    if (condition->kind == KIND_NOT_A_PROCEDURE && !comes_from_image(condition)) {
        Value operator = car(condition->arguments);
        size_t choice = has_type(operator, TYPE_PROMISE) ? 0 : operator == NIL || is_pair(operator) ? 1 : 2;
        Value others = condition->hints;
        replace_hints(error, hints->if_operator_is[choice]);
        set_cdr(condition->hints, others);
    }
}

// A `cons-stream` or a `delay` that is a procedure: see failures/delays.py

static bool needs_own_definition(const Condition *error, const WaitingCalls *waiting) {
    if (error->kind != KIND_UNBOUND && error->kind != KIND_UNASSIGNED)
        return false;
    const Node *nodes = failure_tables.nodes;
    for (size_t i = 0; i <= waiting->count; i++)
        for (NodeNumber outer = nodes[place_at(waiting, i)].enclosing; outer; outer = nodes[outer].enclosing)
            if (hints_of(outer)->is_definition && is_about_variable(error, hints_of(outer)))
                return true;
    return false;
}

static void blame_delay(Value error, const WaitingCalls *waiting) {
    Condition *condition = as_condition(error);
    bool suspects_all = needs_own_definition(condition, waiting);
    for (size_t i = 0; i <= waiting->count; i++) {
        NodeNumber place = place_at(waiting, i);
        bool is_suspect = suspects_all || (condition->kind == KIND_LIMIT && i > 0 && waiting->times[place] > 1);
        if (is_suspect && hints_of(place)->of_delay) {
            replace_hints(error, hints_of(place)->of_delay);
            add_table_hint(error, failure_tables.delay_advice);
            return;
        }
    }
}

void stop_endless_stream(const Snapshot *now, SiteNumber top_level) {
    enum { MANY_TIMES = 100 };
    WaitingCalls waiting = waiting_calls(now, top_level);
    for (size_t i = 0; i < waiting.count; i++) {
        NodeNumber call = waiting.calls[i];
        if (waiting.times[call] >= MANY_TIMES && hints_of(call)->if_endless) {
            Value error = make_error(LIMIT_ERROR, KIND_LIMIT, NIL, "%s calls itself without end",
                                     table_text(failure_tables.nodes[call].procedure_name));
            as_condition(error)->site = hints_of(call)->if_endless;
            fail_with(error);
        }
    }
}

// A symbol that the program quotes in two cases: see failures/case.py

static TextNumber case_hint_for(const Condition *error, const WaitingCalls *waiting) {
    if (error->kind != KIND_RAISED && error->kind != KIND_NOT_A_PROCEDURE && error->kind != KIND_TYPE)
        return 0;
    // The first argument of a type error is only the name of the procedure.
    Value values = error->kind == KIND_TYPE && is_pair(error->arguments) ? cdr(error->arguments) : error->arguments;
    for (; is_pair(values); values = cdr(values))
        for (const CaseHint *each = failure_tables.case_hints; each->symbol && is_symbol(car(values)); each++)
            if (strcmp(table_text(each->symbol), symbol_name(car(values))) == 0)
                return each->hint;
    for (size_t i = 0; i <= waiting->count; i++)
        if (hints_of(place_at(waiting, i))->of_case)
            return hints_of(place_at(waiting, i))->of_case;
    return 0;
}

void explain_failure(Outcome *outcome, const Snapshot *now, SiteNumber top_level) {
    Value error = outcome->value, first_raised = as_condition(error)->first_raised;
    WaitingCalls waiting = waiting_calls(first_raised == FALSE ? now : object_of(first_raised), top_level);
    Caller *callers = scratch(waiting.count * sizeof *callers);
    for (size_t i = 0; i < waiting.count; i++) {
        const Node *call = &failure_tables.nodes[waiting.calls[i]];
        callers[i] = (Caller){table_text(call->file),
                              call->line,
                              call->column,
                              table_text(call->excerpt),
                              table_text(call->procedure_name),
                              waiting.times[waiting.calls[i]]};
    }
    outcome->callers = callers;
    outcome->caller_count = waiting.count;
    add_source_hint(error);
    blame_delay(error, &waiting);
    add_table_hint(error, case_hint_for(as_condition(error), &waiting));
}

// The text

static void add_scheme_string(Text *text, Value string) {
    size_t length;
    const char *bytes = string_to_utf8(string, &length);
    add_bytes(text, bytes, length);
}

static void add_caller_line(Text *text, const Caller *caller) {
    add_text(text, formatted("\n  called from %s:%" PRIu32 ":%" PRIu32, caller->file, caller->line, caller->column));
    if (caller->procedure)
        add_text(text, formatted(", in %s", caller->procedure));
    if (caller->times > 1)
        add_text(text, formatted(", %s times", with_commas(caller->times)));
    add_text(text, formatted(": %s", caller->excerpt));
}

// The middle of a long list is left out.
static void add_caller_lines(Text *text, const Caller *callers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (i == INNERMOST_SHOWN && count > INNERMOST_SHOWN + OUTERMOST_SHOWN + 1) {
            size_t left_out = count - INNERMOST_SHOWN - OUTERMOST_SHOWN;
            add_text(text, formatted("\n  ... and from %s more places, which --json lists", with_commas(left_out)));
            i += left_out;
        }
        add_caller_line(text, &callers[i]);
    }
}

const char *site_text(SiteNumber number) {
    const Site *site = &image.sites[number];
    return site->file ? formatted("%s:%" PRIu32 ":%" PRIu32, site->file, site->line, site->column) : "schemec";
}

bool are_at_one_place(SiteNumber one_number, SiteNumber other_number) {
    const Site *one = &image.sites[one_number], *other = &image.sites[other_number];
    if (!one->file || !other->file)
        return one->file == other->file;
    return one->line == other->line && one->column == other->column && strcmp(one->file, other->file) == 0;
}

const char *error_report(const Outcome *outcome) {
    const Condition *error = as_condition(outcome->value);
    const Site *site = &image.sites[error->site];
    Text text = {0};
    add_text(&text, site_text(error->site));
    add_text(&text, ": error: ");
    add_scheme_string(&text, error->message);
    if (site->file)
        add_text(&text, formatted("\n%s", site->quotation));
    add_caller_lines(&text, outcome->callers, outcome->caller_count);
    for (Value hints = error->hints; hints != NIL; hints = cdr(hints)) {
        add_text(&text, "\n  hint: ");
        add_scheme_string(&text, car(hints));
    }
    return text_contents(&text);
}

const char *kind_name(ErrorKind kind) {
    static const char *const names[] = {
        [KIND_SYNTAX] = "syntax",
        [KIND_UNBOUND] = "unbound",
        [KIND_UNASSIGNED] = "unassigned",
        [KIND_TYPE] = "type",
        [KIND_ARITY] = "arity",
        [KIND_NOT_A_PROCEDURE] = "not-a-procedure",
        [KIND_DIVISION_BY_ZERO] = "division-by-zero",
        [KIND_RAISED] = "raised",
        [KIND_FILE] = "file",
        [KIND_UNSET_REGISTER] = "unset-register",
        [KIND_MACHINE] = "machine",
        [KIND_LIMIT] = "limit",
        [KIND_OTHER] = "other",
    };
    return names[kind];
}
