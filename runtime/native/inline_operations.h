// The common cases of the common operations, for translated code. toolchain/native/inlining.py chooses among them.
//
// None of these can fail. One whose name starts with `try` either puts its value in `*result` and returns true, or else
// changes nothing and returns false, and the operation is then called in full.

#ifndef SCHEMEC_INLINE_OPERATIONS_H
#define SCHEMEC_INLINE_OPERATIONS_H

#include "evaluator/syntax.h"
#include "failure_tables.h"
#include "stepping.h"
#include "structures.h"

// A C compiler stops inlining once a function has grown large, and these are no use unless they are inlined.
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

INLINE bool give(Value *result, Value value) {
    *result = value;
    return true;
}

// Arithmetic. A fixnum's tag is 0, so two of them can be added or compared as they are.

INLINE bool are_fixnums(Value one, Value other) { return is_fixnum(one | other); }
INLINE bool are_flonums(Value one, Value other) { return is_immediate_flonum(one) && is_immediate_flonum(other); }

INLINE bool give_flonum(Value *result, double number) {
    Value value = rotated_flonum(number);
    return is_immediate_flonum(value) && give(result, value);
}

#ifdef __GNUC__
#define OVERFLOWS(operation, one, other, word) __builtin_##operation##_overflow((int64_t)(one), (int64_t)(other), word)
#else
#define OVERFLOWS(operation, one, other, word) true
#endif

INLINE bool try_add(Value one, Value other, Value *result) {
    int64_t sum = 0;
    if (LIKELY(are_fixnums(one, other)))
        return !OVERFLOWS(add, one, other, &sum) && give(result, (Value)sum);
    return are_flonums(one, other) && give_flonum(result, flonum_value(one) + flonum_value(other));
}

INLINE bool try_subtract(Value one, Value other, Value *result) {
    int64_t difference = 0;
    if (LIKELY(are_fixnums(one, other)))
        return !OVERFLOWS(sub, one, other, &difference) && give(result, (Value)difference);
    return are_flonums(one, other) && give_flonum(result, flonum_value(one) - flonum_value(other));
}

INLINE bool try_multiply(Value one, Value other, Value *result) {
    int64_t product = 0;
    if (LIKELY(are_fixnums(one, other)))
        return !OVERFLOWS(mul, fixnum_value(one), other, &product) && give(result, (Value)product);
    return are_flonums(one, other) && give_flonum(result, flonum_value(one) * flonum_value(other));
}

INLINE bool try_divide(Value one, Value other, Value *result) {
    return are_flonums(one, other) && flonum_value(other) != 0 &&
           give_flonum(result, flonum_value(one) / flonum_value(other));
}

INLINE bool try_abs(Value number, Value *result) {
    if (is_fixnum(number))
        return (int64_t)number >= 0 ? give(result, number) : try_subtract(FIXNUM(0), number, result);
    if (!is_immediate_flonum(number))
        return false;
    double real = flonum_value(number);
    return real > 0 ? give(result, number) : real < 0 && give_flonum(result, -real);
}

INLINE bool can_divide(Value dividend, Value divisor) { return are_fixnums(dividend, divisor) && (int64_t)divisor > 0; }

INLINE bool try_quotient(Value dividend, Value divisor, Value *result) {
    return can_divide(dividend, divisor) && give(result, make_fixnum((int64_t)dividend / (int64_t)divisor));
}

INLINE bool try_remainder(Value dividend, Value divisor, Value *result) {
    return can_divide(dividend, divisor) && give(result, (Value)((int64_t)dividend % (int64_t)divisor));
}

INLINE bool try_modulo(Value dividend, Value divisor, Value *result) {
    Value rest;
    return try_remainder(dividend, divisor, &rest) && give(result, (int64_t)rest < 0 ? rest + divisor : rest);
}

#define DEFINE_COMPARISON(name, operator)                                                                              \
    INLINE bool name(Value one, Value other, Value *result) {                                                          \
        if (LIKELY(are_fixnums(one, other)))                                                                           \
            return give(result, make_boolean((int64_t)one operator(int64_t) other));                                   \
        return are_flonums(one, other) && give(result, make_boolean(flonum_value(one) operator flonum_value(other)));  \
    }

DEFINE_COMPARISON(try_same_number, ==)
DEFINE_COMPARISON(try_less, <)
DEFINE_COMPARISON(try_at_most, <=)

