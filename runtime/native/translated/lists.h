// The commonest walks along a list, for translated code. Most lists are so short that a call would take longer.
//
// Each gives up on a list that is very long, since it may be circular. The primitive itself then decides.

#ifndef SCHEMEC_TRANSLATED_LISTS_H
#define SCHEMEC_TRANSLATED_LISTS_H

#include "translated/operations.h"

enum { LONGEST_WALK = 1 << 20 };

INLINE bool try_length(Value list, Value *result) {
    size_t length = 0;
    for (; IS_PAIR(list) && length < LONGEST_WALK; list = CDR(list))
        length++;
    return list == NIL && give(result, FIXNUM(length));
}

INLINE bool is_plainly_list(Value value) {
    for (size_t left = LONGEST_WALK; IS_PAIR(value) && --left;)
        value = CDR(value);
    return value == NIL;
}

// These two look for the very same word.

INLINE bool try_memq(Value item, Value list, Value *result) {
    for (size_t left = LONGEST_WALK; IS_PAIR(list) && --left; list = CDR(list))
        if (CAR(list) == item)
            return give(result, list);
    return list == NIL && give(result, FALSE);
}

INLINE bool try_assq(Value key, Value entries, Value *result) {
    for (size_t left = LONGEST_WALK; IS_PAIR(entries) && IS_PAIR(CAR(entries)) && --left; entries = CDR(entries))
        if (CAR(CAR(entries)) == key)
            return give(result, CAR(entries));
    return entries == NIL && give(result, FALSE);
}

#endif
