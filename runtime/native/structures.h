// Strings, vectors and the other data structures.

#ifndef SCHEMEC_STRUCTURES_H
#define SCHEMEC_STRUCTURES_H

#include "operations.h"

ARGUMENT_TYPE("a string")
static inline bool is_string(Value value) { return has_type(value, TYPE_STRING); }

Value string_from_utf8(const char *bytes, size_t length);
static inline Value make_string(const char *text) { return string_from_utf8(text, strlen(text)); }

// A string's text in scratch memory, with a zero byte after it. `length` receives its size, unless that is NULL.
const char *string_to_utf8(Value string, size_t *length);

size_t string_length(Value string);
uint32_t string_ref(Value string, size_t index);

ARGUMENT_TYPE("a vector")
static inline bool is_vector(Value value) { return has_type(value, TYPE_VECTOR); }
static inline size_t vector_length(Value vector) { return object_words(vector); }
static inline Value *vector_items(Value vector) { return object_fields(vector); }
static inline Value make_vector(size_t length, Value fill) { return make_filled_object(TYPE_VECTOR, length, fill); }

Value make_bytevector(const uint8_t *bytes, size_t length);

bool is_eqv(Value one, Value other);
bool is_equal(Value one, Value other);

#endif