INLINE bool try_parity(Value number, int parity, Value *result) {
    return is_fixnum(number) && give(result, make_boolean((fixnum_value(number) & 1) == parity));
}

INLINE bool try_is_number(Value value, Value *result) {
    return !is_object(value) && give(result, make_boolean(is_fixnum(value) || is_immediate_flonum(value)));
}

// Equivalence. Two words that differ can be the same number only if they are objects, or are both NaN.

INLINE bool may_be_same_number(Value value) { return (value & 2) != 0; }

INLINE bool try_eqv(Value one, Value other, Value *result) {
    return (one == other || !may_be_same_number(one & other)) && give(result, make_boolean(one == other));
}

INLINE bool try_equal(Value one, Value other, Value *result) {
    return (one == other || !(one & other & 3)) && give(result, make_boolean(one == other));
}

// Lists and vectors

INLINE Value new_list(Value **next_free, size_t count, const Value *items) {
    Value list = NIL;
    for (size_t i = count; i > 0; i--, *next_free += 2)
        list = pair_in(*next_free, items[i - 1], list);
    return list;
}

// One of a list of arguments that is known to be long enough.
#define ARGUMENT(list, index) car(index == 0 ? list : index == 1 ? cdr(list) : cdr(cdr(list)))

INLINE bool has_length(Value list, size_t length) {
    for (; length > 0; length--, list = cdr(list))
        if (!is_pair(list))
            return false;
    return list == NIL;
}

INLINE bool try_adjoin(Value **next_free, Value argument, Value list, Value *result) {
    if (list == NIL)
        return give(result, new_list(next_free, 1, &argument));
    if (has_length(list, 1))
        return give(result, new_list(next_free, 2, (Value[]){car(list), argument}));
    return has_length(list, 2) && give(result, new_list(next_free, 3, (Value[]){car(list), car(cdr(list)), argument}));
}

INLINE bool is_vector_index(Value vector, Value index) {
    return is_vector(vector) && is_fixnum(index) && (size_t)fixnum_value(index) < vector_length(vector);
}

INLINE Value *vector_place(Value vector, Value index) { return &vector_items(vector)[fixnum_value(index)]; }

// Environments

// Whether the cell of a global variable holds a value.
INLINE bool is_value(Value contents) { return contents != UNBOUND && contents != UNASSIGNED; }

// Whether there is a variable at a lexical address.
INLINE bool has_local(Value environment, size_t distance, size_t position) {
    for (; distance > 0 && is_frame(environment); distance--)
        environment = as_frame(environment)->enclosing;
    return is_frame(environment) && position < scope_of(environment)->size;
}

// A frame for a signature that has only `count` required parameters, from a list of that many arguments.
INLINE Value new_frame(Value **next_free, Signature *signature, size_t count, size_t size, Value arguments,
                       Value outer) {
    Value frame = frame_in(*next_free, size, inner_scope(signature, outer), outer);
    *next_free += frame_words(size);
    for (size_t i = 0; i < count; i++, arguments = cdr(arguments))
        as_frame(frame)->values[i] = car(arguments);
    for (size_t i = count; i < size; i++)
        as_frame(frame)->values[i] = UNASSIGNED;
    return frame;
}

INLINE bool try_lookup(VariableCache *cache, Value name, Value environment, Value *result) {
    if (!cache) {
        NamedCache *shared = named_cache(name, environment);
        if (shared->name != name)
            return false;
        cache = &shared->place;
    }
    if (as_frame(environment)->scope != cache->scope)
        return false;
    Value value =
        cache->cell ? *cache->cell : as_frame(enclosing_frame(environment, cache->distance))->values[cache->position];
    return value != UNASSIGNED && give(result, value);
}

// Procedures

INLINE bool try_entry(Value procedure, Value *result) {
    return is_compiled_procedure(procedure) && give(result, compiled_entry(procedure));
}

INLINE Value direct_entry(Value procedure, int count, Value otherwise) {
    if (!is_compiled_procedure(procedure))
        return otherwise;
    const LabelEntry *entry = &image.labels[label_number(compiled_entry(procedure))];
    return entry->direct_count == count ? entry->direct_entry : otherwise;
}

// Expressions

INLINE Value select_car(Value pair) {
    move_site_to(site_of_car(pair));
    return car(pair);
}

INLINE bool try_if_alternative(Value form, Value *result) {
    return has_length(form, 4) && give(result, select_car(cdr(cdr(cdr(form)))));
}

#endif
