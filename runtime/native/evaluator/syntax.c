// Making the pairs of an expression, and the syntax procedures that are too long or too rare to be inline.

#include "evaluator/syntax.h"
#include "text.h"

Keywords keywords;

void intern_keywords(void) {
    keywords = (Keywords){
        .quote = intern("quote"),
        .set = intern("set!"),
        .define = intern("define"),
        .if_ = intern("if"),
        .lambda = intern("lambda"),
        .begin = intern("begin"),
        .cond = intern("cond"),
        .else_ = intern("else"),
        .let = intern("let"),
        .let_star = intern("let*"),
        .and_ = intern("and"),
        .or_ = intern("or"),
        .false_ = intern("false"),
    };
}

static Value make_syntax_of_type(Type type, Value first, Value rest, SiteNumber site) {
    Value pair = make_annotated_pair(type, first, rest, SYNTAX_WORDS - 2);
    pair_fields(pair)[SYNTAX_SITE] = make_fixnum(site);
    pair_fields(pair)[SYNTAX_WHOLE] = make_fixnum(0);
    pair_fields(pair)[SYNTAX_DERIVED] = NIL;
    return pair;
}

Value make_syntax(Value first, Value rest, SiteNumber site) {
    return make_syntax_of_type(TYPE_SYNTAX, first, rest, site);
}

Value make_call_syntax(Value first, Value rest, SiteNumber site) {
    return make_syntax_of_type(TYPE_CALL_SYNTAX, first, rest, site);
}

Value make_derived_syntax(Value keyword, Value parts, SiteNumber whole) {
    Value pair = make_syntax(keyword, parts, 0);
    pair_fields(pair)[SYNTAX_WHOLE] = make_fixnum(whole);
    return pair;
}

Value make_body_syntax(Value first, Value rest, SiteNumber site, Value parameters) {
    Value pair = make_syntax(first, rest, site);
    pair_fields(pair)[SYNTAX_PARAMETERS] = parameters;
    return pair;
}

void fail_short_expression(Value expression, size_t index) {
    fail_fault("this operation needs a list of at least %zu, but has %s", index + 1, brief(expression));
}

// The expander always writes (define name value), but `read` may give (define (name parameter ...) body ...).
OPERATION("definition-value")
Value op_definition_value(Value expression) {
    Value rest = pair_at(expression, 1), value = select_part(expression, 2);
    return is_pair(car(rest)) ? cons(keywords.lambda, cons(cdr(car(rest)), cdr(rest))) : value;
}

OPERATION("signal-unknown-expression")
Value op_unknown_expression(Value expression) {
    fail(KIND_OTHER, NIL, "the evaluator does not know this kind of expression: %s", brief(expression));
}

// The expander takes a keyword that it does not know for the operator of a call, so such a tag matches calls too.
OPERATION("tagged-list?")
bool op_is_tagged_list(Value expression, Value tag) {
    if (!is_pair(expression) || car(expression) != tag)
        return false;
    const Value known[] = {keywords.quote,    keywords.set,   keywords.define, keywords.if_,
                           keywords.lambda,   keywords.begin, keywords.cond,   keywords.let,
                           keywords.let_star, keywords.and_,  keywords.or_};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (tag == known[i])
            return is_tagged(expression, tag);
    return true;
}

OPERATION("make-lambda")
Value op_make_lambda(Value parameters, Value body) { return cons(keywords.lambda, cons(parameters, body)); }

OPERATION("make-if")
Value op_make_if(Value predicate, Value consequent, Value alternative) {
    return cons(keywords.if_, list3(predicate, consequent, alternative));
}

OPERATION("make-begin")
Value op_make_begin(Value expressions) { return cons(keywords.begin, expressions); }

OPERATION("make-let")
Value op_make_let(Value bindings, Value body) { return cons(keywords.let, cons(bindings, body)); }

OPERATION("make-application")
Value op_make_application(Value operator, Value operands) { return cons(operator, operands); }
