// Building lists and taking them apart.

#include "environment_lists.h"
#include "numbers/bignums.h"
#include "structures.h"
#include "text.h"

// What following the cdrs from a value leads to.
typedef struct {
    size_t length; // the number of pairs. In a circular chain, it is a number of steps that leads into the cycle
    size_t period; // the number of pairs in the cycle, or 0 if there is none
    Value last;    // the last pair, or the value itself if it is not a pair
    Value end;     // what comes after that
} PairChain;

static inline PairChain follow_cdrs(Value list) {
    PairChain chain = {0, 0, list, list};
    for (CycleCheck check = {0}; is_pair(chain.end); chain.length++) {
        if (has_come_round(&check, chain.end)) {
            chain.period = 1;
            for (Value pair = cdr(chain.end); pair != chain.end; pair = cdr(pair))
                chain.period++;
            break;
        }
        chain.last = chain.end;
        chain.end = cdr(chain.end);
    }
    return chain;
}

static PairChain follow_to_end(const char *name, Value list) {
    PairChain chain = follow_cdrs(list);
    if (chain.period)
        fail_wrong_type(name, 1, "a list that ends", list);
    return chain;
}

static _Noreturn void fail_not_a_list(const char *name, size_t position, Value argument) {
    fail_wrong_family(name, position, "a list", FAMILY_LIST, argument);
}

bool is_association_list(Value value) { return is_list_of(value, is_pair); }

ARGUMENT_TYPE("a list of lists")
bool is_list_of_lists(Value value) { return is_list_of(value, is_list); }

ARGUMENT_TYPE("a list that is not empty")
bool is_nonempty_list(Value value) { return value != NIL && is_list(value); }

// Making lists

OPERATION("list")
Value op_list(Arguments items) { return make_list(items, NIL); }

OPERATION("cons*")
Value op_cons_star(Value first, Arguments others) {
    if (others.count == 0)
        return first;
    return cons(first, make_list((Arguments){others.count - 1, others.items}, others.items[others.count - 1]));
}

OPERATION("make-list")
Value op_make_filled_list(Value count, Value fill) {
    Value list = NIL;
    for (size_t left = checked_length("make-list", count, LONGEST_LIST, "elements"); left > 0; left--)
        list = cons(fill == ABSENT ? UNSPECIFIC : fill, list);
    return list;
}

OPERATION("iota")
Value op_iota(Value count, Value start, Value step) {
    size_t length = checked_length("iota", count, LONGEST_LIST, "elements");
    Value first = start == ABSENT ? FIXNUM(0) : start;
    if (step == ABSENT && is_fixnum(first) && fits_fixnum(fixnum_value(first) + (int64_t)length)) {
        Value list = NIL;
        while (length > 0)
            list = cons(first + FIXNUM(--length), list);
        return list;
    }
    ListBuilder numbers = {0};
    for (size_t i = 0; i < length; i++) {
        Value offset = step == ABSENT ? FIXNUM(i) : number_multiply(FIXNUM(i), step);
        add_element(&numbers, start == ABSENT ? offset : number_add(start, offset));
    }
    return finish_list(&numbers, NIL);
}

OPERATION("circular-list")
Value op_circular_list(Arguments items) {
    Value ring = make_list(items, NIL);
    if (ring != NIL)
        set_cdr(follow_cdrs(ring).last, ring);
    return ring;
}

OPERATION("list?")
bool op_is_proper_list(Value value) { return is_list(value); }

OPERATION("length")
Value op_length(Value list) { return FIXNUM(count_pairs(list)); }

// Joining and reversing

OPERATION("append")
Value op_append(Arguments lists) {
    Value joined, *end = &joined;
    size_t length = 0;
    for (size_t i = 0; i + 1 < lists.count; i++) {
        Value rest = lists.items[i];
        CycleCheck check = {0};
        for (; is_pair(rest) && !has_come_round(&check, rest); rest = cdr(rest)) {
            *end = list1(car(rest));
            end = &pair_fields(*end)[1];
        }
        if (rest != NIL)
            fail_not_a_list("append", i + 1, lists.items[i]);
        check_room("append", (double)(length += check.steps), LONGEST_LIST, "elements");
    }
    *end = lists.count ? lists.items[lists.count - 1] : NIL;
    return joined;
}

// All the last pairs are found before any is changed, since two of the lists may share one.
OPERATION("append!")
Value op_append_in_place(Arguments lists) {
    if (lists.count == 0)
        return NIL;
    Value *last_pairs = scratch(lists.count * sizeof(Value)), result = lists.items[lists.count - 1];
    for (size_t i = 0; i + 1 < lists.count; i++) {
        PairChain chain = follow_cdrs(lists.items[i]);
        if (chain.end != NIL)
            fail_not_a_list("append!", i + 1, lists.items[i]);
        last_pairs[i] = chain.last;
    }
    for (size_t i = lists.count - 1; i-- > 0;) {
        if (lists.items[i] != NIL) {
            change_cdr(last_pairs[i], result);
            result = lists.items[i];
        }
    }
    return result;
}

