// Strings, vectors and the other data structures: how each is laid out, and what the rest of the system may do with it.
// The folder structures/ has the parts that are too long to be inline.

#ifndef SCHEMEC_STRUCTURES_H
#define SCHEMEC_STRUCTURES_H

#include "operations.h"

// Strings
//
// A narrow string has a byte for each character, which is enough for the first 256 code points. A wide one has four, in
// an object of their own, so that `string-set!` can widen a string without moving it. Either kind is indexed directly.

typedef struct {
    Header header;
    Value wide; // the code points, or #f if the string is narrow
    size_t length;
    uint8_t narrow[];
} String;

enum { LAST_NARROW_CHARACTER = 0xFF };

ARGUMENT_TYPE("a string")
static inline bool is_string(Value value) { return has_type(value, TYPE_STRING); }
static inline String *as_string(Value string) { return object_of(string); }
static inline size_t string_length(Value string) { return as_string(string)->length; }
static inline bool is_narrow(Value string) { return as_string(string)->wide == FALSE; }
static inline uint32_t *wide_characters(Value string) { return (uint32_t *)object_fields(as_string(string)->wide); }

static inline uint32_t string_ref(Value string, size_t index) {
    return LIKELY(is_narrow(string)) ? as_string(string)->narrow[index] : wide_characters(string)[index];
}

COLD void widen_string(Value string);

static inline void string_set(Value string, size_t index, uint32_t code_point) {
    if (UNLIKELY(code_point > LAST_NARROW_CHARACTER) && is_narrow(string))
        widen_string(string);
    if (LIKELY(is_narrow(string)))
        as_string(string)->narrow[index] = (uint8_t)code_point;
    else
        wide_characters(string)[index] = code_point;
}

// A new narrow string, whose characters are not filled in.
static inline Value allocate_string(size_t length) {
    String *string = allocate_object(TYPE_STRING, 1, (sizeof(String) - 1 + length) / sizeof(Value));
    string->wide = FALSE;
    string->length = length;
    return object_value(string);
}

// A new string with some of the characters of another.
Value substring(Value string, Range part);

// Copy some of the characters of one string to another, from the index `at` on. They may be the same string.
void copy_characters(Value target, size_t at, Value source, Range part);

int compare_strings(Value one, Value other); // negative, zero or positive

static inline bool strings_are_equal(Value one, Value other) {
    return string_length(one) == string_length(other) && compare_strings(one, other) == 0;
}

// UTF-8. A byte that cannot be decoded stands for a code point from U+DC80 to U+DCFF, and is encoded as itself again.

Value string_from_utf8(const char *bytes, size_t length);
static inline Value make_string(const char *text) { return string_from_utf8(text, strlen(text)); }

// A string's text in scratch memory, with a zero byte after it. `length` receives its size, unless that is NULL.
const char *string_to_utf8(Value string, size_t *length);

// A symbol's name as a new string, and the symbol that has a string for its name.
static inline Value symbol_to_string(Value symbol) {
    return string_from_utf8(symbol_name(symbol), symbol_length(symbol));
}
Value string_to_symbol(Value string);

// The text that `display` prints for each of some values, joined into one string.
Value displayed_together(Arguments parts);

// Vectors and bytevectors

ARGUMENT_TYPE("a vector")
static inline bool is_vector(Value value) { return has_type(value, TYPE_VECTOR); }
static inline size_t vector_length(Value vector) { return object_words(vector); }
static inline Value *vector_items(Value vector) { return object_fields(vector); }
static inline Value make_vector(size_t length, Value fill) { return make_filled_object(TYPE_VECTOR, length, fill); }

// A new vector, whose elements are not filled in.
static inline Value allocate_vector(size_t length) {
    return object_value(allocate_object(TYPE_VECTOR, ALL_TRACED, length));
}

typedef struct {
    Header header;
    size_t length;
    uint8_t bytes[];
} Bytevector;

