// What the parts of the storage system know of each other. Other code needs only heap.h.

#ifndef SCHEMEC_COLLECTOR_H
#define SCHEMEC_COLLECTOR_H

#include "heap.h"

// The old generation: the objects that have survived a collection. They lie from `start` up to `free`.
typedef struct {
    Value *start, *free;
    size_t mapped_bytes;
} Space;

extern Space old_space;

// What comes just before the header of a large object.
typedef struct LargeObject {
    _Alignas(16) struct LargeObject *next;
    struct LargeObject *next_to_scan;
    size_t bytes;
    bool is_marked;
} LargeObject;

enum { LARGE_FLAG = 1 << 24 }; // in a header

// heap.c

void start_heap(void);

// Whether the run would be within its budget if it took so many more bytes that are never copied.
bool has_memory_for(size_t bytes);

// Let allocation use the memory that has been kept for reporting an error, until the next collection.
void use_spare_memory(void);

// Do a minor or a major collection, whichever is due.
void collect_garbage(void);

// collector.c

// Move the nursery's live objects to the old space, which has room for them all.
void collect_minor(void);

// Move every live object to a new old space, which has room for them all, and free the large objects that are dead.
// Nothing is left in the space that was the old one.
void collect_major(Space new_space);

// Tell the collector of a new large object. `large_bytes` is the size of them all.
void adopt_large_object(LargeObject *object);
extern size_t large_bytes;

// Replace each of the values from `first` up to `end` by its new location, moving what has not yet been moved.
void relocate_range(Value *first, Value *end);

// After the scan, the new location of an object that could move, or ABSENT if it was garbage.
Value survivor(Value old);

// identity.c

void relocate_identities(bool is_major);

#endif
