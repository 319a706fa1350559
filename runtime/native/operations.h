// How an operation is written in C. The operation table in Python says how many arguments each takes and of which
// types, and the checks for those are generated from it. A C function is only the body, marked with its names:
//
//     OPERATION("set-car!")
//     Value op_set_car(Value pair, Value value) { ... }
//
// The function is called `op_` and then its name in Python, and is not static unless it is inline in a header. It
// returns a `Value`, or a `bool` if it is a predicate. Its parameters are those of the Python function, without the
// context:
//
//     Value x             an argument. An optional one that was not given is ABSENT
//     Arguments rest      last, for *rest. The items last only until the operation returns
//     const char *name    first, if it is wanted: the name by which the operation was called
//
// Several names have spaces between them, as in OPERATION("cadr caddr"). With `name`, one function serves a family.
//
// The test for an argument type is marked with the type's description:
//
//     ARGUMENT_TYPE("a pair")
//     static inline bool is_pair(Value value) { ... }
//
// Where two types have one description, the less usual is marked with its name in Python, as in
// ARGUMENT_TYPE("LENGTH").

#ifndef SCHEMEC_OPERATIONS_H
#define SCHEMEC_OPERATIONS_H

#include "errors.h"
#include "symbol_table.h"

typedef struct Primitive Primitive;

// The code of a primitive procedure. The caller has checked the number of arguments, and this checks their types.
typedef Value PrimitiveCode(const Primitive *self, size_t count, const Value *arguments);

// A primitive procedure. The built-in ones are static. Others, such as a record's accessors, are made in the heap.
struct Primitive {
    _Alignas(16) Header header;
    Value data; // whatever the code of one that is made at run time needs
    const char *name;
    PrimitiveCode *code;
    int fewest, most; // `most` may be ANY_NUMBER
};

#define BUILT_IN_PRIMITIVE(name, code, fewest, most) {HEADER(TYPE_PRIMITIVE, 1, 4), FALSE, name, code, fewest, most}

ARGUMENT_TYPE("a primitive procedure")
static inline bool is_primitive(Value value) { return has_type(value, TYPE_PRIMITIVE); }
static inline const Primitive *as_primitive(Value primitive) { return object_of(primitive); }

// `name` is a symbol.
Value make_primitive(Value name, PrimitiveCode *code, int fewest, int most, Value data);

static inline Value call_primitive(Value procedure, size_t count, const Value *arguments) {
    const Primitive *primitive = as_primitive(procedure);
    if (UNLIKELY(count < (size_t)primitive->fewest || count > (size_t)primitive->most))
        fail_wrong_count(primitive->name, primitive->fewest, primitive->most, count);
    return primitive->code(primitive, count, arguments);
}

// Lists, for the bodies of operations

static inline Value list1(Value first) { return cons(first, NIL); }
static inline Value list2(Value first, Value second) { return cons(first, list1(second)); }
static inline Value list3(Value first, Value second, Value third) { return cons(first, list2(second, third)); }

// What a walk along cdrs needs in order to notice a cycle. It starts as {0}.
typedef struct {
    size_t steps;
    Value marker;
} CycleCheck;

// Whether a walk that has just come to `pair` has been all the way round a cycle. This is Brent's algorithm: a marker
// is left at every power of two. Most lists are short, so the first steps are only counted.
static inline bool has_come_round(CycleCheck *check, Value pair) {
    if (LIKELY(++check->steps < 256))
        return false;
    if ((check->steps & (check->steps - 1)) != 0)
        return pair == check->marker;
    check->marker = pair;
    return false;
}

// A new list of the items, whose last cdr is `tail`.
Value make_list(Arguments items, Value tail);

// A copy of a chain of pairs that is not circular. Its last cdr is `tail`.
static inline Value copy_list(Value list, Value tail) {
    Value copy, *end = &copy;
    for (; is_pair(list); list = cdr(list)) {
        *end = cons(car(list), NIL);
        end = &pair_fields(*end)[1];
    }
    *end = tail;
    return copy;
}

// The cars of a chain of pairs that is not circular, in scratch memory, and how many there are.
Arguments list_elements(Value list);
size_t count_pairs(Value list);

ARGUMENT_TYPE("a list")
bool is_list(Value value);

// A stack or a growing array of values, in scratch memory. It starts as {0}.
typedef struct {
    size_t count, capacity;
    Value *items;
} ValueArray;

void grow_value_array(ValueArray *array);

static inline void append_value(ValueArray *array, Value value) {
    if (array->count == array->capacity)
        grow_value_array(array);
    array->items[array->count++] = value;
}

static inline Arguments array_items(ValueArray array) { return (Arguments){array.count, array.items}; }

#endif
