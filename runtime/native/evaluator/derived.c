// The operations that rewrite derived forms as core forms (exercises 4.4 to 4.8, 5.23).
//
// An expression of the program is rewritten once, however often it is evaluated, and its parts keep their sites.

#include "evaluator/syntax.h"
#include "procedures.h"
#include "text.h"

// An expression and its site, which may be 0.
typedef struct {
    Value expression;
    SiteNumber site;
} Placed;

// What is known of the form that is being rewritten. If it comes from the program's source, the new pairs are syntax
// and have sites. If register code or `read` made it, they are ordinary pairs.
typedef struct {
    bool is_syntax;
    SiteNumber whole;
} Builder;

static Placed unplaced(Value expression) { return (Placed){expression, 0}; }

// A new expression has the site of the whole form, so that its errors are reported there.
static Placed build_placed(Builder build, Value expression) { return (Placed){expression, build.whole}; }

static Placed first_placed(Value expressions) {
    Value pair = pair_at(expressions, 0);
    return (Placed){car(pair), site_of_car(pair)};
}

static Value build_pair(Builder build, Placed first, Value rest) {
    return build.is_syntax ? make_syntax(first.expression, rest, first.site) : cons(first.expression, rest);
}

static Placed build_form(Builder build, Value keyword, Value parts) {
    return build_placed(build, build_pair(build, unplaced(keyword), parts));
}

static Placed build_if(Builder build, Placed predicate, Placed consequent, Placed alternative) {
    Value branches = build_pair(build, consequent, build_pair(build, alternative, NIL));
    return build_form(build, keywords.if_, build_pair(build, predicate, branches));
}

static Placed build_sequence(Builder build, Value expressions) {
    return op_is_last_part(expressions) ? first_placed(expressions) : build_form(build, keywords.begin, expressions);
}

static Placed build_call(Builder build, Placed operator, Value operands) {
    return build_placed(build, build.is_syntax ? make_call_syntax(operator.expression, operands, operator.site)
                                               : cons(operator.expression, operands));
}

static Placed build_let(Builder build, Value bindings, Value body) {
    Value parts = build_pair(build, unplaced(bindings), body);
    return build_placed(build, build.is_syntax ? make_derived_syntax(keywords.let, parts, build.whole)
                                               : cons(keywords.let, parts));
}

// Add the names that a body defines, including those inside a `begin`, unless they are there already.
static void add_defined_names(ValueArray *names, Value body) {
    ValueArray pending = {0};
    for (Value more = body;;) {
        for (; is_pair(more); more = cdr(more))
            append_value(&pending, car(more));
        if (!pending.count)
            return;
        Value expression = pending.items[--pending.count];
        if (op_is_begin(expression))
            more = cdr(expression);
        if (!op_is_definition(expression))
            continue;
        Value name = op_definition_variable(expression);
        bool is_new = is_symbol(name);
        for (size_t i = 0; i < names->count; i++)
            is_new &= names->items[i] != name;
        if (is_new)
            append_value(names, name);
    }
}

static Placed build_procedure(Builder build, Value variables, Value body) {
    ValueArray names = {0};
    bool has_signature = is_syntax(body);
    for (Value rest = variables; has_signature && rest != NIL; rest = cdr(rest)) {
        has_signature = is_symbol(car(rest));
        append_value(&names, car(rest));
    }
    if (has_signature) {
        Signature shape = {.required = (uint32_t)names.count};
        add_defined_names(&names, body);
        shape.size = (uint32_t)names.count;
        shape.names = names.items;
        Value parameters = make_parameters(shared_signature(shape));
        variables = parameters_datum(parameters);
        body = make_body_syntax(car(body), cdr(body), site_of_car(body), parameters);
    }
    return build_form(build, keywords.lambda, build_pair(build, unplaced(variables), body));
}

// The pairs of a list, which hold its items and their sites.
static ValueArray pairs_of_items(Value items) {
    if (!is_list(items))
        fail_fault("this operation needs a list, but has %s", brief(items));
    ValueArray pairs = {0};
    for (; items != NIL; items = cdr(items))
        append_value(&pairs, items);
    return pairs;
}

// The part at one index of each of a let's bindings: 0 for the variables, and 1 for their expressions.
static Value parts_of_bindings(Builder build, Value bindings, size_t index) {
    ValueArray pairs = pairs_of_items(bindings);
    for (size_t i = 0; i < pairs.count; i++)
        pairs.items[i] = pair_at(car(pairs.items[i]), index);
    Value parts = NIL;
    while (pairs.count)
        parts = build_pair(build, first_placed(pairs.items[--pairs.count]), parts);
    return parts;
}

typedef Placed Rewriting(Builder build, Value form);

// Rewrite a form and move the site to the result. The form keeps that, as (rewriting site . expression).
static Value rewritten(Rewriting *rewrite, Value form) {
    if (!is_syntax(form))
        return rewrite((Builder){0}, form).expression;
    Value key = make_fixnum((int64_t)(uintptr_t)rewrite), *notes = pair_fields(form), made = notes[SYNTAX_DERIVED];
    while (made != NIL && car(car(made)) != key)
        made = cdr(made);
    if (made == NIL) {
        Placed result = rewrite((Builder){true, (SiteNumber)fixnum_value(notes[SYNTAX_WHOLE])}, form);
        made = cons(cons(key, cons(make_fixnum(result.site), result.expression)), notes[SYNTAX_DERIVED]);
        store(&notes[SYNTAX_DERIVED], made);
    }
    move_site_to((SiteNumber)fixnum_value(car(cdr(car(made)))));
    return cdr(cdr(car(made)));
}