ARGUMENT_TYPE("a bytevector")
static inline bool is_bytevector(Value value) { return has_type(value, TYPE_BYTEVECTOR); }
static inline size_t bytevector_length(Value bytevector) { return ((Bytevector *)object_of(bytevector))->length; }
static inline uint8_t *bytevector_bytes(Value bytevector) { return ((Bytevector *)object_of(bytevector))->bytes; }

// A new bytevector with a copy of some bytes. If `bytes` is NULL, it is not filled in.
Value make_bytevector(const uint8_t *bytes, size_t length);

// Records, and Racket's structs

typedef struct {
    _Alignas(16) Header header;
    Value fields; // a vector of the names of all the fields, as symbols. It is #f in the built-in structs
    Value parent; // the struct type that this one extends, or #f
    const char *name;
    size_t size, inherited; // the number of fields, and how many of them are the parent's, which come first
    bool is_struct, is_transparent;
} RecordType;

extern const RecordType box_type, lazy_stream_type; // the built-in structs, which are not in the heap

typedef struct {
    Header header;
    Value type;
    Value values[];
} Record;

ARGUMENT_TYPE("a record type")
static inline bool is_record_type(Value value) { return has_type(value, TYPE_RECORD_TYPE); }
static inline const RecordType *as_record_type(Value type) { return object_of(type); }

static inline bool is_record(Value value) { return has_type(value, TYPE_RECORD); }
static inline Record *as_record(Value record) { return object_of(record); }
static inline const RecordType *type_of_record(Value record) { return as_record_type(as_record(record)->type); }
static inline size_t record_size(Value record) { return object_words(record) - 1; }

// Whether a value is a struct whose fields the printer shows and `equal?` compares.
static inline bool is_transparent(Value value) { return is_record(value) && type_of_record(value)->is_transparent; }

// A new record. There is a value for each of the type's fields.
static inline Value make_record(Value type, Arguments values) {
    Record *record = allocate_object(TYPE_RECORD, ALL_TRACED, 1 + values.count);
    record->type = type;
    for (size_t i = 0; i < values.count; i++)
        record->values[i] = values.items[i];
    return object_value(record);
}

// Promises
//
// A promise is as small as a pair, because two flags in its header say what its content is.

typedef struct {
    Header header;
    Value content; // its thunk, unless one of the flags is set
} Promise;

enum {
    FORCED_FLAG = 1 << 25, // the content is the promise's value
    SHARED_FLAG = 1 << 26, // the content is a hidden promise, which holds the state of a whole chain of `delay-force`
};

ARGUMENT_TYPE("a promise")
static inline bool is_promise(Value value) { return has_type(value, TYPE_PROMISE); }

static inline Promise *promise_state(Value promise) {
    Promise *own = object_of(promise);
    return UNLIKELY(own->header & SHARED_FLAG) ? object_of(own->content) : own;
}

static inline bool is_forced(Value promise) { return promise_state(promise)->header & FORCED_FLAG; }
static inline Value promise_content(Value promise) { return promise_state(promise)->content; }

static inline Value make_promise(bool has_value, Value content) {
    Promise *promise = NEW(Promise, TYPE_PROMISE, 1);
    *promise = (Promise){promise->header | (has_value ? FORCED_FLAG : 0), content};
    return object_value(promise);
}

ARGUMENT_TYPE("a stream that is not empty")
static inline bool is_stream_pair(Value value) { return is_pair(value) && is_promise(cdr(value)); }

// Lists

ARGUMENT_TYPE("a list of pairs")
bool is_association_list(Value value);

// Whether a value is a list, and every element of it passes a test.
static inline bool is_list_of(Value value, bool (*accepts)(Value)) {
    CycleCheck check = {0};
    while (is_pair(value) && accepts(car(value)) && !has_come_round(&check, value))
        value = cdr(value);
    return value == NIL;
}

