// Values: the typed pointers of section 5.3.1.
//
// A value is one 64-bit word. Its lowest bits are a tag, which says what the others mean:
//
//      63                                  8 7      0
//     +-------------------------------------+---------+
//     | a signed integer of 61 bits               000 |  a fixnum. Larger integers are objects
//     | the bits of a double, rotated              10 |  a flonum. The few that do not fit are objects
//     | an address                                001 |  a pair
//     | an address                                101 |  a compiled procedure
//     | an address                                011 |  any other object
//     | site (32)       | number (24)       | 00000100|  a label, and the site that it remembers or 0
//     | a position in the table of symbols  | 00001100|  a symbol
//     | a code point                        | 00010100|  a character
//     | which one                           | 00011100|  #f, #t, (), and the other unique values
//     +-------------------------------------+---------+
//
// So the odd words are the pointers. What they point to starts at a multiple of 16 bytes, and has one of three shapes:
//
//     a pair           an annotated pair                    an object
//     +-----+-----+    +--------+-----+-----+-------+       +--------+---------------+-----------+
//     | car | cdr |    | header | car | cdr | notes |       | header | traced values | raw words |
//     +-----+-----+    +--------+-----+-----+-------+       +--------+---------------+-----------+
//     ^                         ^                           ^
//
// A compiled procedure has the shape of a pair: its entry and its environment. An annotated pair is a pair to Scheme,
// but knows something more, such as where in the program it was written. Its pointer goes past the header, so `car`
// and `cdr` need not tell the two apart. A header has a tag that no value has:
//
//     | words after the header (32) | flags (8) | how many are traced (8) | type (8) | 00000111 |
//
// That is all that the collector knows about an object. A new type needs only a name in `Type`.

#ifndef SCHEMEC_VALUE_H
#define SCHEMEC_VALUE_H

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE // for POSIX, so every file includes one of our headers before any of the system's
#endif

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t Value;
typedef uint64_t Header;

_Static_assert(sizeof(void *) == sizeof(Value), "the run-time system needs 64-bit pointers");

#ifdef __GNUC__
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COLD __attribute__((cold, noinline))
#define PRINTF_LIKE(position) __attribute__((format(printf, position, position + 1)))
#else
#define LIKELY(condition) (condition)
#define UNLIKELY(condition) (condition)
#define COLD
#define PRINTF_LIKE(position)
#endif

// These two mark the functions from which the table of operations is generated: see operations.h.
#define OPERATION(names)
#define ARGUMENT_TYPE(description)

enum {
    TAG_MASK = 7,
    TAG_FIXNUM = 0,
    TAG_PAIR = 1,
    TAG_FLONUM = 2, // in the lowest two bits only
    TAG_OBJECT = 3,
    TAG_PROCEDURE = 5,
    TAG_HEADER = 7,
    TAG_LABEL = 0x04,
    TAG_SYMBOL = 0x0C,
    TAG_CHAR = 0x14,
    TAG_UNIQUE = 0x1C,
    PAST_HEADER = 8, // the bit that is set in a pointer to an annotated pair
};

// Unique values

#define UNIQUE(number) ((Value)(number) << 8 | TAG_UNIQUE)
#define FALSE UNIQUE(0)
#define TRUE UNIQUE(1)
#define NIL UNIQUE(2)
#define UNSPECIFIC UNIQUE(3)
#define DEFAULT UNIQUE(4)  // what an #!optional parameter holds when no argument was given
#define OPTIONAL UNIQUE(5) // #!optional itself
#define EOF_OBJECT UNIQUE(6)
#define UNASSIGNED UNIQUE(7)           // in a variable that has no value yet
#define GLOBAL_ENVIRONMENT UNIQUE(12)  // the value of user-initial-environment
#define VECTOR_MEMORY_HEART UNIQUE(13) // the value of (op broken-heart)
// No program can get hold of the rest.
#define UNBOUND UNIQUE(8)       // in the cell of a global variable that has not been defined
#define UNSET UNIQUE(9)         // in a register that nothing has set
#define ABSENT UNIQUE(10)       // Python's None: an optional argument that was not given, or no result
#define BROKEN_HEART UNIQUE(11) // in the first word of something that the collector has moved

static inline Value make_boolean(bool truth) { return truth ? TRUE : FALSE; }
static inline bool is_unique(Value value) { return (uint8_t)value == TAG_UNIQUE; }
static inline bool is_pointer(Value value) { return value & 1; }

ARGUMENT_TYPE("a boolean")
static inline bool is_boolean(Value value) { return value == TRUE || value == FALSE; }

// Fixnums

#define FIXNUM_MAX (INT64_MAX >> 3)
#define FIXNUM_MIN (-FIXNUM_MAX - 1)
#define FIXNUM(number) ((Value)(int64_t)(number) << 3)

static inline bool is_fixnum(Value value) { return (value & TAG_MASK) == TAG_FIXNUM; }
static inline bool fits_fixnum(int64_t number) { return FIXNUM_MIN <= number && number <= FIXNUM_MAX; }
static inline Value make_fixnum(int64_t number) { return FIXNUM(number); }
static inline int64_t fixnum_value(Value fixnum) { return (int64_t)fixnum >> 3; }

// Characters, symbols and labels

#define CHARACTER(code_point) ((Value)(code_point) << 8 | TAG_CHAR)
#define SYMBOL(number) ((Value)(number) << 8 | TAG_SYMBOL)
#define LABEL(number) ((Value)(number) << 8 | TAG_LABEL)

typedef uint32_t SiteNumber; // a position in the image's sites. Site 0 is nowhere

