// Marks: a number for each of some objects, found by the object's address. Nothing moves while an instruction runs, and
// the marks are scratch memory, so they last no longer than that.

#ifndef SCHEMEC_MARKS_H
#define SCHEMEC_MARKS_H

#include "heap.h"

typedef struct {
    Value object; // 0 in an empty place
    size_t number;
} Mark;

// It starts as {0}.
typedef struct {
    Mark *places;
    size_t count, capacity;
} Marks;

// An object's number, which is 0 if it has been given none.
size_t mark_of(const Marks *marks, Value object);

// Where an object's number is kept, until the next object is marked.
size_t *place_of_mark(Marks *marks, Value object);

#endif
