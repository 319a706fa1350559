// The common cases of the common operations, for translated code. toolchain/native/inline_rules.py chooses among them.
//
// None of these can fail. The commonest are macros that repeat a function of value.h, because a large program uses
// them tens of thousands of times, and a C compiler takes twice as long if it has to inline a call for each.

#ifndef SCHEMEC_INLINE_OPERATIONS_H
#define SCHEMEC_INLINE_OPERATIONS_H

#include "evaluator/syntax.h"
#include "stepping.h"
#include "structures.h"

// A C compiler stops inlining once a function has grown large, and these are no use unless they are inlined.
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

#define BOOLEAN(truth) ((truth) ? TRUE : FALSE)
#define HAS_TAG(value, tag) (((value) & TAG_MASK) == tag)
#define WORDS(value, tag) ((Value *)((value) - tag))
#define HAS_TYPE(value, type) (HAS_TAG(value, TAG_OBJECT) && (uint8_t)(WORDS(value, TAG_OBJECT)[0] >> 8) == type)

#define PRIMITIVE(name) ((Value) & name + TAG_OBJECT)

// The value of an object of so many words that has just been filled in at the group's free pointer.
#define ALLOCATED(words, tag) (next_free += words, (Value)(next_free - words) + tag)

// Arithmetic. A fixnum's tag is 0, so two of them can be added or compared as they are.

#define IS_FIXNUM(value) HAS_TAG(value, TAG_FIXNUM)
#define ARE_FIXNUMS(one, other) IS_FIXNUM(one | other)
#define SIGNED(fixnum) ((int64_t)(fixnum))

// Each condition whose name has FITS leaves the result in the group's variable `word`.
#ifdef __GNUC__
#define FITS(operation, one, other) !__builtin_##operation##_overflow(one, other, &word)
#else
#define FITS(operation, one, other) false
#endif

#define SUM_FITS(one, other) (ARE_FIXNUMS(one, other) && FITS(add, SIGNED(one), SIGNED(other)))
#define DIFFERENCE_FITS(one, other) (ARE_FIXNUMS(one, other) && FITS(sub, SIGNED(one), SIGNED(other)))
#define PRODUCT_FITS(one, other) (ARE_FIXNUMS(one, other) && FITS(mul, SIGNED(one) >> 3, SIGNED(other)))
#define CAN_DIVIDE(dividend, divisor) (ARE_FIXNUMS(dividend, divisor) && SIGNED(divisor) > 0)

#define ARE_FLONUMS(one, other) (((one) & 3) == TAG_FLONUM && ((other) & 3) == TAG_FLONUM)
#define REAL(flonum) flonum_value(flonum)
#define FITS_FLONUM(number) is_immediate_flonum((Value)(word = (int64_t)rotated_flonum(number)))

INLINE Value fixnum_modulo(Value dividend, Value divisor) {
    int64_t rest = SIGNED(dividend) % SIGNED(divisor);
    return (Value)(rest < 0 ? rest + SIGNED(divisor) : rest);
}

// A function whose name starts with `try` either puts a value in `*result` and returns true, or else changes nothing.
INLINE bool give(Value *result, Value value) {
    *result = value;
    return true;
}

INLINE bool try_abs(Value number, Value *result) {
    if (is_fixnum(number))
        return number != FIXNUM(FIXNUM_MIN) && give(result, SIGNED(number) < 0 ? -number : number);
    if (!is_immediate_flonum(number))
        return false;
    return REAL(number) > 0 ? give(result, number) : REAL(number) < 0 && give(result, rotated_flonum(-REAL(number)));
}

// Equivalence. Two words that differ can be `eqv?` only if both are objects or flonums, whose tags have the bit 2 set.
// They can be `equal?` if both are pointers, too.

INLINE bool is_same(Value one, Value other) { return one == other; }
INLINE bool is_eqv_by_identity(Value one, Value other) { return !(one & other & 2) || one == other; }
INLINE bool is_equal_by_identity(Value one, Value other) { return !(one & other & 3) || one == other; }

// Lists and vectors

#define IS_PAIR(value) HAS_TAG(value, TAG_PAIR)
#define CAR(pair) WORDS(pair, TAG_PAIR)[0]
#define CDR(pair) WORDS(pair, TAG_PAIR)[1]
#define CONS(first, rest) (next_free[0] = first, next_free[1] = rest, ALLOCATED(2, TAG_PAIR))

INLINE bool try_adjoin(Value **free, Value argument, Value list, Value *result) {
    Value *next_free = *free, made = CONS(argument, NIL);
    if (list != NIL) {
        if (!is_pair(list))
            return false;
        if (cdr(list) != NIL) {
            if (!is_pair(cdr(list)) || cdr(cdr(list)) != NIL)
                return false;
            made = CONS(car(cdr(list)), made);
        }
        made = CONS(car(list), made);
    }
    *free = next_free;
    return give(result, made);
}

INLINE bool is_vector_index(Value vector, Value index) {
    return is_vector(vector) && is_fixnum(index) && (size_t)fixnum_value(index) < vector_length(vector);
}

INLINE Value *vector_place(Value vector, Value index) { return &vector_items(vector)[fixnum_value(index)]; }

// Environments

#define ENCLOSING(frame) WORDS(frame, TAG_OBJECT)[2]
#define LOCAL(frame, position) WORDS(frame, TAG_OBJECT)[3 + position]

// A frame whose variables have yet to be filled in.
#define FRAME(signature, size, enclosing)                                                                              \
    (next_free[0] = HEADER(TYPE_FRAME, ALL_TRACED, 2 + size), next_free[1] = (Value)signature.scope,                   \
     next_free[2] = enclosing, ALLOCATED(((size + 4) & ~1), TAG_OBJECT))

// Whether there is a variable at a lexical address.
INLINE bool has_local(Value environment, size_t distance, size_t position) {
    for (; distance > 0 && is_frame(environment); distance--)
        environment = as_frame(environment)->enclosing;
    return is_frame(environment) && position < scope_of(environment)->size;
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
    Value value = cache->cell ? *cache->cell : LOCAL(enclosing_frame(environment, cache->distance), cache->position);
    return value != UNASSIGNED && give(result, value);
}

// Compiled procedures

#define IS_CLOSURE(value) HAS_TAG(value, TAG_PROCEDURE)
#define CLOSURE_ENTRY(procedure) WORDS(procedure, TAG_PROCEDURE)[0]
#define CLOSURE_ENVIRONMENT(procedure) WORDS(procedure, TAG_PROCEDURE)[1]
#define CLOSURE(entry, environment) (next_free[0] = entry, next_free[1] = environment, ALLOCATED(2, TAG_PROCEDURE))

#define ENTRY_OF(procedure) image.labels[(uint32_t)CLOSURE_ENTRY(procedure) >> 8]
#define DIRECT_ENTRY(procedure, count, otherwise)                                                                      \
    (IS_CLOSURE(procedure) && ENTRY_OF(procedure).direct_count == count ? ENTRY_OF(procedure).direct_entry : otherwise)

// Expressions

INLINE Value select_car(Value pair) {
    move_site_to(site_of_car(pair));
    return car(pair);
}

#endif
