// Allocation, and the policy of the storage system: when to collect, how far the heap may grow, and when it is full.
// collector.c has the algorithm.

#include "collector.h"
#include "errors.h"
#include "settings.h"
#include "stack.h"
#include "system_memory.h"

#include <stdlib.h>

enum {
    LEAST_NURSERY_BYTES = MEGABYTE,
    MOST_NURSERY_BYTES = 16 * MEGABYTE,
    SURVIVAL_RATIO = 64,               // the nursery grows only while more than one part in so many of it survives
    LEAST_GROWTH_BYTES = 8 * MEGABYTE, // the old generation grows by at least this much between major collections
    SPARE_BYTES = 2 * MEGABYTE,        // the end of the nursery is kept for reporting that memory has run out
    STALE_BYTE = 0xdb, // under stress it fills what has been emptied, so that using a stale pointer goes visibly wrong
};

Heap heap;

static size_t nursery_bytes;      // a minor collection comes after this much allocation
static size_t most_nursery_bytes; // less than MOST_NURSERY_BYTES if the budget is small
static size_t promoted_bytes;     // what the last minor collection copied
static size_t live_bytes;         // in the old generation, large objects included, after the last major collection
static size_t next_major_bytes;   // the size of the old generation at which the next one is due
static size_t minors_since_major; // for `stress_collector`
static Space free_space;          // what the last major collection emptied, if it has been kept for the next

static size_t young_bytes(void) { return (uintptr_t)heap.free - heap.start; }
static size_t old_space_bytes(void) { return (uintptr_t)old_space.free - (uintptr_t)old_space.start; }

// Where `heap.end` would be if the nursery could use so many bytes.
static Value *nursery_end(size_t bytes) { return (Value *)(heap.start + bytes / 16 * 16); }
static size_t usable_nursery_bytes(void) { return heap.size - UNCHECKED_WORDS * sizeof(Value); }

static void empty_nursery(void) {
    heap.free = (Value *)heap.start;
    heap.end = nursery_end(nursery_bytes);
    heap.limit = settings.stress_collector ? heap.free : heap.end;
}

void start_heap(void) {
    // One primitive may allocate any amount, so the nursery has addresses for far more than it usually holds.
    size_t bytes = memory_budget() + 2 * SPARE_BYTES;
    heap.start = (uintptr_t)reserve_addresses(&bytes);
    heap.size = bytes;
    most_nursery_bytes = smaller_size(smaller_size(bytes, memory_budget()) / 32, MOST_NURSERY_BYTES);
    nursery_bytes = smaller_size(LEAST_NURSERY_BYTES, most_nursery_bytes);
    next_major_bytes = LEAST_GROWTH_BYTES;
    size_t old_bytes = LEAST_GROWTH_BYTES + most_nursery_bytes;
    Value *old_start = reserve_addresses(&old_bytes);
    old_space = (Space){old_start, old_start, old_bytes};
    empty_nursery();
}

// The budget

void use_spare_memory(void) {
    heap.end = nursery_end(usable_nursery_bytes());
    heap.limit = NULL;
}

void fail_out_of_memory(void) {
    use_spare_memory();
    if (is_users_budget())
        fail_over_limit("out of memory: more than %s MB, the limit set by %s",
                        with_commas((uint64_t)settings.max_memory), limit_option("--max-memory"));
    fail_over_limit("out of memory");
}

// This cannot know how much has become garbage since the last major collection, so it supposes that all the new old
// objects have. The next safe point finds out.
bool has_memory_for(size_t bytes) {
    return bytes <= memory_budget() && live_bytes + young_bytes() + stack_bytes() + bytes <= memory_budget();
}

// The memory that a major collection could need. As in section 5.3.2, what is copied needs room twice over.
static size_t bytes_needed_to_collect(size_t young) {
    return 2 * (old_space_bytes() + young) + nursery_bytes + large_bytes + stack_bytes();
}

// Allocation

void extend_nursery(size_t words) {
    size_t bytes = words * sizeof(Value) + nursery_bytes / 4;
    if (!has_memory_for(bytes) || young_bytes() + bytes + SPARE_BYTES > usable_nursery_bytes())
        fail_out_of_memory();
    heap.end = nursery_end(young_bytes() + bytes);
}

void *allocate_large(Header header) {
    static size_t unchecked_bytes; // of the large objects that have been made since the last safe point
    size_t bytes = sizeof(LargeObject) + (1 + header_words(header)) * sizeof(Value);
    unchecked_bytes = (heap.limit ? 0 : unchecked_bytes) + bytes;
    LargeObject *large = has_memory_for(unchecked_bytes) ? calloc(1, bytes) : NULL;
    if (!large)
        fail_out_of_memory();
    prefer_huge_pages(large, bytes);
    large->bytes = bytes;
    adopt_large_object(large);
    heap.limit = NULL;
    Header *object = (Header *)(large + 1);
    *object = header | LARGE_FLAG;
    return object;
}

Value make_filled_object(Type type, size_t count, Value fill) {
    Value object = object_value(allocate_object(type, ALL_TRACED, count));
    Value *fields = object_fields(object);
    for (size_t i = 0; i < count; i++)
        fields[i] = fill;
    return object;
}

