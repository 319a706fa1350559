// Pairs, and the accessors that reach into them.

#include "environment_lists.h"
#include "text.h"

OPERATION("cons")
Value op_cons(Value first, Value rest) { return cons(first, rest); }

OPERATION("car mcar stream-car stream-first head")
Value op_car(Value pair) { return car(pair); }

OPERATION("cdr mcdr")
Value op_cdr(Value pair) { return cdr(pair); }

OPERATION("set-car! set-mcar!")
Value op_set_car(Value pair, Value value) {
    change_car(pair, value);
    return UNSPECIFIC;
}

OPERATION("set-cdr! set-mcdr!")
Value op_set_cdr(Value pair, Value value) {
    change_cdr(pair, value);
    return UNSPECIFIC;
}

OPERATION("pair?")
bool op_is_pair(Value value) { return is_pair(value); }

OPERATION("null? stream-null? empty-stream?")
bool op_is_null(Value value) { return value == NIL; }

// The letters between the c and the r say which fields to take, from right to left.
OPERATION("caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr "
          "caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr "
          "cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr")
Value op_follow_path(const char *name, Value pair) {
    Value part = pair;
    for (const char *letter = name + strlen(name) - 2; letter > name; letter--) {
        if (!is_pair(part))
            fail(KIND_TYPE, type_error_arguments(name, 1, pair),
                 "%s: argument 1 is %s, whose c%s must be a pair, but it is %s", name, brief(pair), letter + 1,
                 brief(part));
        part = *letter == 'a' ? car(part) : cdr(part);
    }
    return part;
}

// The element of a list at a position that counts from 1.
static Value ordinal_element(const char *name, Value list, int position) {
    Value rest = list;
    for (int i = 1; i < position && is_pair(rest); i++)
        rest = cdr(rest);
    if (!is_pair(rest))
        fail(KIND_TYPE, type_error_arguments(name, 1, list),
             "%s: argument 1 must have at least %d elements, but it is %s", name, position, brief(list));
    return car(rest);
}

OPERATION("first")
Value op_first(Value list) { return ordinal_element("first", list, 1); }

OPERATION("second")
Value op_second(Value list) { return ordinal_element("second", list, 2); }

OPERATION("third")
Value op_third(Value list) { return ordinal_element("third", list, 3); }

OPERATION("fourth")
Value op_fourth(Value list) { return ordinal_element("fourth", list, 4); }

OPERATION("fifth")
Value op_fifth(Value list) { return ordinal_element("fifth", list, 5); }

OPERATION("sixth")
Value op_sixth(Value list) { return ordinal_element("sixth", list, 6); }

OPERATION("seventh")
Value op_seventh(Value list) { return ordinal_element("seventh", list, 7); }

OPERATION("eighth")
Value op_eighth(Value list) { return ordinal_element("eighth", list, 8); }

OPERATION("ninth")
Value op_ninth(Value list) { return ordinal_element("ninth", list, 9); }

OPERATION("tenth")
Value op_tenth(Value list) { return ordinal_element("tenth", list, 10); }