OPERATION("concatenate")
Value op_concatenate(Value lists) { return op_append(list_elements(lists)); }

OPERATION("append-reverse")
Value op_append_reverse(Value list, Value tail) {
    for (; list != NIL; list = cdr(list))
        tail = cons(car(list), tail);
    return tail;
}

OPERATION("reverse")
Value op_reverse(Value list) { return op_append_reverse(list, NIL); }

OPERATION("reverse!")
Value op_reverse_in_place(Value list) {
    Value done = NIL;
    while (list != NIL) {
        Value rest = cdr(list);
        change_cdr(list, done);
        done = list;
        list = rest;
    }
    return done;
}

OPERATION("zip")
Value op_zip_lists(Value first, Arguments others) {
    ListBuilder rows = {0};
    Value *rests = grow_scratch(others.items, others.count * sizeof(Value), others.count * sizeof(Value));
    for (; first != NIL; first = cdr(first)) {
        Value row = NIL;
        for (size_t i = others.count; i-- > 0; rests[i] = cdr(rests[i])) {
            if (rests[i] == NIL)
                return finish_list(&rows, NIL);
            row = cons(car(rests[i]), row);
        }
        add_element(&rows, cons(car(first), row));
    }
    return finish_list(&rows, NIL);
}

// Parts of a list

// A copy of the first so many elements, and the list without them. It has at least that many.
static Value first_elements(Value list, size_t count) {
    ListBuilder head = {0};
    for (; count > 0; count--, list = cdr(list))
        add_element(&head, car(list));
    return finish_list(&head, NIL);
}

static Value after_elements(Value list, size_t count) {
    for (; count > 0; count--)
        list = cdr(list);
    return list;
}

static _Noreturn void fail_too_short(const char *name, Value list, Value count) {
    if (!is_list(list))
        fail_not_a_list(name, 1, list);
    fail(KIND_TYPE, type_error_arguments(name, 2, count), "%s: argument 2 is %s, too large for %s, whose length is %zu",
         name, brief(count), brief(list), count_pairs(list));
}

// A number of steps that leads to the same place as `count`, without going round a circular list again and again.
static size_t shortened_count(Value list, Value count) {
    size_t steps = is_fixnum(count) ? (size_t)fixnum_value(count) : SIZE_MAX;
    if (steps <= LONGEST_LIST)
        return steps;
    PairChain chain = follow_cdrs(list);
    if (!chain.period || steps <= chain.length)
        return steps;
    Value in_cycle = integer_subtract(count, FIXNUM(chain.length));
    return chain.length + (size_t)fixnum_value(truncating_division(in_cycle, FIXNUM(chain.period)).remainder);
}

OPERATION("list-tail drop")
Value op_list_tail(const char *name, Value list, Value count) {
    Value rest = list;
    for (size_t left = shortened_count(list, count); left > 0; left--, rest = cdr(rest))
        if (!is_pair(rest))
            fail_too_short(name, list, count);
    return rest;
}

OPERATION("list-head take")
Value op_list_head(const char *name, Value list, Value count) {
    op_list_tail(name, list, count);
    return first_elements(list, checked_length(name, count, LONGEST_LIST, "elements"));
}

// How many elements of a list come before its last `count`.
static size_t length_without(const char *name, Value list, Value count) {
    return count_pairs(op_list_tail(name, list, count));
}

OPERATION("take-right")
Value op_take_right(Value list, Value count) { return after_elements(list, length_without("take-right", list, count)); }

OPERATION("drop-right")
Value op_drop_right(Value list, Value count) { return first_elements(list, length_without("drop-right", list, count)); }

OPERATION("sublist")
Value op_sublist(Value list, Value start, Value end) {
    Range part = checked_range("sublist", 2, count_pairs(list), start, end);
    return first_elements(after_elements(list, part.start), part.end - part.start);
}

static Value pair_at_index(const char *name, Value list, Value index) {
    Value rest = op_list_tail(name, list, index);
    if (!is_pair(rest))
        fail_too_short(name, list, index);
    return rest;
}

OPERATION("list-ref")
Value op_list_ref(Value list, Value index) { return car(pair_at_index("list-ref", list, index)); }

OPERATION("list-set!")
Value op_list_set(Value list, Value index, Value value) {
    change_car(pair_at_index("list-set!", list, index), value);
    return UNSPECIFIC;
}

