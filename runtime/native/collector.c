// The garbage collector: the stop-and-copy algorithm of section 5.3.2, with two generations.
//
// Most objects die young, so a minor collection copies only the survivors of the nursery, to the end of the old space.
// Its roots include the few old slots that the write barrier has remembered. A major collection copies the nursery and
// the old space together to a new old space, just as the book copies its working memory to its free memory.

#include "collector.h"
#include "stack.h"
#include "system_memory.h"

#include <stdlib.h>

Space old_space;
size_t large_bytes;

typedef struct {
    Value *first;
    size_t count;
} Roots;

static Roots *root_table;
static size_t root_count;

static Value **remembered_slots; // they end at `heap.next_remembered`

static LargeObject *large_objects;
static LargeObject *large_to_scan; // the new ones, which were filled without the barrier, and then the newly marked

// The old space that a major collection is emptying. During a minor one it has no addresses.
static Space condemned;

void add_roots(Value *first, size_t count) {
    root_table = resize_table(root_table, root_count + 1, sizeof *root_table);
    root_table[root_count++] = (Roots){first, count};
}

void grow_remembered_set(void) {
    size_t count = remembered_slots ? (size_t)(heap.next_remembered - remembered_slots) : 0;
    size_t capacity = 2 * count + 1024;
    remembered_slots = resize_table(remembered_slots, capacity, sizeof *remembered_slots);
    heap.next_remembered = remembered_slots + count;
    heap.remembered_end = remembered_slots + capacity;
    heap.limit = NULL; // a loop can fill this table without allocating
}

void adopt_large_object(LargeObject *object) {
    object->next = large_objects;
    object->next_to_scan = large_to_scan;
    large_objects = large_to_scan = object;
    large_bytes += object->bytes;
}

// Moving one object

static inline Value *words_at(Value pointer) { return (Value *)(uintptr_t)(pointer & ~(Value)TAG_MASK); }

static inline bool is_condemned(Value pointer) {
    return is_in_nursery(pointer) || pointer - (uintptr_t)condemned.start < condemned.mapped_bytes;
}

// A large object stays where it is. A major collection marks it instead, as in mark-sweep.
static void mark_if_large(Value pointer) {
    if (!(*words_at(pointer) & LARGE_FLAG))
        return;
    LargeObject *large = (LargeObject *)object_of(pointer) - 1;
    if (!large->is_marked) {
        large->is_marked = true;
        large->next_to_scan = large_to_scan;
        large_to_scan = large;
    }
}

// Copy an object to `free`. It leaves a broken heart where its pointer points, followed by its forwarding address.
static inline Value move_with_header(Value old) {
    Value *words = words_at(old), *from = words - (old & PAST_HEADER ? 1 : 0), *to = old_space.free;
    size_t size = padded_words(header_words(*from));
    for (size_t i = 0; i < size; i += 2)
        memcpy(to + i, from + i, 2 * sizeof(Value));
    old_space.free = to + size;
    words[0] = BROKEN_HEART;
    return words[1] = (Value)(uintptr_t)to | (old & (PAST_HEADER | TAG_MASK));
}

static inline bool is_unmoved_pair(Value value) {
    return (value & (PAST_HEADER | TAG_MASK)) == TAG_PAIR && is_condemned(value) && car(value) != BROKEN_HEART;
}

// The same for a pair or a compiled procedure, and for all the pairs that follow it by their cdrs. The book's order of
// copying would scatter a list among all the others. This keeps it together, which suits the processor's cache.
static inline Value move_pairs(Value old) {
    Value *to = old_space.free, first = (Value)(uintptr_t)to | (old & TAG_MASK);
    for (Value moved = first;; to += 2) {
        Value *from = words_at(old);
        to[0] = from[0];
        to[1] = old = from[1];
        from[0] = BROKEN_HEART;
        from[1] = moved;
        if (!is_unmoved_pair(old))
            break;
        to[1] = moved = (Value)(uintptr_t)(to + 2) | TAG_PAIR;
    }
    old_space.free = to + 2;
    return first;
}

static Value move_object(Value old) {
    return is_object(old) || old & PAST_HEADER ? move_with_header(old) : move_pairs(old);
}

// The book's relocate-old-result-in-new.
static inline void relocate(Value *slot) {
    Value old = *slot;
    if (!is_pointer(old))
        return;
    if (is_condemned(old))
        *slot = words_at(old)[0] == BROKEN_HEART ? words_at(old)[1] : move_object(old);
    else if (is_object(old) && condemned.start)
        mark_if_large(old);
}

void relocate_range(Value *first, Value *end) {
    for (Value *slot = first; slot < end; slot++)
        relocate(slot);
}

Value survivor(Value old) { return words_at(old)[0] == BROKEN_HEART ? words_at(old)[1] : ABSENT; }

// Scanning

static inline void relocate_fields(Value *object) {
    size_t traced = (uint8_t)(*object >> 16);
    relocate_range(object + 1, object + 1 + (traced == ALL_TRACED ? header_words(*object) : traced));
}

// What a word points to is fetched this many words ahead of the scan, so that it is in the cache when it is needed.
enum { PREFETCH_DISTANCE = 32 };

static inline void prefetch(Value word) {
#ifdef __GNUC__
    if (is_pointer(word))
        __builtin_prefetch(words_at(word), 1);
#else
    (void)word;
#endif
}

// The book's gc-loop. The objects between `scan` and `free` have been moved, but still point to old locations.
static void scan_from(Value *scan) {
    for (;;) {
        while (scan < old_space.free) {
            if (scan + PREFETCH_DISTANCE < old_space.free) {
                prefetch(scan[PREFETCH_DISTANCE - 2]);
                prefetch(scan[PREFETCH_DISTANCE - 1]);
            }
            if ((*scan & TAG_MASK) == TAG_HEADER) {
                relocate_fields(scan);
                scan += padded_words(header_words(*scan));
            } else { // a pair or a compiled procedure
                relocate(&scan[0]);
                relocate(&scan[1]);
                scan += 2;
            }
        }
        LargeObject *large = large_to_scan;
        if (!large)
            return;
        large_to_scan = large->next_to_scan;
        relocate_fields((Value *)(large + 1));
    }
}

static void relocate_roots(bool is_major) {
    for (size_t i = 0; i < root_count; i++)
        if (root_table[i].count)
            relocate_range(root_table[i].first, root_table[i].first + root_table[i].count);
    relocate_stack(is_major);
}

void collect_minor(void) {
    Value *scan = old_space.free;
    relocate_roots(false);
    while (heap.next_remembered != remembered_slots)
        relocate(*--heap.next_remembered);
    scan_from(scan);
    relocate_identities(false);
}

static void sweep_large_objects(void) {
    for (LargeObject **link = &large_objects; *link;) {
        LargeObject *large = *link;
        if (large->is_marked) {
            large->is_marked = false;
            link = &large->next;
        } else {
            *link = large->next;
            large_bytes -= large->bytes;
            free(large);
        }
    }
}

void collect_major(Space new_space) {
    condemned = old_space;
    old_space = new_space;
    heap.next_remembered = remembered_slots;
    large_to_scan = NULL;
    relocate_roots(true);
    scan_from(old_space.start);
    sweep_large_objects();
    condemned = (Space){0};
    relocate_identities(true);
}
