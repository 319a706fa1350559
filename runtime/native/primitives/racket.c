// The primitives of Racket's library that are not just other names for MIT Scheme's.

#include "driver.h"
#include "image.h"
#include "settings.h"
#include "structures.h"

#include <inttypes.h>

// Here every pair can be changed, so what `mcons` makes differs from the others only in how it prints.

ARGUMENT_TYPE("a mutable pair")
bool is_changeable_pair(Value value) { return is_pair(value); }

OPERATION("mcons")
Value op_mutable_cons(Value first, Value rest) { return make_annotated_pair(TYPE_MUTABLE_PAIR, first, rest, 0); }

OPERATION("mpair?")
bool op_is_mutable_pair(Value value) {
    return settings.dialect.has_mutable_lists ? is_pair(value) : is_pair_of_type(value, TYPE_MUTABLE_PAIR);
}

// Boxes and lazy streams are structs of one field.

#define BUILT_IN_STRUCT(name, is_transparent)                                                                          \
    {HEADER(TYPE_RECORD_TYPE, 2, (sizeof(RecordType) - 1) / sizeof(Value)),                                            \
     FALSE,                                                                                                            \
     FALSE,                                                                                                            \
     name,                                                                                                             \
     1,                                                                                                                \
     0,                                                                                                                \
     true,                                                                                                             \
     is_transparent}

const RecordType box_type = BUILT_IN_STRUCT("box", true);
const RecordType lazy_stream_type = BUILT_IN_STRUCT("stream", false);

ARGUMENT_TYPE("a box")
bool is_racket_box(Value value) { return is_record(value) && type_of_record(value) == &box_type; }

ARGUMENT_TYPE("a stream")
bool is_racket_stream(Value value) { return is_record(value) && type_of_record(value) == &lazy_stream_type; }

OPERATION("%racket:box")
Value op_box(Value content) { return make_record(object_value(&box_type), (Arguments){1, &content}); }

OPERATION("%lazy-stream")
Value op_lazy_stream(Value promise) { return make_record(object_value(&lazy_stream_type), (Arguments){1, &promise}); }

OPERATION("%racket:box?")
bool op_is_box(Value value) { return is_racket_box(value); }

OPERATION("%lazy-stream?")
bool op_is_lazy_stream(Value value) { return is_racket_stream(value); }

OPERATION("%racket:unbox %lazy-stream-promise")
Value op_only_field(Value holder) { return as_record(holder)->values[0]; }

OPERATION("%racket:set-box!")
Value op_set_box(Value box, Value content) {
    store(&as_record(box)->values[0], content);
    return UNSPECIFIC;
}

// For rackunit and racket/trace

OPERATION("%error-kind")
Value op_error_kind(Value value) { return is_condition(value) ? intern(kind_name(as_condition(value)->kind)) : FALSE; }

// The place of this call in the program, as Racket writes it. Its columns count from 0.
OPERATION("%place")
Value op_place(void) {
    const Site *site = &image.sites[machine.site];
    return make_string(site->file ? formatted("%s:%" PRIu32 ":%" PRIu32, site->file, site->line, site->column - 1)
                                  : "?");
}

OPERATION("%stack-depth")
Value op_stack_depth(void) { return make_fixnum(machine.top - machine.bottom); }
