// The common cases of the common operations, for translated code. toolchain/native/inlining/ chooses among them.
//
// None of these can fail. The commonest are macros that repeat a function of value.h, because a large program uses
// them tens of thousands of times, and a C compiler takes twice as long if it has to inline a call for each.
//
// Those whose names start with NEW allocate at `next_free`. The translator sees to it that the heap has room.

#ifndef SCHEMEC_TRANSLATED_OPERATIONS_H
#define SCHEMEC_TRANSLATED_OPERATIONS_H

#include "evaluator/syntax.h"
#include "numbers.h"
#include "records.h"
#include "stepping.h"

// A C compiler stops inlining once a function has grown large, and these are no use unless they are inlined.
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

#define BOOLEAN(truth) ((truth) ? TRUE : FALSE)
#define HAS_TAG(value, tag) ((((uint32_t)(value) - tag) & TAG_MASK) == 0)
#define WORDS(value, tag) ((Value *)((value) - tag))
#define HAS_TYPE(value, type) (HAS_TAG(value, TAG_OBJECT) && (uint8_t)(WORDS(value, TAG_OBJECT)[0] >> 8) == type)

#define PRIMITIVE(name) ((Value) & name + TAG_OBJECT)

// The value of an object of so many words that has just been filled in at the free pointer.
#define ALLOCATED(words, tag) (next_free += words, (Value)(next_free - words) + tag)

// An object whose fields, which are all values, have yet to be filled in.
#define NEW_OBJECT(type, count)                                                                                        \
    (*next_free = HEADER(type, ALL_TRACED, count), ALLOCATED((count + 2) / 2 * 2, TAG_OBJECT))
#define FIELD(object, index) WORDS(object, TAG_OBJECT)[1 + index]

// A function whose name starts with `try` either does its job and returns true, or else changes nothing. One whose name
// starts with `quick` gives a value, or ABSENT if it gives up. None is passed the address of a routine's variable,
// because that could stop a C compiler from making the routine's tail calls.
#define GIVES(quick_call) ((made = quick_call) != ABSENT)

// Equivalence. Two words that differ can be `eqv?` only if both are numbers that are objects or flonums, whose tags
// have the bit 2 set. They can be `equal?` if both are pointers, too.

#define IS_SYMBOL(value) ((uint8_t)(value) == TAG_SYMBOL)
#define IS_SAME(one, other) ((one) + 0 == (other)) // the 0 keeps a C compiler from warning of (eq? x x)

INLINE bool is_eqv_by_identity(Value one, Value other) {
    return one == other || !(one & other & 2) || (is_object(one) && object_type(one) > TYPE_COMPLEX);
}

INLINE bool is_equal_by_identity(Value one, Value other) { return one == other || !(one & other & 3); }

// Lists

#define IS_PAIR(value) HAS_TAG(value, TAG_PAIR)
#define IS_PLAIN_PAIR(value) (((value) & 15) == TAG_PAIR) // one that is not annotated
#define CAR(pair) WORDS(pair, TAG_PAIR)[0]
#define CDR(pair) WORDS(pair, TAG_PAIR)[1]
#define NEW_PAIR(first, rest) (next_free[0] = first, next_free[1] = rest, ALLOCATED(2, TAG_PAIR))

// The evaluator's `adjoin-arg`, for a list of up to two arguments.
#define IS_SHORT_LIST(list)                                                                                            \
    (list == NIL || (IS_PAIR(list) && (CDR(list) == NIL || (IS_PAIR(CDR(list)) && CDR(CDR(list)) == NIL))))
#define NEW_ADJOINED(argument, list)                                                                                   \
    (made = NEW_PAIR(argument, NIL), list != NIL && CDR(list) != NIL ? made = NEW_PAIR(CAR(CDR(list)), made) : 0,      \
     list != NIL ? NEW_PAIR(CAR(list), made) : made)

// Vectors, strings and bytevectors. An index that is negative is taken for a very large one.

#define IS_VECTOR(value) HAS_TYPE(value, TYPE_VECTOR)
#define VECTOR_LENGTH(vector) (WORDS(vector, TAG_OBJECT)[0] >> 32)
#define IS_INDEX(index, length) (HAS_TAG(index, TAG_FIXNUM) && (index) >> 3 < (length))
#define IS_NATURAL(value) (HAS_TAG(value, TAG_FIXNUM) && (int64_t)(value) >= 0)
#define ITEM(vector, index) (*(Value *)((vector) - TAG_OBJECT + sizeof(Header) + (index))) // a fixnum counts in bytes

