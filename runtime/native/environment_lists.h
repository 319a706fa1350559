// Our environments as the book's lists, for operations that are written in Scheme.
//
// Such an operation is given a *view* of an environment: annotated pairs that hold a copy of its variables and values,
// laid out as in section 4.1.3. The copy is brought up to date before each call, and a change to it is passed on to the
// real environment at once. toolchain/linker/operations/environment_lists.py does the same for the other engines.

#ifndef SCHEMEC_ENVIRONMENT_LISTS_H
#define SCHEMEC_ENVIRONMENT_LISTS_H

#include "frames.h"

static inline bool is_view(Value value) { return is_pair_of_type(value, TYPE_VIEW); }

// An environment has one view, so `eq?` works on views.
Value view_of_environment(Value environment);

// The arguments for an operation in Scheme, as a list in which each environment is replaced by its view.
Value arguments_for_scheme(Arguments inputs);

// The environment of which a value is the view. Any other value is returned as it is.
Value value_for_machine(Value value);

// The global frame's view lists the program's definitions in the order in which they were made.
void note_global_definition(Value name);

void change_view_car(Value view, Value value);
void change_view_cdr(Value view, Value value);

// `set-car!` and `set-cdr!`, for a pair that the program has chosen, and which may therefore be a view.
static inline void change_car(Value pair, Value value) {
    (UNLIKELY(is_view(pair)) ? change_view_car : set_car)(pair, value);
}

static inline void change_cdr(Value pair, Value value) {
    (UNLIKELY(is_view(pair)) ? change_view_cdr : set_cdr)(pair, value);
}

#endif
