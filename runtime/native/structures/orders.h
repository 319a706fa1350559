// The comparisons of characters and of strings, which come in families of five.

#ifndef SCHEMEC_ORDERS_H
#define SCHEMEC_ORDERS_H

#include "value.h"

// Whether each value stands to the next as the `ending` of a comparison's name says, such as "<=?". `compare` gives a
// number that is negative, zero or positive.
static inline bool are_in_order(const char *ending, Value first, Arguments others, int (*compare)(Value, Value)) {
    for (size_t i = 0; i < others.count; first = others.items[i++]) {
        int difference = compare(first, others.items[i]);
        char sign = difference < 0 ? '<' : difference > 0 ? '>' : '=';
        if (ending[0] != sign && ending[1] != sign)
            return false;
    }
    return true;
}

#endif
