// Telling whether a value is a record of a certain type. The procedures of records and the operations of -O3 share
// this.

#ifndef SCHEMEC_RECORDS_H
#define SCHEMEC_RECORDS_H

#include "structures.h"

// A struct is also an instance of each type that its own extends.
static inline bool is_instance_of(Value value, Value type) {
    if (!is_record(value))
        return false;
    Value own = as_record(value)->type;
    while (UNLIKELY(own != type) && own != FALSE)
        own = as_record_type(own)->parent;
    return own == type;
}

// The error of giving anything else to the procedure of this name.
COLD _Noreturn void fail_not_an_instance(const char *name, Value type, Value argument);

#endif
