// What the bodies of operations share: lists, growing arrays, and primitives that are made at run time.

#include "operations.h"

Value make_primitive(Value name, PrimitiveCode *code, int fewest, int most, Value data) {
    Primitive *primitive = NEW(Primitive, TYPE_PRIMITIVE, 1);
    *primitive = (Primitive){primitive->header, data, symbol_name(name), code, fewest, most};
    return object_value(primitive);
}

Value make_list(Arguments items, Value tail) {
    for (size_t i = items.count; i-- > 0;)
        tail = cons(items.items[i], tail);
    return tail;
}

size_t count_pairs(Value list) {
    size_t count = 0;
    for (; is_pair(list); list = cdr(list))
        count++;
    return count;
}

Arguments list_elements(Value list) {
    size_t count = count_pairs(list);
    Value *items = scratch(count * sizeof(Value));
    for (size_t i = 0; i < count; i++, list = cdr(list))
        items[i] = car(list);
    return (Arguments){count, items};
}

bool is_list(Value value) {
    CycleCheck check = {0};
    while (is_pair(value) && !has_come_round(&check, value))
        value = cdr(value);
    return value == NIL;
}

void grow_value_array(ValueArray *array) {
    array->capacity = 2 * array->capacity + 16;
    array->items = grow_scratch(array->items, array->count * sizeof(Value), array->capacity * sizeof(Value));
}
