// The commonest walks along a list, for translated code. Most lists are so short that a call would take longer.
//
// Each gives up on a list that is very long, since it may be circular. The primitive itself then decides.

#ifndef SCHEMEC_TRANSLATED_LISTS_H
#define SCHEMEC_TRANSLATED_LISTS_H

#include "translated/operations.h"

enum { LONGEST_WALK = 1 << 20 };

INLINE Value quick_length(Value list) {
    size_t length = 0;
    for (; IS_PAIR(list) && length < LONGEST_WALK; list = CDR(list))
        length++;
    return list == NIL ? FIXNUM(length) : ABSENT;
}

INLINE bool is_plainly_list(Value value) {
    for (size_t left = LONGEST_WALK; IS_PAIR(value) && --left;)
        value = CDR(value);
    return value == NIL;
}

// These two compare words, so they find only an element that is identical to what they seek.

INLINE Value quick_memq(Value item, Value list) {
    for (size_t left = LONGEST_WALK; IS_PAIR(list) && --left; list = CDR(list))
        if (CAR(list) == item)
            return list;
    return list == NIL ? FALSE : ABSENT;
}

INLINE Value quick_assq(Value key, Value entries) {
    for (size_t left = LONGEST_WALK; IS_PAIR(entries) && IS_PAIR(CAR(entries)) && --left; entries = CDR(entries))
        if (CAR(CAR(entries)) == key)
            return CAR(entries);
    return entries == NIL ? FALSE : ABSENT;
}

// These two allocate, and leave the free pointer in `heap.free`. They give up when the heap is full, and that is also
// how they stop on a circular list.

// The result of either, if it did not give up. The routine keeps the new pairs by taking over that free pointer.
#define MADE_AND_KEPT (next_free = heap.free, made)

INLINE Value quick_reverse(Value list, Value tail, Value *next_free) {
    for (const Value *limit = heap.limit; IS_PAIR(list) && (uintptr_t)next_free < (uintptr_t)limit; list = CDR(list))
        tail = NEW_PAIR(CAR(list), tail);
    heap.free = next_free;
    return list == NIL ? tail : ABSENT;
}

// Each new pair has the next as its cdr, until the last is given the tail instead.
INLINE Value quick_append(Value list, Value tail, Value *next_free) {
    const Value *first = next_free;
    for (const Value *limit = heap.limit; IS_PAIR(list) && (uintptr_t)next_free < (uintptr_t)limit; list = CDR(list))
        (void)NEW_PAIR(CAR(list), (Value)(next_free + 2) + TAG_PAIR);
    heap.free = next_free;
    if (list != NIL || next_free == first)
        return list == NIL ? tail : ABSENT;
    next_free[-1] = tail;
    return (Value)first + TAG_PAIR;
}

#endif
