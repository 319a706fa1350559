// Hash codes for `eq?`. An address will not do, because the collector changes it, and a pair has no room for a code.
// So beside each generation lies an array of codes, with a place for every address at which an object could start. It
// is nearly all zeros, and the pages that are never touched take no memory.
//
// An object gets a code when it is first asked for one. After a collection, the codes of those that have survived are
// put in their new places. Having a code keeps nothing alive.

#include "collector.h"
#include "system_memory.h"

typedef uint32_t Code; // 0 stands for none

typedef struct {
    Value object;
    Code code;
} Identity;

// The objects that have a code. The old ones come first, so that a minor collection can skip them.
static Identity *identities;
static size_t identity_count, identity_capacity, old_identity_count;

static Code *young_codes, *old_codes; // NULL until they are needed
static size_t old_code_bytes;

enum { OBJECT_ALIGNMENT = 16 };

static size_t code_bytes_for(size_t space_bytes) { return (space_bytes / OBJECT_ALIGNMENT + 1) * sizeof(Code); }

static Code *map_codes(size_t bytes) {
    Code *codes = map_memory(bytes);
    if (!codes)
        fail_out_of_memory();
    return codes;
}

static void map_old_codes(void) {
    old_code_bytes = code_bytes_for(old_space.mapped_bytes);
    old_codes = map_codes(old_code_bytes);
}

static Code *code_place(Value object) {
    return is_young(object) ? &young_codes[(object - heap.start) / OBJECT_ALIGNMENT]
                            : &old_codes[(object - (uintptr_t)old_space.start) / OBJECT_ALIGNMENT];
}

static Code new_code(Value object) {
    static Code serial;
    if (identity_count == identity_capacity) {
        identities = resize_table(identities, 2 * identity_capacity + 64, sizeof *identities);
        identity_capacity = 2 * identity_capacity + 64;
    }
    serial = serial % UINT32_MAX + 1;
    identities[identity_count++] = (Identity){object, serial};
    if (!is_young(object)) { // it changes places with the first young one
        identities[identity_count - 1] = identities[old_identity_count];
        identities[old_identity_count++] = (Identity){object, serial};
    }
    return serial;
}

uint64_t identity_hash(Value value) {
    bool is_old = is_pointer(value) && value - (uintptr_t)old_space.start < old_space.mapped_bytes;
    if (!is_old && !is_young(value))
        return mix_into_hash(0, value); // it never moves
    if (!young_codes)
        young_codes = map_codes(code_bytes_for(heap.size));
    if (!old_codes)
        map_old_codes();
    Code *place = code_place(value);
    if (!*place)
        *place = new_code(value);
    return *place;
}

void relocate_identities(bool is_major) {
    if (!old_codes)
        return;
    size_t kept = is_major ? 0 : old_identity_count, first_moved = kept;
    for (size_t i = kept; i < identity_count; i++) {
        Value object = identities[i].object, moved = survivor(object);
        if (is_young(object))
            *code_place(object) = 0;
        if (moved != ABSENT)
            identities[kept++] = (Identity){moved, identities[i].code};
    }
    identity_count = old_identity_count = kept;
    if (is_major) {
        unmap_memory(old_codes, old_code_bytes);
        old_codes = NULL;
        if (identity_count > 0)
            map_old_codes();
    }
    for (size_t i = first_moved; i < identity_count; i++)
        *code_place(identities[i].object) = identities[i].code;
}
