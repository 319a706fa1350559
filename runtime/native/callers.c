// The calls that are waiting, worked out from the labels that the machine has still to return to. docs/contract.md
// gives the rules, and toolchain/linker/failures/callers.py follows them for the other engines.

#include "failure_tables.h"
#include "stack.h"

// Whose work is unfinished.
typedef enum { OWNER_FAILURE, OWNER_COMPILED, OWNER_EVALUATOR, OWNER_LIBRARY } Owner;

typedef struct {
    Owner owner;
    const Wait *wait; // its expression is 0 if the label is no place of return in the program
    bool has_begun_call;
} Waiter;

static Waiter waiter_for(Value label) {
    const LabelWaits *entry = &failure_tables.labels[label_number(label)];
    const SiteWaits *site = &failure_tables.sites[label_site(label)];
    const Wait *waits = failure_tables.waits;
    if (!label_site(label))
        return (Waiter){OWNER_COMPILED, &waits[entry->compiled], false};
    if (entry->role == WAITS_HERE)
        return (Waiter){OWNER_LIBRARY, &waits[site->here], true};
    WaitNumber wait = entry->role == WAITS_FOR_AWAITED     ? site->awaited
                      : entry->role == WAITS_FOR_PREDICATE ? site->predicate
                                                           : 0;
    return (Waiter){OWNER_EVALUATOR, &waits[wait], false};
}

static bool is_in_node_list(NodeNumber node, NodeListNumber list) {
    for (const NodeNumber *each = &failure_tables.node_lists[list]; *each; each++)
        if (*each == node)
            return true;
    return false;
}

// Whether two neighbours on the stack belong to the same activation of a procedure. If so, the outer is not listed.
static bool is_same_activation(Waiter inner, Waiter outer) {
    const Node *nodes = failure_tables.nodes;
    NodeNumber place = inner.wait->place;
    bool is_own_label = inner.has_begun_call && place == inner.wait->expression;
    if (outer.owner == OWNER_LIBRARY)
        return is_own_label && place == outer.wait->expression;
    bool is_evaluator = outer.owner == OWNER_EVALUATOR;
    for (NodeNumber around = nodes[place].enclosing; around; around = nodes[around].enclosing) {
        bool is_in_let = nodes[around].is_let_lambda && is_in_node_list(nodes[around].enclosing, outer.wait->calls);
        if (is_evaluator ? around == outer.wait->expression : is_in_let)
            return true;
    }
    if (is_evaluator)
        return outer.wait->expression == place && inner.owner != OWNER_EVALUATOR;
    return is_own_label && is_in_node_list(place, outer.wait->calls);
}

static void count_call(WaitingCalls *waiting, NodeNumber call) {
    if (waiting->times[call]++ == 0)
        waiting->calls[waiting->count++] = call;
}

static void count_inlined_calls(WaitingCalls *waiting, const Wait *wait) {
    for (const NodeNumber *call = &failure_tables.node_lists[wait->inlined]; *call; call++)
        count_call(waiting, *call);
}

static bool are_all_in_procedures(const WaitingCalls *waiting) {
    for (size_t i = 0; i < waiting->count; i++)
        if (!failure_tables.nodes[waiting->calls[i]].is_in_procedure)
            return false;
    return failure_tables.nodes[waiting->failed].is_in_procedure;
}

WaitingCalls waiting_calls(const Snapshot *snapshot, SiteNumber top_level) {
    const Wait *failure = &failure_tables.waits[failure_tables.sites[snapshot->site].here];
    WaitingCalls waiting = {.failed = failure->expression};
    if (!waiting.failed)
        return waiting;
    size_t most = failure_tables.node_count;
    waiting.calls = scratch(most * sizeof *waiting.calls);
    waiting.times = memset(scratch(most * sizeof *waiting.times), 0, most * sizeof *waiting.times);
    count_inlined_calls(&waiting, failure);

    bool is_in_register = is_label(snapshot->continuation) && waiter_for(snapshot->continuation).wait->expression;
    Waiter inner = {OWNER_FAILURE, failure, is_in_register || !snapshot->has_own_site};
    StackWalk walk = walk_stack(snapshot->stack);
    for (Value entry = snapshot->continuation; entry != ABSENT; entry = next_stack_entry(&walk)) {
        if (!is_label(entry))
            continue;
        Waiter outer = waiter_for(entry);
        if (!outer.wait->expression)
            continue;
        if (!is_same_activation(inner, outer))
            count_call(&waiting, outer.wait->shown);
        count_inlined_calls(&waiting, outer.wait);
        inner = outer;
    }
    NodeNumber form = failure_tables.waits[failure_tables.sites[top_level].here].outermost_shown;
    if (form && are_all_in_procedures(&waiting))
        count_call(&waiting, form);
    return waiting;
}
