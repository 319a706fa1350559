// The procedures that `lambda` makes, and their signatures, as in runtime/machine/procedures.py.

#ifndef SCHEMEC_PROCEDURES_H
#define SCHEMEC_PROCEDURES_H

#include "operations.h"

typedef struct Scope Scope;

// The variables of a lambda's frames: its parameters, and then the names that its body defines. It is not in the heap.
typedef struct {
    const char *name; // of the procedure, or NULL
    uint32_t required, optional;
    bool rest;
    uint32_t size;      // the number of names
    const Value *names; // symbols
    Scope *scope;       // that of the last frame which was made with it, or NULL
} Signature;

// Python's `signature.parameters`: a list that knows its signature, or an object that stands in for () or a symbol.
Value make_parameters(Signature *signature);

// Python's `signature.datum`, given the result of `make_parameters`. Any other value is returned as it is.
Value parameters_datum(Value parameters);

// The signature that a list of parameters refers to. An ordinary list gets one with no definitions.
Signature *signature_of(Value parameters);

// A lasting signature with the same variables as this one, which has no name.
Signature *shared_signature(Signature shape);

static inline int most_arguments(const Signature *signature) {
    return signature->rest ? ANY_NUMBER : (int)(signature->required + signature->optional);
}

ARGUMENT_TYPE("a compiled procedure")
static inline bool is_compiled_procedure(Value value) { return (value & TAG_MASK) == TAG_PROCEDURE; }
static inline Value *procedure_fields(Value procedure) { return (Value *)(uintptr_t)(procedure - TAG_PROCEDURE); }
static inline Value compiled_entry(Value procedure) { return procedure_fields(procedure)[0]; }
static inline Value compiled_environment(Value procedure) { return procedure_fields(procedure)[1]; }

// Make a compiled procedure in two words that have been allocated already.
static inline Value compiled_procedure_in(Value *words, Value entry, Value environment) {
    return pair_in(words, entry, environment) - TAG_PAIR + TAG_PROCEDURE;
}

// An interpreted procedure. Its entry is the image's `compound_entry`.
typedef struct {
    Header header;
    Value parameters, body, environment;
} CompoundProcedure;

ARGUMENT_TYPE("an interpreted procedure")
static inline bool is_compound_procedure(Value value) { return has_type(value, TYPE_COMPOUND_PROCEDURE); }
static inline CompoundProcedure *as_compound(Value procedure) { return object_of(procedure); }

ARGUMENT_TYPE("a procedure")
static inline bool is_procedure(Value value) {
    return is_compiled_procedure(value) || is_primitive(value) || is_compound_procedure(value);
}

// The name of a procedure of any kind, or NULL if it has none.
const char *procedure_name(Value procedure);

// Python's `opaque_text` for a procedure, a label, a frame, a signature, a thunk, a condition, a captured stack, an
// extent or a unique value other than a boolean. It is scratch memory.
const char *machine_value_text(Value value);

// What `parameterize` has bound a parameter to, or else `otherwise`. A port parameter is the symbol of its name.
Value parameter_binding(Value parameter, Value otherwise);

// The current dynamic extent, and a copy of it with one more binding.
extern Value current_extent;
Value extent_with_binding(Value parameter, Value value);

#endif