OPERATION("last-pair")
Value op_last_pair(Value list) { return follow_to_end("last-pair", list).last; }

OPERATION("last")
Value op_last(Value list) { return car(follow_cdrs(list).last); }

OPERATION("except-last-pair")
Value op_except_last_pair(Value list) { return first_elements(list, count_pairs(list) - 1); }

OPERATION("except-last-pair!")
Value op_except_last_pair_in_place(Value list) {
    if (cdr(list) == NIL)
        return NIL;
    change_cdr(after_elements(list, count_pairs(list) - 2), NIL);
    return list;
}

// Copying

OPERATION("list-copy")
Value op_list_copy(Value list) { return copy_list(list, follow_to_end("list-copy", list).end); }

OPERATION("alist-copy")
Value op_alist_copy(Value list) {
    ListBuilder copy = {0};
    for (; list != NIL; list = cdr(list))
        add_element(&copy, is_pair(car(list)) ? cons(car(car(list)), cdr(car(list))) : car(list));
    return finish_list(&copy, NIL);
}

// A field of a new pair that still holds part of the original tree. `depth` and `marker` are those of Brent's algorithm
// on the path from the root, which repeats itself if the tree has a cycle.
typedef struct {
    Value *field;
    size_t depth;
    Value marker;
} UncopiedBranch;

OPERATION("tree-copy")
Value op_tree_copy(Value tree) {
    Value root = tree;
    UncopiedBranch *pending = NULL, branch = {&root, 0, NIL};
    for (size_t count = 0, capacity = 0;; branch = pending[--count]) {
        while (is_pair(*branch.field)) {
            Value original = *branch.field, copy = cons(car(original), cdr(original));
            if (original == branch.marker)
                fail_wrong_type("tree-copy", 1, "a tree without cycles", tree);
            *branch.field = copy;
            if ((branch.depth & (branch.depth + 1)) == 0)
                branch.marker = original;
            branch.depth++;
            pending = room_for_another(pending, count, &capacity, sizeof *pending);
            pending[count++] = (UncopiedBranch){&pair_fields(copy)[1], branch.depth, branch.marker};
            branch.field = &pair_fields(copy)[0];
        }
        if (count == 0)
            return root;
    }
}

// For the prelude's procedures

OPERATION("%append-results")
Value op_append_results(Value results) {
    Arguments lists = list_elements(results);
    for (size_t i = 0; i + 1 < lists.count; i++)
        if (!is_list(lists.items[i]))
            fail(KIND_OTHER, NIL, "append-map: the procedure must return a list, but it returned %s",
                 brief(lists.items[i]));
    return op_append(lists);
}

// One field of each element of a list of pairs, or #f for anything else.
static inline Value field_of_each(Value lists, size_t field) {
    if (is_pair(lists) && is_pair(cdr(lists)) && cdr(cdr(lists)) == NIL) { // there are nearly always two
        Value one = car(lists), other = car(cdr(lists));
        return is_pair(one) && is_pair(other) ? list2(pair_fields(one)[field], pair_fields(other)[field]) : FALSE;
    }
    Value fields, *end = &fields;
    for (size_t count = 1; is_pair(lists) && is_pair(car(lists)); lists = cdr(lists), count++) {
        if (UNLIKELY(count == 256) && !is_list(lists)) // so many may be a cycle
            return FALSE;
        *end = list1(pair_fields(car(lists))[field]);
        end = &pair_fields(*end)[1];
    }
    *end = NIL;
    return lists == NIL ? fields : FALSE;
}

// Translated code calls these two without testing their argument, so they do that if the walk has stopped short.

OPERATION("%cars")
Value op_cars(Value lists) {
    Value cars = field_of_each(lists, 0);
    if (cars == FALSE && !is_list(lists))
        fail_wrong_family("%cars", 1, "a list", FAMILY_LIST, lists);
    return cars;
}

OPERATION("%cdrs")
Value op_cdrs(Value lists) {
    Value cdrs = field_of_each(lists, 1);
    if (cdrs == FALSE)
        fail_wrong_family("%cdrs", 1, "a list of pairs", NO_FAMILY, lists);
    return cdrs;
}

static bool is_list_or_circular(Value value) { return is_list(value) || follow_cdrs(value).period; }

// Check lists that are to be walked in step. They may be circular, as long as one of them is not.
OPERATION("%check-lists")
Value op_check_lists(Value caller, Value first_position, Value lists) {
    if (is_list_of_lists(lists))
        return UNSPECIFIC;
    bool has_end = false;
    for (Value rest = lists; is_pair(rest); rest = cdr(rest))
        has_end |= is_list(car(rest));
    return check_arguments(caller, first_position, list_elements(lists), has_end ? is_list_or_circular : is_list,
                           "a list", FAMILY_LIST);
}
