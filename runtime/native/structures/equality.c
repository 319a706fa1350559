// `eqv?` and `equal?`, and the hash codes that agree with them.

#include "numbers.h"
#include "structures.h"

bool are_same_number(Value one, Value other) {
    return is_number(one) && is_number(other) && numbers_are_eqv(one, other);
}

// The values that `equal?` looks into: a pair's, a vector's or a transparent struct's. `items` is NULL for an atom.
static inline Arguments compared_parts(Value value) {
    if (is_pair(value))
        return (Arguments){2, pair_fields(value)};
    if (is_vector(value) || is_transparent(value)) // a struct's first part is its type
        return (Arguments){object_words(value), object_fields(value)};
    return (Arguments){0, NULL};
}

// Whether two values are vectors, or transparent structs, whose parts correspond.
static inline bool are_rows_of_one_shape(Value one, Value other) {
    return (is_vector(one) || is_transparent(one)) && has_type(other, object_type(one)) &&
           object_words(one) == object_words(other);
}

static bool atoms_are_equal(Value one, Value other) {
    if (is_string(one))
        return is_string(other) && strings_are_equal(one, other);
    if (is_bytevector(one))
        return is_bytevector(other) && bytevector_length(one) == bytevector_length(other) &&
               memcmp(bytevector_bytes(one), bytevector_bytes(other), bytevector_length(one)) == 0;
    if (has_type(one, TYPE_PATHNAME))
        return has_type(other, TYPE_PATHNAME) && strings_are_equal(text_of_pathname(one), text_of_pathname(other));
    return is_eqv(one, other);
}

// Union-find over the objects that are taken to be equal until a difference turns up. Nothing moves during an
// operation, so they are found by address.

typedef struct {
    Value member, parent; // the member is 0 in an empty place
} ClassLink;

typedef struct {
    ClassLink *links;
    size_t count, capacity; // the capacity is a power of two, or 0
} Partition;

// The place that holds a member's link, or else the empty one where it would go.
static ClassLink *class_link(const Partition *partition, Value member) {
    for (size_t position = mix_into_hash(0, member);; position++) {
        ClassLink *link = &partition->links[position & (partition->capacity - 1)];
        if (link->member == member || !link->member)
            return link;
    }
}

static void grow_partition(Partition *partition) {
    Partition old = *partition;
    partition->capacity = old.capacity ? 2 * old.capacity : 256;
    size_t bytes = partition->capacity * sizeof(ClassLink);
    partition->links = memset(scratch(bytes), 0, bytes);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.links[i].member)
            *class_link(partition, old.links[i].member) = old.links[i];
}

// The root of a member's class. The path to it is halved on the way.
static Value class_root(const Partition *partition, Value member) {
    for (ClassLink *link; (link = class_link(partition, member))->member; member = link->parent) {
        const ClassLink *above = class_link(partition, link->parent);
        if (above->member)
            link->parent = above->parent;
    }
    return member;
}

// Put two objects in one class, and return whether they were in different classes before.
static bool join_classes(Partition *partition, Value one, Value other) {
    if (2 * partition->count >= partition->capacity)
        grow_partition(partition);
    one = class_root(partition, one);
    other = class_root(partition, other);
    if (one == other)
        return false;
    *class_link(partition, one) = (ClassLink){one, other};
    partition->count++;
    return true;
}

// Union-find is what stops a comparison of circular data, but it is slow. So, as in Adams and Dybvig's "Efficient
// nondestructive equality checking for trees and graphs", it takes turns with plain comparison, and keeps its turn for
// as long as it goes on meeting objects again.

enum { PARTS_COMPARED_PLAINLY = 4000, JOINS_IN_A_TURN = 100 };

typedef struct {
    Partition assumed;
    ptrdiff_t plain_parts_left;
    int joins_in_a_row;
} CycleWatch;

// Whether two objects of so many parts have been compared already, or are being compared now.
static inline bool were_compared(CycleWatch *watch, Value one, Value other, size_t parts) {
    if (LIKELY((watch->plain_parts_left -= (ptrdiff_t)parts) >= 0))
        return false;
    if (!join_classes(&watch->assumed, one, other)) {
        watch->joins_in_a_row = 0;
        return true;
    }
    if (++watch->joins_in_a_row == JOINS_IN_A_TURN) {
        *watch = (CycleWatch){watch->assumed, PARTS_COMPARED_PLAINLY, 0};
        poll_interrupts();
    }
    return false;
}

// Two rows of values that have yet to be compared.
typedef struct {
    const Value *ones, *others;
    size_t count;
} Comparison;

