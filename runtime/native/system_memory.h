// Memory from the operating system, and how much of it a run may have.

#ifndef SCHEMEC_SYSTEM_MEMORY_H
#define SCHEMEC_SYSTEM_MEMORY_H

#include "value.h"

enum { MEGABYTE = 1 << 20 };

static inline size_t smaller_size(size_t one, size_t other) { return one < other ? one : other; }

// Addresses for so many bytes, all zero, or NULL if the system refuses. A page takes no memory until it is touched.
void *map_memory(size_t bytes);
void unmap_memory(void *start, size_t bytes);

// As many addresses as can be had, up to `*bytes`, which receives the number. This is for an area that must not move.
void *reserve_addresses(size_t *bytes);

// Ask the system to use huge pages for a range that will be filled from one end. Touching a new page costs far more
// than filling it does, and one huge page stands for 512 ordinary ones.
void prefer_huge_pages(void *start, size_t bytes);

// Give back the memory of the whole pages in a range, but keep their addresses.
void release_pages(void *start, void *end);

// As `realloc`, but it fails if there is no memory. This is for tables that last as long as the run.
void *resize_table(void *table, size_t count, size_t size);

// The bytes that a run may use: --max-memory, or else most of what the computer has. Taking more would have the system
// kill the program, with no message.
size_t memory_budget(void);

// Whether the budget is the one from --max-memory.
bool is_users_budget(void);

#endif
