// MIT Scheme's condition types and restarts. errors.h has the conditions themselves.

#ifndef SCHEMEC_CONDITIONS_H
#define SCHEMEC_CONDITIONS_H

#include "operations.h"

typedef struct {
    Header header;
    Value name;
    Value ancestors; // a list, nearest first
    Value fields;    // a list of symbols, which starts with those that it inherits
    Value reporter;
} ConditionType;

static inline ConditionType *as_condition_type(Value type) { return object_of(type); }

// A way to carry on after a condition. Invoking it calls its effector.
typedef struct {
    Header header;
    Value name, effector;
} Restart;

static inline Restart *as_restart(Value restart) { return object_of(restart); }

// The error that carries an object which was given to `raise`. An error object carries itself.
Value op_as_condition(Value payload);

Value op_error_object_message(Value condition);
Value op_error_object_irritants(Value condition);

// Whether the current extent has a handler.
bool has_handler(void);

// The extent in which every top-level form starts, and the current one without its handlers.
Value op_outermost_extent(void);
Value extent_without_handlers(void);

#endif