// cond

static Placed rewrite_sequence(Builder build, Value expressions) {
    return expressions == NIL ? unplaced(NIL) : build_sequence(build, expressions);
}

OPERATION("sequence->exp")
Value op_sequence_to_expression(Value expressions) { return rewritten(rewrite_sequence, expressions); }

// Nested `if` expressions, built from the last clause outwards.
static Placed rewrite_clauses(Builder build, Value clauses) {
    ValueArray pairs = pairs_of_items(clauses);
    Placed rest = build_placed(build, keywords.false_);
    for (size_t i = pairs.count; i-- > 0;) {
        Value clause = car(pairs.items[i]);
        if (!op_is_else_clause(clause))
            rest = build_if(build, first_placed(clause), build_sequence(build, cdr(clause)), rest);
        else if (i + 1 < pairs.count)
            fail(KIND_OTHER, NIL, "cond: else must be the last clause, since nothing after it can be reached");
        else
            rest = build_sequence(build, cdr(clause));
    }
    return rest;
}

OPERATION("expand-clauses")
Value op_expand_clauses(Value clauses) { return rewritten(rewrite_clauses, clauses); }

static Placed rewrite_cond(Builder build, Value form) { return rewrite_clauses(build, op_parts_after_first(form)); }

OPERATION("cond->if")
Value op_cond_to_if(Value form) { return rewritten(rewrite_cond, form); }

// let and let*

static Placed rewrite_let_variables(Builder build, Value form) {
    return unplaced(parts_of_bindings(build, car(pair_at(form, 1)), 0));
}

OPERATION("let-variables let-vars let-parameters")
Value op_let_variables(Value form) { return rewritten(rewrite_let_variables, form); }

static Placed rewrite_let_expressions(Builder build, Value form) {
    return unplaced(parts_of_bindings(build, car(pair_at(form, 1)), 1));
}

OPERATION("let-expressions let-exps let-operands")
Value op_let_expressions(Value form) { return rewritten(rewrite_let_expressions, form); }

static Placed rewrite_let(Builder build, Value form) {
    Value name = car(pair_at(form, 1)), rest = pair_at(form, is_symbol(name) ? 2 : 1);
    Placed procedure = build_procedure(build, parts_of_bindings((Builder){0}, car(rest), 0), cdr(rest));
    if (is_symbol(name)) {
        // A named let becomes (((lambda () (define name (lambda variables body)) name)) values).
        Value parts = build_pair(build, unplaced(name), build_pair(build, procedure, NIL));
        Value body =
            build_pair(build, build_form(build, keywords.define, parts), build_pair(build, unplaced(name), NIL));
        procedure = build_call(build, build_procedure(build, NIL, body), NIL);
    }
    return build_call(build, procedure, parts_of_bindings(build, car(rest), 1));
}

OPERATION("let->combination")
Value op_let_to_combination(Value form) { return rewritten(rewrite_let, form); }

static Placed rewrite_sequential_let(Builder build, Value form) {
    Value rest = pair_at(form, 1), body = cdr(rest);
    ValueArray pairs = pairs_of_items(car(rest));
    for (;;) {
        Value binding = pairs.count ? build_pair(build, first_placed(pairs.items[--pairs.count]), NIL) : NIL;
        Placed nest = build_let(build, binding, body);
        if (!pairs.count)
            return nest;
        body = build_pair(build, nest, NIL);
    }
}

OPERATION("let*->nested-lets")
Value op_sequential_let_to_lets(Value form) { return rewritten(rewrite_sequential_let, form); }

// and and or

static Placed rewrite_and(Builder build, Value form) {
    ValueArray tests = pairs_of_items(op_parts_after_first(form));
    Placed rest = tests.count ? first_placed(tests.items[--tests.count]) : build_placed(build, TRUE);
    while (tests.count)
        rest = build_if(build, first_placed(tests.items[--tests.count]), rest, build_placed(build, FALSE));
    return rest;
}

OPERATION("and->if")
Value op_and_to_if(Value form) { return rewritten(rewrite_and, form); }

static Placed rewrite_or(Builder build, Value form) {
    static Value variable; // it is not interned, so it hides no variable of the program's
    if (!variable)
        variable = make_uninterned_symbol("value", strlen("value"));
    ValueArray tests = pairs_of_items(op_parts_after_first(form));
    Placed rest = tests.count ? first_placed(tests.items[--tests.count]) : build_placed(build, FALSE);
    while (tests.count) {
        Placed value = build_placed(build, variable);
        Value body = build_pair(build, build_if(build, value, value, rest), NIL);
        Value operands = build_pair(build, first_placed(tests.items[--tests.count]), NIL);
        rest = build_call(build, build_procedure(build, list1(variable), body), operands);
    }
    return rest;
}

OPERATION("or->if")
Value op_or_to_if(Value form) { return rewritten(rewrite_or, form); }
