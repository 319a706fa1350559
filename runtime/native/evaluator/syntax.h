// The syntax procedures of section 4.1.2, as operations. Expressions are lists whose pairs know their sites.
//
// An operation that selects a subexpression also moves the machine's site to it.

#ifndef SCHEMEC_EVALUATOR_SYNTAX_H
#define SCHEMEC_EVALUATOR_SYNTAX_H

#include "machine.h"
#include "operations.h"

// The notes of a pair of the program's text. The first pair of an application has TYPE_CALL_SYNTAX, and is never taken
// for a special form.
enum {
    SYNTAX_SITE = 2,   // a fixnum: where its car was written, or 0
    SYNTAX_PARAMETERS, // in the first pair of a lambda's body, the lambda's parameters with their signature. Else #f
    SYNTAX_WHOLE,      // in the first pair of a derived form, a fixnum: the site of the form itself. Else 0
    SYNTAX_DERIVED,    // what operations such as cond->if have made of it
    SYNTAX_WORDS,
};

static inline bool is_syntax(Value value) {
    return is_pair_of_type(value, TYPE_SYNTAX) || is_pair_of_type(value, TYPE_CALL_SYNTAX);
}

// The symbols that the evaluator looks for.
typedef struct {
    Value quote, set, define, if_, lambda, begin, cond, else_, let, let_star, and_, or_, false_;
} Keywords;

extern Keywords keywords;

void intern_keywords(void);

COLD _Noreturn void fail_short_expression(Value expression, size_t index);

// The pair that holds a list's element at this index, counting from 0.
static inline Value pair_at(Value expression, size_t index) {
    Value rest = expression;
    for (size_t i = 0; i < index && is_pair(rest); i++)
        rest = cdr(rest);
    if (UNLIKELY(!is_pair(rest)))
        fail_short_expression(expression, index);
    return rest;
}

// The site of a pair's car, or 0 if it has none.
static inline SiteNumber site_of_car(Value pair) {
    return is_syntax(pair) ? (SiteNumber)fixnum_value(pair_fields(pair)[SYNTAX_SITE]) : 0;
}

static inline void move_site_to(SiteNumber site) {
    if (site)
        machine.site = site;
}

static inline Value select_part(Value expression, size_t index) {
    Value pair = pair_at(expression, index);
    move_site_to(site_of_car(pair));
    return car(pair);
}

static inline bool is_tagged(Value expression, Value keyword) {
    return is_pair(expression) && car(expression) == keyword && !is_pair_of_type(expression, TYPE_CALL_SYNTAX);
}

// Tests

OPERATION("self-evaluating?")
static inline bool op_is_self_evaluating(Value expression) {
    return !is_pair(expression) && !is_symbol(expression) && expression != NIL;
}

OPERATION("variable?")
static inline bool op_is_variable(Value expression) { return is_symbol(expression); }

OPERATION("quoted?")
static inline bool op_is_quoted(Value expression) { return is_tagged(expression, keywords.quote); }

OPERATION("assignment?")
static inline bool op_is_assignment(Value expression) { return is_tagged(expression, keywords.set); }

OPERATION("definition?")
static inline bool op_is_definition(Value expression) { return is_tagged(expression, keywords.define); }

OPERATION("if?")
static inline bool op_is_if(Value expression) { return is_tagged(expression, keywords.if_); }

OPERATION("lambda?")
static inline bool op_is_lambda(Value expression) { return is_tagged(expression, keywords.lambda); }

OPERATION("begin?")
static inline bool op_is_begin(Value expression) { return is_tagged(expression, keywords.begin); }

OPERATION("cond?")
static inline bool op_is_cond(Value expression) { return is_tagged(expression, keywords.cond); }

OPERATION("let?")
static inline bool op_is_let(Value expression) { return is_tagged(expression, keywords.let); }

OPERATION("let*?")
static inline bool op_is_sequential_let(Value expression) { return is_tagged(expression, keywords.let_star); }

OPERATION("and?")
static inline bool op_is_and(Value expression) { return is_tagged(expression, keywords.and_); }

OPERATION("or?")
static inline bool op_is_or(Value expression) { return is_tagged(expression, keywords.or_); }

OPERATION("application?")
static inline bool op_is_application(Value expression) { return is_pair(expression); }

OPERATION("no-operands? no-more-exps? no-exps? no-clauses? no-more-clauses? no-bindings?")
static inline bool op_has_no_parts(Value parts) { return parts == NIL; }

OPERATION("last-operand? last-exp? last-clause?")
static inline bool op_is_last_part(Value parts) { return cdr(pair_at(parts, 0)) == NIL; }

OPERATION("cond-else-clause?")
static inline bool op_is_else_clause(Value clause) { return car(pair_at(clause, 0)) == keywords.else_; }

// Selectors

OPERATION("operator first-operand first-exp first-clause cond-predicate first-binding binding-variable")
static inline Value op_first_part(Value form) { return select_part(form, 0); }

OPERATION(
    "text-of-quotation assignment-variable if-predicate lambda-parameters let-bindings let*-bindings binding-value")
static inline Value op_second_part(Value form) { return select_part(form, 1); }

OPERATION("assignment-value if-consequent")
static inline Value op_third_part(Value form) { return select_part(form, 2); }

OPERATION("begin-actions operands rest-operands rest-exps cond-clauses cond-actions rest-clauses rest-bindings "
          "and-operands and-clauses or-operands or-clauses")
static inline Value op_parts_after_first(Value form) { return cdr(pair_at(form, 0)); }

OPERATION("lambda-body let-body let*-body")
static inline Value op_parts_after_second(Value form) { return cdr(pair_at(form, 1)); }

OPERATION("if-alternative")
static inline Value op_if_alternative(Value form) {
    return cdr(pair_at(form, 2)) == NIL ? keywords.false_ : select_part(form, 3);
}

OPERATION("definition-variable")
static inline Value op_definition_variable(Value form) {
    Value target = car(pair_at(form, 1));
    return is_pair(target) ? car(target) : target;
}

#endif