ARGUMENT_TYPE("a character")
static inline bool is_char(Value value) { return (uint8_t)value == TAG_CHAR; }
static inline Value make_char(uint32_t code_point) { return CHARACTER(code_point); }
static inline uint32_t char_value(Value character) { return (uint32_t)(character >> 8); }

ARGUMENT_TYPE("a symbol")
static inline bool is_symbol(Value value) { return (uint8_t)value == TAG_SYMBOL; }
static inline size_t symbol_number(Value symbol) { return symbol >> 8; }

ARGUMENT_TYPE("a label")
static inline bool is_label(Value value) { return (uint8_t)value == TAG_LABEL; }
static inline uint32_t label_number(Value label) { return (uint32_t)label >> 8; }
static inline SiteNumber label_site(Value label) { return (SiteNumber)(label >> 32); }
static inline Value label_at(Value label, SiteNumber site) { return (uint32_t)label | (Value)site << 32; }

// Objects

typedef enum {
    // Numbers
    TYPE_FLONUM,
    TYPE_BIGNUM,
    TYPE_RATIO,
    TYPE_COMPLEX,
    // Data
    TYPE_STRING,
    TYPE_VECTOR,
    TYPE_BYTEVECTOR,
    TYPE_RECORD,
    TYPE_RECORD_TYPE,
    TYPE_HASH_TABLE,
    TYPE_PROMISE,
    TYPE_CHAINED_PROMISE,
    TYPE_VALUES,
    TYPE_PORT,
    TYPE_PATHNAME,
    TYPE_RANDOM_STATE,
    TYPE_RENAMED,
    TYPE_SYNTACTIC_ENVIRONMENT,
    TYPE_SYNTACTIC_CAPTURE,
    // Control
    TYPE_PRIMITIVE,
    TYPE_COMPOUND_PROCEDURE,
    TYPE_FRAME,
    TYPE_SIGNATURE,
    TYPE_THUNK,
    TYPE_CONDITION,
    TYPE_CONDITION_TYPE,
    TYPE_RESTART,
    TYPE_CAPTURED_STACK,
    TYPE_EXTENT,
    // Annotated pairs
    TYPE_MUTABLE_PAIR,
    TYPE_PARAMETER_LIST,
    TYPE_SYNTAX,
    TYPE_CALL_SYNTAX,
    TYPE_VIEW,
    // A part of another object, which no program sees
    TYPE_STORAGE,
} Type;

enum { ALL_TRACED = 255 }; // in place of the number of traced words

#define HEADER(type, traced, words) ((Header)(words) << 32 | (Header)(traced) << 16 | (Header)(type) << 8 | TAG_HEADER)

static inline Type header_type(Header header) { return (Type)(uint8_t)(header >> 8); }
static inline size_t header_words(Header header) { return header >> 32; }

static inline bool is_object(Value value) { return (value & TAG_MASK) == TAG_OBJECT; }
static inline Value object_value(const void *object) { return (Value)(uintptr_t)object + TAG_OBJECT; }

// The address of an object. Convert it to a pointer to a struct whose first member is the `Header`.
static inline void *object_of(Value object) { return (void *)(uintptr_t)(object - TAG_OBJECT); }
static inline Type object_type(Value object) { return header_type(*(Header *)object_of(object)); }
static inline bool has_type(Value value, Type type) { return is_object(value) && object_type(value) == type; }

// The words after the header, and how many there are.
static inline Value *object_fields(Value object) { return (Value *)object_of(object) + 1; }
static inline size_t object_words(Value object) { return header_words(*(Header *)object_of(object)); }

// Pairs

ARGUMENT_TYPE("a pair")
static inline bool is_pair(Value value) { return (value & TAG_MASK) == TAG_PAIR; }

// The car, the cdr, and then any notes.
static inline Value *pair_fields(Value pair) { return (Value *)(uintptr_t)(pair - TAG_PAIR); }
static inline Value car(Value pair) { return pair_fields(pair)[0]; }
static inline Value cdr(Value pair) { return pair_fields(pair)[1]; }

static inline bool is_annotated_pair(Value value) { return (value & 15) == (PAST_HEADER | TAG_PAIR); }
static inline bool is_pair_of_type(Value value, Type type) {
    return is_annotated_pair(value) && header_type(pair_fields(value)[-1]) == type;
}

// Flonums
//
// A double has no bits to spare for a tag, but the top bits of its exponent are nearly always the same. Adding
// FLONUM_OFFSET and rotating brings two of them to where the tag goes, and they read 10 for zero, the infinities, NaN,
// and every magnitude from 6e-39 to 6e38. Any other double is kept in an object. This is called self-tagging.

#define FLONUM_OFFSET ((uint64_t)1 << 59 | (uint64_t)TAG_FLONUM << 60)

Value box_flonum(double number);

static inline bool is_immediate_flonum(Value value) { return (value & 3) == TAG_FLONUM; }
static inline bool is_flonum(Value value) { return is_immediate_flonum(value) || has_type(value, TYPE_FLONUM); }

// The word for a double. It is a value only if `is_immediate_flonum` says so.
static inline Value rotated_flonum(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    bits += FLONUM_OFFSET;
    return bits << 4 | bits >> 60;
}

static inline Value make_flonum(double number) {
    Value value = rotated_flonum(number);
    return LIKELY(is_immediate_flonum(value)) ? value : box_flonum(number);
}

static inline double flonum_value(Value flonum) {
    bool is_immediate = is_immediate_flonum(flonum);
    uint64_t bits = LIKELY(is_immediate) ? (flonum >> 4 | flonum << 60) - FLONUM_OFFSET : object_fields(flonum)[0];
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

// Any number of values in a row, such as the rest arguments of an operation.
typedef struct {
    size_t count;
    const Value *items;
} Arguments;

#endif
