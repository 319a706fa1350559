// Interning: a hash table from names to positions in the table of symbols.

#include "symbol_table.h"
#include "collector.h"
#include "system_memory.h"

#include <stdlib.h>

SymbolEntry *symbol_table;
size_t symbol_count;

static size_t symbol_capacity;
static size_t symbol_name_bytes;
static Value *obarray; // it has twice as many places as the table. An empty one holds 0

// The place that holds the symbol of this name, or else the empty one where it would go. The hash function is FNV-1a.
static Value *obarray_place(const char *name, size_t length) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)name[i]) * 0x100000001b3;
    for (hash ^= hash >> 32;; hash++) {
        Value *place = &obarray[hash & (2 * symbol_capacity - 1)];
        if (!*place || (symbol_length(*place) == length && memcmp(symbol_name(*place), name, length) == 0))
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
            *obarray_place(symbol_table[i].name, symbol_table[i].length) = SYMBOL(i);
}

Value make_uninterned_symbol(const char *name, size_t length) {
    make_room_for_symbol();
    symbol_name_bytes += length + 16; // malloc's own overhead is about 16 bytes
    if (!has_memory_for(symbol_name_bytes + symbol_capacity * (sizeof *symbol_table + 2 * sizeof *obarray)))
        fail_out_of_memory();
    char *copy = resize_table(NULL, length + 1, 1);
    memcpy(copy, length ? name : "", length);
    copy[length] = '\0';
    symbol_table[symbol_count] = (SymbolEntry){.name = copy, .length = length};
    return SYMBOL(symbol_count++);
}

Value intern_bytes(const char *name, size_t length) {
    make_room_for_symbol();
    Value *place = obarray_place(length ? name : "", length);
    if (!*place) {
        *place = make_uninterned_symbol(name, length);
        symbol_entry(*place)->is_interned = true;
    }
    return *place;
}