#define BYTE(bytevector, index) bytevector_bytes(bytevector)[(index) >> 3]

#define IS_STRING(value) HAS_TYPE(value, TYPE_STRING)
#define IS_CHAR(value) ((uint8_t)(value) == TAG_CHAR)
#define IS_BETWEEN(character, first, last) ((character) - CHARACTER(first) <= (Value)(last - first) << 8)
#define IS_ASCII(value) (((value) & ~(Value)0x7F00) == TAG_CHAR)
#define OTHER_CASE(letter) ((letter) ^ ('a' - 'A') << 8)

INLINE bool try_narrow_set(Value string, Value index, Value character) {
    if (is_narrow(string))
        as_string(string)->narrow[fixnum_value(index)] = (uint8_t)char_value(character);
    return is_narrow(string);
}

// Records

#define IS_RECORD_OF(value, type) (HAS_TYPE(value, TYPE_RECORD) && FIELD(value, 0) == type)
#define RECORD_FIELD(record, index) FIELD(record, 1 + index)

// Promises

#define IS_PROMISE(value) HAS_TYPE(value, TYPE_PROMISE)
#define NEW_PROMISE(thunk) (next_free[0] = HEADER(TYPE_PROMISE, 1, 1), next_free[1] = thunk, ALLOCATED(2, TAG_OBJECT))

// The primitive `%settle!`, for a promise that is not part of a chain of `delay-force`.
INLINE bool try_settle(Value promise, Value outcome) {
    if (!is_promise(promise) || has_type(outcome, TYPE_CHAINED_PROMISE))
        return false;
    Promise *own = object_of(promise);
    if (own->header & (FORCED_FLAG | SHARED_FLAG) || !try_store(&own->content, outcome))
        return false;
    own->header |= FORCED_FLAG;
    return true;
}

// Environments

#define ENCLOSING(frame) WORDS(frame, TAG_OBJECT)[2]
#define LOCAL(frame, position) WORDS(frame, TAG_OBJECT)[3 + position]

// A frame whose variables have yet to be filled in.
#define NEW_FRAME(signature, size, enclosing)                                                                          \
    (next_free[1] = (Value)signature.scope, next_free[2] = enclosing, NEW_OBJECT(TYPE_FRAME, 2 + size))

// Whether there is a variable at a lexical address.
INLINE bool has_local(Value environment, size_t distance, size_t position) {
    for (; distance > 0 && is_frame(environment); distance--)
        environment = as_frame(environment)->enclosing;
    return is_frame(environment) && position < scope_of(environment)->size;
}

INLINE Value quick_lookup(VariableCache *cache, Value name, Value environment) {
    if (!cache) {
        NamedCache *shared = named_cache(name, environment);
        if (shared->name != name)
            return ABSENT;
        cache = &shared->place;
    }
    if (as_frame(environment)->scope != cache->scope)
        return ABSENT;
    Value value = cache->cell ? *cache->cell : LOCAL(enclosing_frame(environment, cache->distance), cache->position);
    return value == UNASSIGNED ? ABSENT : value;
}

// Compiled procedures. closures.c explains the flat ones.

#define IS_CLOSURE(value) HAS_TAG(value, TAG_PROCEDURE)
#define CLOSURE_ENTRY(procedure) WORDS(procedure, TAG_PROCEDURE)[0]
#define CLOSURE_ENVIRONMENT(procedure) WORDS(procedure, TAG_PROCEDURE)[1]
#define FREE_VARIABLE(procedure, index) WORDS(procedure, TAG_PROCEDURE)[1 + index]
#define NEW_CLOSURE(entry, content) (next_free[0] = entry, next_free[1] = content, ALLOCATED(2, TAG_PROCEDURE))

// A flat closure whose free variables have yet to be filled in.
#define NEW_FLAT_CLOSURE(entry, count)                                                                                 \
    (next_free[1] = entry, NEW_OBJECT(TYPE_STORAGE, 1 + count) - TAG_OBJECT + PAST_HEADER + TAG_PROCEDURE)

// Expressions

INLINE Value select_car(Value pair) {
    move_site_to(site_of_car(pair));
    return car(pair);
}

#endif