Value make_annotated_pair(Type type, Value first, Value rest, size_t notes) {
    return pair_in(object_fields(make_filled_object(type, 2 + notes, FALSE)), first, rest);
}

Value box_flonum(double number) {
    Value flonum = object_value(allocate_raw(TYPE_FLONUM, sizeof number));
    memcpy(object_fields(flonum), &number, sizeof number);
    return flonum;
}

// The collector never walks through the nursery, so scratch memory there needs no header.
void *scratch(size_t bytes) {
    if (bytes > heap.size)
        fail_out_of_memory();
    return allocate_words((bytes / 16 + 1) * 2);
}

void *grow_scratch(const void *old, size_t old_bytes, size_t new_bytes) {
    void *grown = scratch(new_bytes);
    return old_bytes ? memcpy(grown, old, old_bytes < new_bytes ? old_bytes : new_bytes) : grown;
}

// Collection

// A space for the survivors, with room for the old generation to double afterwards if the system has the addresses.
static Space new_old_space(void) {
    size_t needed = old_space_bytes() + young_bytes() + sizeof(Value);
    size_t wanted = 2 * needed + large_bytes + stack_bytes() + LEAST_GROWTH_BYTES + most_nursery_bytes;
    Space kept = free_space;
    free_space = (Space){0};
    if (kept.mapped_bytes >= wanted)
        return kept;
    unmap_memory(kept.start, kept.mapped_bytes);
    for (size_t extra = wanted + most_nursery_bytes - needed;; extra /= 4) {
        Value *start = map_memory(needed + extra);
        if (start)
            return (Space){start, start, needed + extra};
        if (extra < nursery_bytes)
            fail_out_of_memory();
    }
}

// A small heap goes back and forth between two spaces, as the book's does. A large one gives the memory back.
static void retire_space(Space emptied) {
    size_t used_bytes = (uintptr_t)emptied.free - (uintptr_t)emptied.start;
    if (settings.stress_collector)
        memset(emptied.start, STALE_BYTE, used_bytes);
    if (used_bytes <= most_nursery_bytes)
        free_space = (Space){emptied.start, emptied.start, emptied.mapped_bytes};
    else
        unmap_memory(emptied.start, emptied.mapped_bytes);
}

// A minor collection keeps whatever an old object points to, even a dead one. So once one cell of a stream or a queue
// is old, every later cell survives. If little is really live, a major collection then has less to copy.
static bool is_major_cheaper(void) { return 2 * (live_bytes + stack_bytes()) < promoted_bytes; }

// Collecting takes memory too. So one reason for a major collection is that, once the nursery had filled again, the
// memory budget would have no room for it.
static bool is_major_due(void) {
    if (settings.stress_collector && ++minors_since_major > 4 + (live_bytes + stack_bytes()) / 256)
        return true;
    return old_space_bytes() + young_bytes() > old_space.mapped_bytes ||
           old_space_bytes() + large_bytes > next_major_bytes ||
           bytes_needed_to_collect(young_bytes() + nursery_bytes) > memory_budget() || is_major_cheaper();
}

static void run_major_collection(void) {
    Space emptied = old_space;
    collect_major(new_old_space());
    retire_space(emptied);
    // Waiting until the heap has doubled keeps the cost of collecting proportional to what the program allocates.
    live_bytes = old_space_bytes() + large_bytes;
    size_t work = live_bytes + stack_bytes();
    next_major_bytes = live_bytes + (work > LEAST_GROWTH_BYTES ? work : LEAST_GROWTH_BYTES);
    promoted_bytes -= promoted_bytes / 16; // the figure fades, so that a minor collection is tried again in time
    minors_since_major = 0;
}

static void run_minor_collection(void) {
    size_t before = old_space_bytes();
    collect_minor();
    promoted_bytes = old_space_bytes() - before;
}

// A larger nursery gives objects longer to die before they would be copied. But new memory costs about as much time as
// copying does, so the nursery is doubled only when the collector has copied as much as it holds.
static void adapt_nursery(void) {
    static size_t copied_since_doubling;
    size_t copied_bytes = is_major_cheaper() ? live_bytes : promoted_bytes;
    if (copied_bytes > nursery_bytes / SURVIVAL_RATIO)
        copied_since_doubling += copied_bytes;
    if (copied_since_doubling > nursery_bytes) {
        nursery_bytes = smaller_size(2 * nursery_bytes, most_nursery_bytes);
        copied_since_doubling = 0;
    }
}

void collect_garbage(void) {
    bool is_major = is_major_due();
    if (is_major)
        run_major_collection();
    else
        run_minor_collection();
    adapt_nursery();
    if (settings.stress_collector)
        memset((void *)heap.start, STALE_BYTE, young_bytes());
    if (young_bytes() > nursery_bytes + most_nursery_bytes)
        release_pages(nursery_end(nursery_bytes), heap.free);
    empty_nursery();
    // With less than a sixteenth of the budget free, the program would do little but collect from now on.
    if (is_major && bytes_needed_to_collect(nursery_bytes) > memory_budget() / 16 * 15)
        fail_out_of_memory();
}
