// The table of symbols: the obarray of section 5.3.1. A symbol is its position in the table, so the collector has
// nothing to do for it. The image's symbols come first, in the image's order.

#ifndef SCHEMEC_SYMBOL_TABLE_H
#define SCHEMEC_SYMBOL_TABLE_H

#include "value.h"

enum { GLOBAL_FRAMES = 6 }; // the most that an image can have

typedef struct {
    const char *name;            // in UTF-8, with a zero byte after it
    size_t length;               // in bytes
    Value *cells[GLOBAL_FRAMES]; // its variable in each global frame, or NULL
    bool is_interned;
    bool is_local; // whether any frame but a global one has had a variable of this name
    bool is_late;  // whether it has been defined in a frame that was made without a place for it
} SymbolEntry;

extern SymbolEntry *symbol_table;
extern size_t symbol_count;

static inline SymbolEntry *symbol_entry(Value symbol) { return &symbol_table[symbol_number(symbol)]; }
static inline const char *symbol_name(Value symbol) { return symbol_entry(symbol)->name; }
static inline size_t symbol_length(Value symbol) { return symbol_entry(symbol)->length; }

// A hash code for a name, or for any other bytes.
uint64_t bytes_hash(const void *start, size_t length);

// The one symbol that has this name. The name is copied.
Value intern_bytes(const char *name, size_t length);
static inline Value intern(const char *name) { return intern_bytes(name, strlen(name)); }

// A new symbol that is not `eq?` to any other.
Value make_uninterned_symbol(const char *name, size_t length);

#endif
