// Vectors.

#include "structures.h"

static Value vector_of(Arguments items) {
    Value vector = allocate_vector(items.count);
    for (size_t i = 0; i < items.count; i++)
        vector_items(vector)[i] = items.items[i];
    return vector;
}

// The elements from `start` up to `end`. `position` says which argument `start` is.
static Arguments selected_items(const char *name, size_t position, Value vector, Value start, Value end) {
    Range part = checked_range(name, position, vector_length(vector), start, end);
    return (Arguments){part.end - part.start, vector_items(vector) + part.start};
}

OPERATION("vector?")
bool op_is_vector(Value value) { return is_vector(value); }

OPERATION("vector")
Value op_vector(Arguments items) { return vector_of(items); }

OPERATION("make-vector")
Value op_make_vector(Value length, Value fill) {
    return make_vector(checked_length("make-vector", length, LONGEST_VECTOR, "elements"),
                       fill == ABSENT ? FALSE : fill);
}

OPERATION("vector-length")
Value op_vector_length(Value vector) { return FIXNUM(vector_length(vector)); }

OPERATION("vector-ref")
Value op_vector_ref(Value vector, Value index) {
    return vector_items(vector)[checked_index("vector-ref", 2, index, vector_length(vector), vector)];
}

OPERATION("vector-set!")
Value op_vector_set(Value vector, Value index, Value value) {
    store(&vector_items(vector)[checked_index("vector-set!", 2, index, vector_length(vector), vector)], value);
    return UNSPECIFIC;
}

static Value nonempty_vector(const char *name, Value vector) {
    if (vector_length(vector) == 0)
        fail_wrong_type(name, 1, "a vector that is not empty", vector);
    return vector;
}

OPERATION("vector-first")
Value op_vector_first(Value vector) { return vector_items(nonempty_vector("vector-first", vector))[0]; }

OPERATION("vector-last")
Value op_vector_last(Value vector) {
    return vector_items(nonempty_vector("vector-last", vector))[vector_length(vector) - 1];
}

OPERATION("list->vector")
Value op_list_to_vector(Value list) {
    Value vector = allocate_vector(count_pairs(list));
    for (Value *item = vector_items(vector); list != NIL; list = cdr(list))
        *item++ = car(list);
    return vector;
}

OPERATION("vector->list subvector->list")
Value op_vector_to_list(const char *name, Value vector, Value start, Value end) {
    Arguments items = selected_items(name, 2, vector, start, end);
    check_room(name, (double)items.count, LONGEST_LIST, "elements");
    return make_list(items, NIL);
}

OPERATION("vector-copy subvector")
Value op_vector_copy(const char *name, Value vector, Value start, Value end) {
    return vector_of(selected_items(name, 2, vector, start, end));
}

OPERATION("vector-head")
Value op_vector_head(Value vector, Value end) {
    return vector_of(selected_items("vector-head", 1, vector, ABSENT, end));
}

OPERATION("vector-tail")
Value op_vector_tail(Value vector, Value start) {
    return vector_of(selected_items("vector-tail", 2, vector, start, ABSENT));
}

OPERATION("vector-grow")
Value op_vector_grow(Value vector, Value length) {
    size_t old_length = vector_length(vector);
    if (is_fixnum(length) && (size_t)fixnum_value(length) < old_length)
        fail_wrong_type("vector-grow", 2, formatted("at least the length, %zu", old_length), length);
    Value grown = make_vector(checked_length("vector-grow", length, LONGEST_VECTOR, "elements"), FALSE);
    memcpy(vector_items(grown), vector_items(vector), old_length * sizeof(Value));
    return grown;
}

OPERATION("vector-append")
Value op_vector_append(Arguments vectors) {
    size_t length = 0;
    for (size_t i = 0; i < vectors.count; i++)
        length += vector_length(vectors.items[i]);
    check_room("vector-append", (double)length, LONGEST_VECTOR, "elements");
    Value joined = allocate_vector(length);
    for (size_t i = 0, at = 0; i < vectors.count; at += vector_length(vectors.items[i++]))
        memcpy(vector_items(joined) + at, vector_items(vectors.items[i]),
               vector_length(vectors.items[i]) * sizeof(Value));
    return joined;
}

OPERATION("vector-fill!")
Value op_vector_fill(Value vector, Value fill, Value start, Value end) {
    Range part = checked_range("vector-fill!", 3, vector_length(vector), start, end);
    for (size_t i = part.start; i < part.end; i++)
        store(&vector_items(vector)[i], fill);
    return UNSPECIFIC;
}

OPERATION("vector-copy!")
Value op_vector_copy_into(Value target, Value at, Value source, Value start, Value end) {
    Arguments from = selected_items("vector-copy!", 4, source, start, end);
    Value *to = vector_items(target) + checked_target("vector-copy!", vector_length(target), at, from.count).start;
    bool is_backward = target == source && to > from.items; // so that no element is overwritten before it is read
    for (size_t done = 0; done < from.count; done++) {
        size_t i = is_backward ? from.count - 1 - done : done;
        store(&to[i], from.items[i]);
    }
    return UNSPECIFIC;
}