// The comparisons that are waiting, with the next one last. They start on C's stack, and seldom outgrow it.
typedef struct {
    Comparison *rows;
    size_t count, capacity;
} Agenda;

static inline void postpone(Agenda *agenda, Comparison rows) {
    if (UNLIKELY(agenda->count == agenda->capacity)) {
        agenda->capacity *= 2;
        agenda->rows = grow_scratch(agenda->rows, agenda->count * sizeof rows, agenda->capacity * sizeof rows);
    }
    agenda->rows[agenda->count++] = rows;
}

static bool structures_are_equal(Value one, Value other) {
    Comparison shallow[32];
    Agenda agenda = {shallow, 0, sizeof shallow / sizeof *shallow};
    CycleWatch watch = {.plain_parts_left = PARTS_COMPARED_PLAINLY};
    for (;;) {
        while (is_pair(one) && is_pair(other) && one != other) {
            if (were_compared(&watch, one, other, 2)) {
                one = other;
            } else if (car(one) == car(other)) {
                one = cdr(one), other = cdr(other);
            } else {
                if (cdr(one) != cdr(other))
                    postpone(&agenda, (Comparison){&pair_fields(one)[1], &pair_fields(other)[1], 1});
                one = car(one), other = car(other);
            }
        }
        if (one != other) {
            if (!could_be_equal(one, other))
                return false;
            if (!are_rows_of_one_shape(one, other)) {
                if (!atoms_are_equal(one, other))
                    return false;
            } else if (object_words(one) > 0 && !were_compared(&watch, one, other, object_words(one))) {
                postpone(&agenda, (Comparison){object_fields(one), object_fields(other), object_words(one)});
            }
        }
        if (agenda.count == 0)
            return true;
        Comparison *next = &agenda.rows[agenda.count - 1];
        one = *next->ones++, other = *next->others++;
        agenda.count -= --next->count == 0;
    }
}

bool have_equal_contents(Value one, Value other) {
    if (is_string(one))
        return is_string(other) && strings_are_equal(one, other);
    return structures_are_equal(one, other);
}

// Hash codes

uint64_t eqv_hash(Value value) {
    if (is_simple_key(value))
        return simple_key_hash(value);
    return is_number(value) ? number_hash(value) : identity_hash(value);
}

// A wide string may have lost its wide characters, and then it must have the same code as a narrow one.
static uint64_t string_hash(Value string) {
    size_t length = string_length(string);
    if (!is_narrow(string)) {
        for (size_t i = 0; i < length; i++)
            if (string_ref(string, i) > LAST_NARROW_CHARACTER)
                return bytes_hash((const uint8_t *)wide_characters(string), length * sizeof(uint32_t));
        string = substring(string, (Range){0, length});
    }
    return bytes_hash(as_string(string)->narrow, length);
}

static uint64_t atom_hash(Value atom) {
    if (is_string(atom))
        return string_hash(atom);
    if (is_bytevector(atom))
        return mix_into_hash(TYPE_BYTEVECTOR, bytes_hash(bytevector_bytes(atom), bytevector_length(atom)));
    if (has_type(atom, TYPE_PATHNAME))
        return mix_into_hash(TYPE_PATHNAME, string_hash(text_of_pathname(atom)));
    return eqv_hash(atom);
}

enum { MOST_PARTS_HASHED = 2000 }; // a structure may be circular, so only its beginning is hashed

static uint64_t structure_hash(Value structure) {
    Value pending[MOST_PARTS_HASHED];
    size_t depth = 0, parts_seen = 1;
    uint64_t hash = 0;
    for (pending[depth++] = structure; depth > 0;) {
        Value value = pending[--depth];
        for (; is_pair(value) && is_simple_key(car(value)) && parts_seen < MOST_PARTS_HASHED; value = cdr(value)) {
            hash = mix_into_hash(hash + TAG_PAIR, car(value));
            parts_seen += 2;
        }
        if (is_simple_key(value)) {
            hash = mix_into_hash(hash, value);
            continue;
        }
        Arguments parts = compared_parts(value);
        hash = mix_into_hash(hash, !parts.items ? atom_hash(value) : is_pair(value) ? TAG_PAIR : ~parts.count);
        if ((parts_seen += parts.count) > MOST_PARTS_HASHED)
            break;
        for (size_t i = parts.count; i > 0; i--)
            pending[depth++] = parts.items[i - 1];
    }
    return hash;
}

uint64_t equal_hash(Value value) { return compared_parts(value).items ? structure_hash(value) : atom_hash(value); }
