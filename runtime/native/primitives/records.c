// The procedures that `define-record-type` and `struct` define. Each is a primitive that is made at run time. Its data
// is the record type, or a pair of the type and the positions of fields.

#include "records.h"
#include "text.h"

ARGUMENT_TYPE("a struct type")
bool is_struct_type(Value value) { return is_record_type(value) && as_record_type(value)->is_struct; }

// Types

static RecordType *new_record_type(Value name, Value own_fields, Value parent) {
    size_t inherited = parent == FALSE ? 0 : as_record_type(parent)->size, size = inherited + count_pairs(own_fields);
    Value fields = allocate_vector(size);
    for (size_t i = 0; i < inherited; i++)
        vector_items(fields)[i] = vector_items(as_record_type(parent)->fields)[i];
    for (size_t i = inherited; i < size; i++, own_fields = cdr(own_fields))
        vector_items(fields)[i] = is_symbol(car(own_fields)) ? car(own_fields) : intern(brief(car(own_fields)));
    RecordType *type = NEW(RecordType, TYPE_RECORD_TYPE, 2);
    *type = (RecordType){type->header, fields, parent, symbol_name(name), size, inherited, false, false};
    return type;
}

OPERATION("%record-type")
Value op_make_record_type(Value name, Value fields) { return object_value(new_record_type(name, fields, FALSE)); }

void fail_not_an_instance(const char *name, Value type, Value argument) {
    const RecordType *expected = as_record_type(type);
    const char *description = formatted("a %s of type %s", expected->is_struct ? "struct" : "record", expected->name);
    fail_wrong_family(name, 1, description, NO_FAMILY, argument);
}

// The fields of the record that is a procedure's first argument.
static inline Value *checked_fields(const Primitive *procedure, Value type, Value argument) {
    if (UNLIKELY(!is_instance_of(argument, type)))
        fail_not_an_instance(procedure->name, type, argument);
    return as_record(argument)->values;
}

// Constructors

static Value construct_in_order(const Primitive *self, size_t count, const Value *arguments) {
    return make_record(self->data, (Arguments){count, arguments});
}

// As in MIT Scheme, the fields that have no argument start as #f.
static Value construct_by_position(const Primitive *self, size_t count, const Value *arguments) {
    Value type = car(self->data), positions = cdr(self->data);
    Value record = make_filled_object(TYPE_RECORD, 1 + as_record_type(type)->size, FALSE);
    as_record(record)->type = type;
    for (size_t i = 0; i < count; i++, positions = cdr(positions))
        as_record(record)->values[fixnum_value(car(positions))] = arguments[i];
    return record;
}

OPERATION("%record-constructor")
Value op_record_constructor(Value type, Value name, Arguments positions) {
    size_t size = as_record_type(type)->size;
    bool is_in_order = positions.count == size;
    for (size_t i = 0; i < positions.count; i++)
        is_in_order &= checked_index("%record-constructor", 3 + i, positions.items[i], size, type) == i;
    int count = (int)positions.count;
    return is_in_order
               ? make_primitive(name, construct_in_order, count, count, type)
               : make_primitive(name, construct_by_position, count, count, cons(type, make_list(positions, NIL)));
}

// The other procedures

static Value test_record(const Primitive *self, size_t count, const Value *arguments) {
    (void)count;
    return make_boolean(is_instance_of(arguments[0], self->data));
}

static Value access_field(const Primitive *self, size_t count, const Value *arguments) {
    (void)count;
    return checked_fields(self, car(self->data), arguments[0])[fixnum_value(cdr(self->data))];
}

static Value modify_field(const Primitive *self, size_t count, const Value *arguments) {
    (void)count;
    store(&checked_fields(self, car(self->data), arguments[0])[fixnum_value(cdr(self->data))], arguments[1]);
    return UNSPECIFIC;
}

static Value copy_record(const Primitive *self, size_t count, const Value *arguments) {
    (void)count;
    const Value *fields = checked_fields(self, self->data, arguments[0]);
    return make_record(self->data, (Arguments){as_record_type(self->data)->size, fields});
}

// A type, and where among all its fields one of its own is.
static Value type_and_field(const char *name, Value type, Value position) {
    const RecordType *record_type = as_record_type(type);
    size_t own = checked_index(name, 3, position, record_type->size - record_type->inherited, type);
    return cons(type, FIXNUM(record_type->inherited + own));
}

OPERATION("%record-predicate")
Value op_record_predicate(Value type, Value name) { return make_primitive(name, test_record, 1, 1, type); }

OPERATION("%record-accessor")
Value op_record_accessor(Value type, Value name, Value position) {
    return make_primitive(name, access_field, 1, 1, type_and_field("%record-accessor", type, position));
}

OPERATION("%record-modifier")
Value op_record_modifier(Value type, Value name, Value position) {
    return make_primitive(name, modify_field, 2, 2, type_and_field("%record-modifier", type, position));
}

OPERATION("%record-copier")
Value op_record_copier(Value type, Value name) { return make_primitive(name, copy_record, 1, 1, type); }

// Racket's structs. There a type is named by its constructor.

static bool is_struct_constructor(Value value) {
    return is_primitive(value) && as_primitive(value)->code == construct_in_order &&
           is_struct_type(as_primitive(value)->data);
}

// `parent` is the constructor of the struct that the new one extends, or #f.
OPERATION("%struct-type")
Value op_make_struct_type(Value name, Value fields, Value transparent, Value parent) {
    if (parent != FALSE && !is_struct_constructor(parent))
        fail(KIND_TYPE, type_error_arguments("struct", 2, parent),
             "struct: %s can extend only another struct, and %s is not one", symbol_name(name), brief(parent));
    RecordType *type = new_record_type(name, fields, parent == FALSE ? FALSE : as_primitive(parent)->data);
    type->is_struct = true;
    type->is_transparent = transparent == TRUE && (parent == FALSE || as_record_type(type->parent)->is_transparent);
    return object_value(type);
}

OPERATION("%struct-constructor")
Value op_struct_constructor(Value type, Value name) {
    int size = (int)as_record_type(type)->size;
    return make_primitive(name, construct_in_order, size, size, type);
}
