// Marks are a hash table with open addressing, which is never more than half full.

#include "text/marks.h"

static Mark *find_mark(const Marks *marks, Value object) {
    size_t index = (object >> 4) * UINT64_C(0x9E3779B97F4A7C15) >> 24;
    for (;; index++) {
        Mark *place = &marks->places[index & (marks->capacity - 1)];
        if (place->object == object || !place->object)
            return place;
    }
}

static void grow_marks(Marks *marks) {
    Marks old = *marks;
    marks->capacity = old.capacity ? 2 * old.capacity : 16;
    marks->places = memset(scratch(marks->capacity * sizeof(Mark)), 0, marks->capacity * sizeof(Mark));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.places[i].object)
            *find_mark(marks, old.places[i].object) = old.places[i];
    poll_interrupts();
}

size_t mark_of(const Marks *marks, Value object) { return marks->count ? find_mark(marks, object)->number : 0; }

size_t *place_of_mark(Marks *marks, Value object) {
    if (2 * marks->count >= marks->capacity)
        grow_marks(marks);
    Mark *place = find_mark(marks, object);
    marks->count += !place->object;
    place->object = object;
    return &place->number;
}
