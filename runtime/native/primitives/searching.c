// Looking for an element of a list, or for an entry of an association list.

#include "structures.h"

typedef bool Equivalence(Value one, Value other);

static bool is_same_word(Value one, Value other) { return one == other; }

static inline Value find_member(const char *name, Value item, Value list, Equivalence *same) {
    Value rest = list;
    for (CycleCheck check = {0}; is_pair(rest) && !has_come_round(&check, rest); rest = cdr(rest))
        if (same(item, car(rest)))
            return rest;
    if (rest != NIL)
        fail_wrong_family(name, 2, "a list", FAMILY_LIST, list);
    return FALSE;
}

static inline Value find_association(const char *name, Value key, Value entries, Equivalence *same) {
    Value rest = entries;
    for (CycleCheck check = {0}; is_pair(rest) && is_pair(car(rest)) && !has_come_round(&check, rest); rest = cdr(rest))
        if (same(key, car(car(rest))))
            return car(rest);
    if (rest != NIL)
        fail_wrong_family(name, 2, "a list of pairs", NO_FAMILY, entries);
    return FALSE;
}

// These are used heavily, so a symbol or a small integer is compared by identity alone.

OPERATION("memq memv")
Value op_memv(const char *name, Value item, Value list) {
    return has_one_form(item) ? find_member(name, item, list, is_same_word) : find_member(name, item, list, is_eqv);
}

OPERATION("assq assv")
Value op_assv(const char *name, Value key, Value entries) {
    return has_one_form(key) ? find_association(name, key, entries, is_same_word)
                             : find_association(name, key, entries, is_eqv);
}

OPERATION("%member")
Value op_member(Value item, Value list) {
    return is_pointer(item) ? find_member("member", item, list, is_equal) : op_memv("member", item, list);
}

OPERATION("%assoc")
Value op_assoc(Value key, Value entries) {
    return is_pointer(key) ? find_association("assoc", key, entries, is_equal) : op_assv("assoc", key, entries);
}

// A copy of a list without the elements that match.
static Value without_matches(Value item, Value list, Equivalence *matches) {
    ListBuilder kept = {0};
    for (; list != NIL; list = cdr(list))
        if (!matches(item, car(list)))
            add_element(&kept, car(list));
    return finish_list(&kept, NIL);
}

static bool has_eqv_key(Value key, Value entry) { return is_eqv(key, car(entry)); }
static bool has_equal_key(Value key, Value entry) { return is_equal(key, car(entry)); }

OPERATION("del-assq del-assv")
Value op_del_assv(Value key, Value entries) { return without_matches(key, entries, has_eqv_key); }

OPERATION("del-assoc")
Value op_del_assoc(Value key, Value entries) { return without_matches(key, entries, has_equal_key); }

OPERATION("delq delv")
Value op_delq(Value item, Value list) { return without_matches(item, list, is_eqv); }
