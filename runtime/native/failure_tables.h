// What an executable knows of its source, in order to give an error its callers and its hints. None of it is looked
// at until then. toolchain/native/failure_tables.py makes the tables, and does beforehand all the work that it can.
//
// The tables refer to each other by position. Position 0 of each means that there is none.

#ifndef SCHEMEC_FAILURE_TABLES_H
#define SCHEMEC_FAILURE_TABLES_H

#include "driver.h"

typedef uint32_t TextNumber, NodeNumber, WaitNumber, NodeListNumber;

// An expression of the program: a `Node` of toolchain/linker/failures/outline.py.
typedef struct {
    NodeNumber enclosing; // the expression around it, unless that is a procedure
    bool is_in_procedure;
    bool is_let_lambda; // whether it is a lambda that is applied on the spot
    TextNumber file, excerpt, procedure_name;
    uint32_t line, column;
    uint32_t hints; // a position in the table of hints
} Node;

// The hints that an expression has for the errors that may happen in it.
typedef struct {
    TextNumber variable;   // the global variable that it uses or defines
    TextNumber if_unbound; // for when that variable is unbound
    bool is_definition;
    TextNumber if_operator_is[3]; // for a call of a promise, of a list, and of anything else that is no procedure
    TextNumber of_case;           // for a symbol that it quotes, and that the program also has in another case
    TextNumber of_delay;          // for being in the last operand of a `cons-stream` that is a procedure
    SiteNumber if_endless;        // its own site, if it is such an operand's call of itself that nothing can stop
} NodeHints;

// Whose work is unfinished.
typedef enum { OWNER_FAILURE, OWNER_COMPILED, OWNER_EVALUATOR, OWNER_LIBRARY } Owner;

// What a label of unoptimised code stands for in the program: a `Wait` of failures/callers.py.
typedef struct {
    Owner owner;
    NodeNumber expression;      // whose value is awaited
    NodeNumber shown;           // the call to list for it
    NodeNumber outermost_shown; // the same for the largest expression that has it in tail position
    NodeListNumber calls;       // those that return to a label of compiled code
    WaitNumber next;            // in inlined code, the next one out that the same label stands for
} Wait;

typedef struct {
    WaitNumber here;      // for a failure at the site, and for a label of the library that remembers it
    WaitNumber awaited;   // for a label of the evaluator that remembers it
    WaitNumber predicate; // for `ev-if-decide`
    WaitNumber around;    // the first that there would be around the site, if nothing had been inlined
    bool has_begun;       // whether its call would then have begun, if it fails
} SiteWaits;

// Which of those a label takes from the site that it remembers.
typedef enum { WAITS_HERE, WAITS_FOR_AWAITED, WAITS_FOR_PREDICATE, WAITS_FOR_NOTHING } LabelRole;

typedef struct {
    LabelRole role;
    WaitNumber compiled; // what it stands for if it remembers no site
    SiteNumber call;     // and then the site of the call that returns to it
} LabelWaits;

typedef struct {
    TextNumber symbol, hint;
} CaseHint;

typedef struct {
    const char *const *texts;
    const Node *nodes;
    size_t node_count;
    const NodeHints *hints;
    const NodeNumber *node_lists; // each ends with a 0
    const Wait *waits;
    const SiteWaits *sites;
    const LabelWaits *labels;
    const CaseHint *case_hints; // they end with one that has no symbol
    TextNumber delay_advice;    // the hint that follows any `of_delay`
} FailureTables;

extern const FailureTables failure_tables;

// callers.c

// The machine at an instruction that has failed.
typedef struct {
    Header header;
    Value continuation; // the label in `continue` if that is live, or else #f
    Value stack;        // a captured one, or #f for the machine's own as it is now
    SiteNumber site;
    bool has_own_site; // whether the instruction has
} Snapshot;

// The calls that are waiting, innermost first.
typedef struct {
    NodeNumber failed; // the expression at the machine's site
    size_t count;
    NodeNumber *calls;
    uint64_t *times; // by node
} WaitingCalls;

// `top_level` is the site of the form that was running.
WaitingCalls waiting_calls(const Snapshot *snapshot, SiteNumber top_level);

// error_report.c

// Give an error that has stopped the program its callers, and the hints that depend on them or on the source.
void explain_failure(Outcome *outcome, const Snapshot *now, SiteNumber top_level);

// Fail if the stack is filling with a stream's call of itself that no test can ever stop.
void stop_endless_stream(const Snapshot *now, SiteNumber top_level);

#endif