// A list that is built from front to back, within one operation. It starts as {0}.
typedef struct {
    Value first, last;
} ListBuilder;

// The list so far, with `tail` as its last cdr.
static inline Value finish_list(ListBuilder *list, Value tail) {
    *(list->last ? &pair_fields(list->last)[1] : &list->first) = tail;
    return list->first;
}

static inline void add_element(ListBuilder *list, Value element) {
    Value pair = list1(element);
    finish_list(list, pair);
    list->last = pair;
}

// Equivalence. Each hash code is the same for two values that the test above it cannot tell apart.

bool are_same_number(Value one, Value other);

// Whether a value is `eqv?` to nothing but the very same word. A number that is an object is not, and nor is a NaN.
static inline bool has_one_form(Value value) { return !(value & TAG_FLONUM); }

static inline bool is_eqv(Value one, Value other) {
    return one == other || (!has_one_form(one) && !has_one_form(other) && are_same_number(one, other));
}

uint64_t eqv_hash(Value value);

// Two words that differ can be `equal?` only if both are pointers, or both could be numbers other than fixnums.
static inline bool could_be_equal(Value one, Value other) { return one & other & (TAG_PAIR | TAG_FLONUM); }

bool have_equal_contents(Value one, Value other);

// Most lists that differ do so within their first few elements, and this sees that without a call.
static inline bool is_equal(Value one, Value other) {
    for (int glanced = 0; glanced < 4 && is_pair(one) && is_pair(other); glanced++) {
        if (car(one) != car(other))
            return could_be_equal(car(one), car(other)) && have_equal_contents(one, other);
        one = cdr(one), other = cdr(other);
    }
    return one == other || (could_be_equal(one, other) && have_equal_contents(one, other));
}

uint64_t equal_hash(Value value);

// A fixnum, a symbol, a character or the like: to both tests it is the same as nothing but the very same word.
static inline bool is_simple_key(Value value) { return !could_be_equal(value, value); }

static inline uint64_t simple_key_hash(Value key) {
    return is_fixnum(key) ? (uint64_t)fixnum_value(key) : mix_into_hash(0, key);
}

// The first field of a pathname is its whole text, as a string.
static inline Value text_of_pathname(Value pathname) { return object_fields(pathname)[0]; }

// Hash tables
//
// The entries lie in the order in which they were added, so that a program's output never varies. A separate index,
// which is searched by hash code, holds their positions. To visit them all:
//
//     for (const TableEntry *entry = first_entry(table); entry; entry = next_entry(table, entry))

typedef struct {
    Value key, value; // the key of a deleted entry is ABSENT
    Value hash;       // the key's hash code, as a fixnum
} TableEntry;

typedef struct {
    Header header;
    Value entries, index;   // both are #f until the first entry is added
    uint32_t count;         // of the entries that have not been deleted
    uint32_t used;          // of all the entries
    uint32_t capacity;      // a power of two, or 0
    bool compares_contents; // whether keys are compared by `equal?`, and not by `eqv?`
} HashTable;

ARGUMENT_TYPE("a hash table")
static inline bool is_hash_table(Value value) { return has_type(value, TYPE_HASH_TABLE); }
static inline HashTable *as_hash_table(Value table) { return object_of(table); }

Value make_hash_table(bool compares_contents);
Value table_get(Value table, Value key, Value otherwise);
void table_put(Value table, Value key, Value value);
void table_remove(Value table, Value key);
void clear_table(Value table);
Value copy_table(Value table);

// Each of these is NULL if there is no such entry.
const TableEntry *first_entry(Value table);
const TableEntry *next_entry(Value table, const TableEntry *entry);

// Syntactic closures. An object of TYPE_RENAMED holds just its symbol.

static inline bool is_renamed(Value value) { return has_type(value, TYPE_RENAMED); }
static inline Value renamed_symbol(Value renamed) { return object_fields(renamed)[0]; }

#endif
