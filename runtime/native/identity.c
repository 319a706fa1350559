// Hash codes for `eq?`. An address will not do, because the collector changes it, and a pair has no room for a code.
// So the objects that have been asked for one are kept in tables by address, which the collector brings up to date.
// The tables keep nothing alive.

#include "collector.h"

#include <stdlib.h>

typedef struct {
    Value object; // 0 in an empty place
    uint64_t hash;
} Identity;

typedef struct {
    Identity *places;
    size_t count, capacity; // the capacity is a power of two, or 0
} IdentityTable;

// There is a table for each generation, so that a minor collection need not look at the old one.
static IdentityTable young_identities, old_identities;

static uint64_t scrambled(uint64_t word) {
    word *= 0x9e3779b97f4a7c15;
    return word ^ word >> 32;
}

// The place that holds an object, or else the empty one where it would go.
static Identity *identity_place(const IdentityTable *table, Value object) {
    size_t position = scrambled(object >> 9) + (object >> 4 & 31); // neighbours stay together, for the cache
    for (;; position++) {
        Identity *place = &table->places[position & (table->capacity - 1)];
        if (place->object == object || !place->object)
            return place;
    }
}

// Make sure that a table can take so many more. It is false if there is no memory for that.
static bool make_room_for_identities(IdentityTable *table, size_t more) {
    size_t capacity = table->capacity ? table->capacity : 64;
    while (capacity < 2 * (table->count + more))
        capacity *= 2;
    if (capacity == table->capacity)
        return true;
    IdentityTable grown = {calloc(capacity, sizeof(Identity)), table->count, capacity};
    if (!grown.places)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->places[i].object)
            *identity_place(&grown, table->places[i].object) = table->places[i];
    free(table->places);
    *table = grown;
    return true;
}

uint64_t identity_hash(Value value) {
    static uint64_t serial;
    bool is_old = is_pointer(value) && value - (uintptr_t)old_space.start < old_space.mapped_bytes;
    if (!is_old && !is_young(value))
        return scrambled(value); // it never moves
    // The old table always has room for the young entries too, so a minor collection cannot run out of memory.
    IdentityTable *table = is_old ? &old_identities : &young_identities;
    if (!make_room_for_identities(&old_identities, young_identities.count + 1) || !make_room_for_identities(table, 1))
        fail_out_of_memory();
    Identity *place = identity_place(table, value);
    if (!place->object) {
        *place = (Identity){value, ++serial};
        table->count++;
    }
    return place->hash;
}

// Enter the survivors of a table in the old table, and discard it.
static void keep_surviving_identities(IdentityTable table) {
    for (size_t i = 0; i < table.capacity; i++) {
        Value moved = table.places[i].object ? survivor(table.places[i].object) : ABSENT;
        if (moved != ABSENT) {
            *identity_place(&old_identities, moved) = (Identity){moved, table.places[i].hash};
            old_identities.count++;
        }
    }
    free(table.places);
}

void relocate_identities(bool is_major) {
    IdentityTable young = young_identities, old = old_identities;
    young_identities = (IdentityTable){0};
    if (is_major && old.count) {
        old_identities = (IdentityTable){0};
        if (!make_room_for_identities(&old_identities, old.count + young.count))
            fail_out_of_memory();
        keep_surviving_identities(old);
    }
    keep_surviving_identities(young);
}
