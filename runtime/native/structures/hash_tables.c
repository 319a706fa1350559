// Hash tables that keep their entries in the order of insertion.
//
// The index links the entries into chains, by their hash codes. It has the start of each chain, and then the link that
// follows each entry. A link is an entry's position plus one, or else 0.

#include "structures.h"

enum { LEAST_TABLE_CAPACITY = 8, WORDS_IN_AN_ENTRY = sizeof(TableEntry) / sizeof(Value) };

static TableEntry *table_entries(const HashTable *table) { return (TableEntry *)object_fields(table->entries); }
static uint32_t *table_index(const HashTable *table) { return (uint32_t *)object_fields(table->index); }

// With twice as many chains as there is room for entries, few chains have more than one.
static size_t chain_count(const HashTable *table) { return 2 * (size_t)table->capacity; }

// Neighbouring hash codes, such as those of consecutive integers, get neighbouring chains, which is kind to the
// processor's cache. The bits that are too high to choose a chain are scrambled, and move it along.
static inline uint32_t *chain_start(const HashTable *table, Value hash) {
    uint64_t code = (uint64_t)fixnum_value(hash), high_bits = code & -(uint64_t)chain_count(table);
    return &table_index(
        table)[(code + (mix_into_hash(0, mix_into_hash(0, high_bits)) >> 32)) & (chain_count(table) - 1)];
}

static uint32_t *link_after(const HashTable *table, uint32_t link) {
    return &table_index(table)[chain_count(table) + link - 1];
}

static inline Value key_hash(const HashTable *table, Value key) {
    if (is_simple_key(key))
        return FIXNUM(simple_key_hash(key));
    return FIXNUM(table->compares_contents ? equal_hash(key) : eqv_hash(key));
}

// Whether an entry that has a key's hash code is the entry for that key. An entry stays filed under the contents that
// its key had when it was added. If those have been changed since, only the hash code is left to recognise them by.
static bool is_entry_for(const HashTable *table, const TableEntry *entry, Value key) {
    if (!table->compares_contents)
        return is_eqv(entry->key, key);
    return is_equal(entry->key, key) || key_hash(table, entry->key) != entry->hash;
}

// The place in the index that links to a key's entry, or NULL.
static inline uint32_t *find_link(const HashTable *table, Value key, Value hash) {
    if (table->count == 0)
        return NULL;
    for (uint32_t *link = chain_start(table, hash); *link; link = link_after(table, *link)) {
        const TableEntry *entry = &table_entries(table)[*link - 1];
        if (entry->hash == hash && (entry->key == key || is_entry_for(table, entry, key)))
            return link;
    }
    return NULL;
}

// Take the next entry, for which there is room, and link it into its chain. The caller fills in its key and value.
static inline TableEntry *claim_entry(HashTable *table, Value hash) {
    TableEntry *entry = &table_entries(table)[table->used++];
    entry->hash = hash;
    uint32_t *start = chain_start(table, hash);
    *link_after(table, table->used) = *start;
    *start = table->used;
    table->count++;
    return entry;
}

// Give a table new storage, with the entries of `source` that have not been deleted, and room for half as many again.
static void rebuild_table(HashTable *table, HashTable source) {
    size_t capacity = LEAST_TABLE_CAPACITY;
    while (capacity < (size_t)source.count + source.count / 2)
        capacity *= 2;
    Value entries = make_filled_object(TYPE_STORAGE, capacity * WORDS_IN_AN_ENTRY, FIXNUM(0));
    Value index = object_value(allocate_raw(TYPE_STORAGE, 3 * capacity * sizeof(uint32_t)));
    store(&table->entries, entries);
    store(&table->index, index);
    table->count = table->used = 0;
    table->capacity = (uint32_t)capacity;
    memset(table_index(table), 0, chain_count(table) * sizeof(uint32_t));
    for (size_t i = 0; i < source.used; i++) {
        const TableEntry *entry = &table_entries(&source)[i];
        if (entry->key != ABSENT)
            *claim_entry(table, entry->hash) = *entry;
    }
}

Value make_hash_table(bool compares_contents) {
    HashTable *table = NEW(HashTable, TYPE_HASH_TABLE, 2);
    *table = (HashTable){table->header, FALSE, FALSE, 0, 0, 0, compares_contents};
    return object_value(table);
}

Value table_get(Value table, Value key, Value otherwise) {
    const HashTable *self = as_hash_table(table);
    const uint32_t *link = find_link(self, key, key_hash(self, key));
    return link ? table_entries(self)[*link - 1].value : otherwise;
}

void table_put(Value table, Value key, Value value) {
    HashTable *self = as_hash_table(table);
    Value hash = key_hash(self, key);
    const uint32_t *link = find_link(self, key, hash);
    if (!link && self->used == self->capacity)
        rebuild_table(self, *self);
    TableEntry *entry = link ? &table_entries(self)[*link - 1] : claim_entry(self, hash);
    store(&entry->key, key);
    store(&entry->value, value);
}

void table_remove(Value table, Value key) {
    HashTable *self = as_hash_table(table);
    uint32_t *link = find_link(self, key, key_hash(self, key));
    if (!link)
        return;
    table_entries(self)[*link - 1] = (TableEntry){ABSENT, FALSE, FIXNUM(0)};
    *link = *link_after(self, *link);
    self->count--;
}

void clear_table(Value table) {
    HashTable *self = as_hash_table(table);
    *self = (HashTable){self->header, FALSE, FALSE, 0, 0, 0, self->compares_contents};
}

Value copy_table(Value table) {
    Value copy = make_hash_table(as_hash_table(table)->compares_contents);
    rebuild_table(as_hash_table(copy), *as_hash_table(table));
    return copy;
}

static const TableEntry *entry_from(const HashTable *table, size_t position) {
    for (; position < table->used; position++)
        if (table_entries(table)[position].key != ABSENT)
            return &table_entries(table)[position];
    return NULL;
}

const TableEntry *first_entry(Value table) { return entry_from(as_hash_table(table), 0); }

const TableEntry *next_entry(Value table, const TableEntry *entry) {
    return entry_from(as_hash_table(table), (size_t)(entry - table_entries(as_hash_table(table))) + 1);
}
