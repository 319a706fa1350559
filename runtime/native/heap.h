// Allocation, and what the rest of the system must do for the garbage collector.
//
// Allocating never collects: it only moves `heap.free`, as `cons` does in section 5.3.1. The collector runs at the safe
// points of translated code, where the registers, the stack and the global variables are all the roots. So C code may
// keep values, and pointers into objects, in its local variables. It has three duties:
//
// - Fill every traced word of a new object before returning to translated code.
// - Change an object that an earlier instruction made only with `store`.
// - Pass to `add_root` any static variable that keeps a value from one instruction to another.

#ifndef SCHEMEC_HEAP_H
#define SCHEMEC_HEAP_H

#include "value.h"

// The nursery, where new objects are made.
typedef struct {
    Value *free;
    Value *volatile limit; // a safe point that finds `free` past this calls `safe_point`. A signal sets it to NULL
    Value *end;            // allocation that goes past this must first ask whether there is memory for it
    uintptr_t start, size; // the addresses that are reserved for the nursery, in bytes
    Value **next_remembered, **remembered_end; // the unused part of the write barrier's table
} Heap;

extern Heap heap;

// Translated code may allocate this many words from one safe point to the next without looking at `heap.end`.
enum { UNCHECKED_WORDS = 1 << 16 };

enum { LARGE_OBJECT_WORDS = 1 << 15 }; // an object of this size has memory of its own, and is never copied

COLD void extend_nursery(size_t words);
void *allocate_large(Header header);
COLD void grow_remembered_set(void);

// Room for an even number of words.
static inline Value *allocate_words(size_t words) {
    if (UNLIKELY(heap.end - heap.free < (ptrdiff_t)words))
        extend_nursery(words);
    Value *start = heap.free;
    heap.free += words;
    return start;
}

// The room that an object takes, given the number of words after its header.
static inline size_t padded_words(size_t words) { return words ? (words + 2) & ~(size_t)1 : 2; }

COLD _Noreturn void fail_out_of_memory(void);

// A new object with so many words after its header, of which the first `traced` hold values. None is filled in.
static inline void *allocate_object(Type type, unsigned traced, size_t words) {
    if (UNLIKELY(words > UINT32_MAX))
        fail_out_of_memory();
    if (UNLIKELY(words >= LARGE_OBJECT_WORDS))
        return allocate_large(HEADER(type, traced, words));
    Value *object = allocate_words(padded_words(words));
    object[0] = HEADER(type, traced, words);
    return object;
}

// A new object laid out as a struct: a `Header`, then `traced` values (or ALL_TRACED), then anything else.
#define NEW(Struct, type, traced) ((Struct *)allocate_object(type, traced, (sizeof(Struct) - 1) / sizeof(Value)))

// A new object that holds nothing but `count` values, each of them `fill`.
Value make_filled_object(Type type, size_t count, Value fill);

// A new object that holds `bytes` bytes after its header, and no values.
static inline void *allocate_raw(Type type, size_t bytes) {
    return allocate_object(type, 0, bytes / 8 + (bytes % 8 != 0));
}

// Working memory that lasts until the present instruction ends. It needs no freeing, so an error cannot leak it.
void *scratch(size_t bytes);

// Larger working memory that starts with a copy of the old.
void *grow_scratch(const void *old, size_t old_bytes, size_t new_bytes);

// Make a pair in two words that have been allocated already.
static inline Value pair_in(Value *words, Value first, Value rest) {
    words[0] = first;
    words[1] = rest;
    return (Value)(uintptr_t)words + TAG_PAIR;
}

static inline Value cons(Value first, Value rest) { return pair_in(allocate_words(2), first, rest); }

// A new annotated pair. Its notes follow the cdr in `pair_fields`, and start as #f.
Value make_annotated_pair(Type type, Value first, Value rest, size_t notes);

// The write barrier

static inline bool is_in_nursery(uintptr_t address) { return address - heap.start < heap.size; }
static inline bool is_young(Value value) { return is_pointer(value) && is_in_nursery(value); }

// Change a traced word of an object. A minor collection does not look at old objects, so it must be told of each slot
// in one that points to a young object. A slot that does so already has been remembered already.
// If the table of those slots is full, this changes nothing and returns false.
static inline bool try_store(Value *slot, Value value) {
    if (is_young(value) && !is_in_nursery((uintptr_t)slot) && !is_young(*slot)) {
        if (UNLIKELY(heap.next_remembered == heap.remembered_end))
            return false;
        *heap.next_remembered++ = slot;
    }
    *slot = value;
    return true;
}

static inline void store(Value *slot, Value value) {
    while (UNLIKELY(!try_store(slot, value)))
        grow_remembered_set();
}

static inline void set_car(Value pair, Value value) { store(&pair_fields(pair)[0], value); }
static inline void set_cdr(Value pair, Value value) { store(&pair_fields(pair)[1], value); }

// Roots and identity

// Make variables outside the heap roots for the rest of the run. They are assigned without `store`.
void add_roots(Value *first, size_t count);
static inline void add_root(Value *variable) { add_roots(variable, 1); }

// Multiplying by 2^64 over the golden ratio spreads each bit over the higher ones, and the shift brings those down.
static inline uint64_t mix_into_hash(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15;
    return hash ^ hash >> 32;
}

// A hash code for `eq?`. It stays the same when the collector moves the object.
uint64_t identity_hash(Value value);

// A loop in C that may run for long calls this every so often. It fails at Ctrl-C or when the time is up.
void poll_interrupts(void);

#endif
