// Interning: a hash table from names to positions in the table of symbols.

#include "symbol_table.h"
#include "collector.h"
#include "system_memory.h"

#include <stdlib.h>

SymbolEntry *symbol_table;
size_t symbol_count;

static size_t symbol_capacity;
static size_t symbol_name_bytes;

// A place in the obarray. The hash code saves looking at the names of the other symbols that a search passes.
typedef struct {
    uint32_t hash;
    uint32_t successor; // the symbol's position in the table plus one, or 0 in an empty place
} ObarrayPlace;

static ObarrayPlace *obarray; // it has twice as many places as the table

uint64_t bytes_hash(const void *start, size_t length) {
    const uint8_t *bytes = start;
    uint64_t hash = mix_into_hash(0, length), word;
    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = mix_into_hash(hash, word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | bytes[length - 1];
    return mix_into_hash(mix_into_hash(hash, word), 0);
}

static Value symbol_at(const ObarrayPlace *place) { return SYMBOL(place->successor - 1); }

// The place that holds the symbol of this name, or else the empty one where it would go, which is given the hash code.
static ObarrayPlace *obarray_place(const char *name, size_t length) {
    uint32_t hash = (uint32_t)bytes_hash(name, length);
    for (size_t position = hash;; position++) {
        ObarrayPlace *place = &obarray[position & (2 * symbol_capacity - 1)];
        if (!place->successor) {
            place->hash = hash;
            return place;
        }
        if (place->hash == hash && symbol_length(symbol_at(place)) == length &&
            memcmp(symbol_name(symbol_at(place)), name, length) == 0)
            return place;
    }
}

static void make_room_for_symbol(void) {
    if (symbol_count < symbol_capacity)
        return;
    size_t capacity = symbol_capacity ? 2 * symbol_capacity : 512;
    symbol_table = resize_table(symbol_table, capacity, sizeof *symbol_table);
    obarray = resize_table(obarray, 2 * capacity, sizeof *obarray);
    memset(obarray, 0, 2 * capacity * sizeof *obarray);
    symbol_capacity = capacity;
    for (size_t i = 0; i < symbol_count; i++)
        if (symbol_table[i].is_interned)
            obarray_place(symbol_table[i].name, symbol_table[i].length)->successor = (uint32_t)i + 1;
}

Value make_uninterned_symbol(const char *name, size_t length) {
    make_room_for_symbol();
    symbol_name_bytes += length + 16; // malloc's own overhead is about 16 bytes
    if (symbol_count == UINT32_MAX ||
        !has_memory_for(symbol_name_bytes + symbol_capacity * (sizeof *symbol_table + 2 * sizeof *obarray)))
        fail_out_of_memory();
    char *copy = resize_table(NULL, length + 1, 1);
    memcpy(copy, length ? name : "", length);
    copy[length] = '\0';
    symbol_table[symbol_count] = (SymbolEntry){.name = copy, .length = length};
    return SYMBOL(symbol_count++);
}

Value intern_bytes(const char *name, size_t length) {
    make_room_for_symbol();
    ObarrayPlace *place = obarray_place(length ? name : "", length);
    if (!place->successor) {
        Value symbol = make_uninterned_symbol(name, length);
        symbol_entry(symbol)->is_interned = true;
        place->successor = (uint32_t)symbol_number(symbol) + 1;
    }
    return symbol_at(place);
}
