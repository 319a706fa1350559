// The calls that are waiting, worked out from the labels that the machine has still to return to. docs/contract.md
// gives the rules, and toolchain/linker/failures/callers.py follows them for the other engines.

#include "failure_tables.h"
#include "stack.h"

// What a label, or the instruction that failed, stands for: a `Waits` of callers.py.
typedef struct {
    WaitNumber own; // 0 if the label is no place of return in the program
    SiteNumber site;
    WaitNumber around;
} Waits;

static Waits waits_at(Value label) {
    const LabelWaits *entry = &failure_tables.labels[label_number(label)];
    const SiteWaits *site = &failure_tables.sites[label_site(label)];
    if (!label_site(label))
        return (Waits){entry->compiled, entry->call, 0};
    if (entry->role == WAITS_HERE)
        return (Waits){site->here, label_site(label), site->around};
    WaitNumber wait = entry->role == WAITS_FOR_AWAITED     ? site->awaited
                      : entry->role == WAITS_FOR_PREDICATE ? site->predicate
                                                           : 0;
    return (Waits){wait, 0, 0};
}

// The wait that a walk along the stack has come to.
typedef struct {
    Owner owner;
    NodeNumber expression;
    bool has_begun_call;
} Waiter;

static bool is_in_node_list(NodeNumber node, NodeListNumber list) {
    for (const NodeNumber *each = &failure_tables.node_lists[list]; *each; each++)
        if (*each == node)
            return true;
    return false;
}

// Whether two neighbours on the stack belong to the same activation of a procedure. If so, the outer is not listed.
static bool is_same_activation(Waiter inner, const Wait *outer) {
    const Node *nodes = failure_tables.nodes;
    NodeNumber place = inner.expression;
    if (outer->owner == OWNER_LIBRARY)
        return inner.has_begun_call && place == outer->expression;
    bool is_evaluator = outer->owner == OWNER_EVALUATOR;
    for (NodeNumber around = nodes[place].enclosing; around; around = nodes[around].enclosing) {
        bool is_in_let = nodes[around].is_let_lambda && is_in_node_list(nodes[around].enclosing, outer->calls);
        if (is_evaluator ? around == outer->expression : is_in_let)
            return true;
    }
    if (is_evaluator)
        return outer->expression == place && inner.owner != OWNER_EVALUATOR;
    return inner.has_begun_call && is_in_node_list(place, outer->calls);
}

static void count_call(WaitingCalls *waiting, NodeNumber call) {
    if (waiting->times[call]++ == 0)
        waiting->calls[waiting->count++] = call;
}

// Go outwards from `inner` through a wait and those that follow it, and count each that is a new activation.
static void count_waits(WaitingCalls *waiting, Waiter *inner, WaitNumber first) {
    for (const Wait *wait = &failure_tables.waits[first]; wait->expression; wait = &failure_tables.waits[wait->next]) {
        if (!is_same_activation(*inner, wait))
            count_call(waiting, wait->shown);
        *inner = (Waiter){wait->owner, wait->expression, wait->owner == OWNER_LIBRARY};
    }
}

static bool are_all_in_procedures(const WaitingCalls *waiting) {
    for (size_t i = 0; i < waiting->count; i++)
        if (!failure_tables.nodes[waiting->calls[i]].is_in_procedure)
            return false;
    return failure_tables.nodes[waiting->failed].is_in_procedure;
}

WaitingCalls waiting_calls(const Snapshot *snapshot, SiteNumber top_level) {
    const SiteWaits *site = &failure_tables.sites[snapshot->site];
    WaitingCalls waiting = {.failed = failure_tables.waits[site->here].expression};
    if (!waiting.failed)
        return waiting;
    size_t most = failure_tables.node_count;
    waiting.calls = scratch(most * sizeof *waiting.calls);
    waiting.times = memset(scratch(most * sizeof *waiting.times), 0, most * sizeof *waiting.times);

    bool is_in_register = is_label(snapshot->continuation) && waits_at(snapshot->continuation).own;
    Waiter inner = {OWNER_FAILURE, waiting.failed, is_in_register || !snapshot->has_own_site || site->has_begun};
    Waits before = {site->here, snapshot->site, site->around};
    StackWalk walk = walk_stack(snapshot->stack);
    for (Value entry = snapshot->continuation; entry != ABSENT; entry = next_stack_entry(&walk)) {
        Waits waits = is_label(entry) ? waits_at(entry) : (Waits){0};
        if (!waits.own)
            continue;
        if (waits.site != before.site)
            count_waits(&waiting, &inner, before.around);
        count_waits(&waiting, &inner, waits.own);
        before = waits;
    }
    count_waits(&waiting, &inner, before.around);
    NodeNumber form = failure_tables.waits[failure_tables.sites[top_level].here].outermost_shown;
    if (form && are_all_in_procedures(&waiting))
        count_call(&waiting, form);
    return waiting;
}
