// Loading the image: making its symbols, constants and global variables.
//
// Constants may share parts and have cycles. So each is first made without its contents, and then all are filled in.

#include "image.h"
#include "frames.h"
#include "numbers.h"
#include "settings.h"
#include "structures.h"
#include "text.h"

static Value *loaded_data; // ABSENT for each that has not been made yet

static Value make_datum(const Datum *datum);

static Value loaded_value(Value operand) {
    if ((uint8_t)operand != TAG_DATUM)
        return operand;
    size_t number = operand >> 8;
    if (loaded_data[number] == ABSENT)
        loaded_data[number] = make_datum(&image.data[number]);
    return loaded_data[number];
}

static Value datum_part(const Datum *datum, size_t index) { return loaded_value(operand_at(datum->parts, index)); }
static SiteNumber datum_site(const Datum *datum) { return (SiteNumber)fixnum_value(datum_part(datum, 2)); }

void fail_unavailable(const char *name) {
    prefer_fast_engine();
    Value error = make_error(SCHEME_ERROR, KIND_OTHER, NIL,
                             "%s needs schemec while the program runs, so an executable does not have it", name);
    add_hint(error, "the engines fast and step can run it");
    fail_with(error);
}

static Value unavailable_code(const Primitive *self, size_t count, const Value *arguments) {
    (void)count, (void)arguments;
    fail_unavailable(self->name);
}

static Value make_loaded_flonum(const char *bytes) {
    uint64_t bits = 0;
    for (size_t i = 0; i < sizeof bits; i++)
        bits = bits << 8 | (uint8_t)bytes[i];
    double number;
    memcpy(&number, &bits, sizeof number);
    return make_flonum(number);
}

static Value make_loaded_error(const Datum *datum) {
    Value error = make_error((ErrorClass)fixnum_value(datum_part(datum, 0)),
                             (ErrorKind)fixnum_value(datum_part(datum, 1)), NIL, "%s", datum->text);
    as_condition(error)->site = datum_site(datum);
    for (size_t i = 3; i < datum->parts.count; i++)
        add_hint(error, "%s", string_to_utf8(datum_part(datum, i), NULL));
    return error;
}

static Value make_loaded_frame(const Datum *datum) {
    Signature *signature = signature_of(datum_part(datum, 0));
    Value enclosing = datum_part(datum, 1), frame = make_filled_object(TYPE_FRAME, 2 + signature->size, enclosing);
    as_frame(frame)->scope = (Value)(uintptr_t)inner_scope(signature, enclosing);
    return frame;
}

Value op_make_closure(Value entry, Arguments values);

static Value make_loaded_closure(size_t count) {
    return op_make_closure(FALSE, (Arguments){count, vector_items(make_vector(count, FALSE))});
}

static void fill_datum(const Datum *datum, Value value);

// The arguments are atoms or lists of atoms, and a list must have its contents before the primitive sees it.
static Value make_loaded_result(const Datum *datum) {
    ValueArray arguments = {0};
    for (size_t i = 1; i < datum->parts.count; i++) {
        append_value(&arguments, datum_part(datum, i));
        for (Value rest = operand_at(datum->parts, i); is_pair(loaded_value(rest));) {
            const Datum *pair = &image.data[rest >> 8];
            fill_datum(pair, loaded_value(rest));
            rest = operand_at(pair->parts, 1);
        }
    }
    return call_primitive(datum_part(datum, 0), arguments.count, arguments.items);
}

static Value make_datum(const Datum *datum) {
    switch (datum->kind) {
    case DATUM_PAIR:
        return cons(FALSE, FALSE);
    case DATUM_MUTABLE_PAIR:
        return make_annotated_pair(TYPE_MUTABLE_PAIR, FALSE, FALSE, 0);
    case DATUM_SYNTAX:
        return make_syntax(FALSE, FALSE, datum_site(datum));
    case DATUM_CALL:
        return make_call_syntax(FALSE, FALSE, datum_site(datum));
    case DATUM_DERIVED_FORM:
        return make_derived_syntax(FALSE, FALSE, datum_site(datum));
    case DATUM_BODY:
        return make_body_syntax(FALSE, FALSE, datum_site(datum), datum_part(datum, 3));
    case DATUM_VECTOR:
        return make_vector(datum->parts.count, FALSE);
    case DATUM_RECORD:
        return make_filled_object(TYPE_RECORD, datum->parts.count, FALSE);
    case DATUM_FORCED_PROMISE:
    case DATUM_PROMISE:
        return make_promise(datum->kind == DATUM_FORCED_PROMISE, FALSE);
    case DATUM_PROCEDURE:
        return compiled_procedure_in(allocate_words(2), FALSE, FALSE);
    case DATUM_CLOSURE:
        return make_loaded_closure(datum->parts.count - 1);
    case DATUM_FRAME:
        return make_loaded_frame(datum);
    case DATUM_HASH_TABLE:
        return call_primitive(datum_part(datum, 0), 0, NULL);
    case DATUM_RESULT:
        return make_loaded_result(datum);
    case DATUM_ERROR:
        return make_loaded_error(datum);
    case DATUM_UNAVAILABLE:
        return make_primitive(datum_part(datum, 0), unavailable_code, 0, ANY_NUMBER, FALSE);
    case DATUM_STRING:
        return string_from_utf8(datum->text, datum->number);
    case DATUM_BYTEVECTOR:
        return make_bytevector((const uint8_t *)datum->text, datum->number);
    case DATUM_NUMBER:
        return parse_number(datum->text, datum->number, 16);
    case DATUM_FLONUM:
        return make_loaded_flonum(datum->text);
    case DATUM_PARAMETERS:
        return make_parameters(&image.signatures[datum->number]);
    case DATUM_GLOBAL_FRAME:
        return global_frame((Globals)datum->number);
    case DATUM_PRIMITIVE:
        break;
    }
    return object_value(datum->primitive);
}

static void fill_fields(Value *fields, const Datum *datum, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        store(&fields[i], datum_part(datum, i));
}

static void fill_datum(const Datum *datum, Value value) {
    if (datum->kind <= DATUM_BODY)
        fill_fields(pair_fields(value), datum, 0, 2);
    else if (datum->kind <= DATUM_PROMISE)
        fill_fields(object_fields(value), datum, 0, datum->parts.count);
    else if (datum->kind <= DATUM_CLOSURE)
        fill_fields(procedure_fields(value), datum, 0, datum->parts.count);
    else if (datum->kind == DATUM_FRAME)
        fill_fields(object_fields(value), datum, 2, datum->parts.count);
}

// This comes last, since the hash code of a key depends on its contents.
static void fill_hash_table(const Datum *datum, Value table) {
    for (size_t i = 2; i < datum->parts.count; i += 2)
        call_primitive(datum_part(datum, 1), 3, (Value[]){table, datum_part(datum, i), datum_part(datum, i + 1)});
}

void load_image(void) {
    for (const SymbolName *each = image.symbols; each < image.symbols + image.symbol_count; each++)
        (each->is_interned ? intern_bytes : make_uninterned_symbol)(each->name, each->length);

    loaded_data = scratch(image.data_count * sizeof(Value));
    for (size_t i = 0; i < image.data_count; i++)
        loaded_data[i] = ABSENT;
    for (size_t i = 0; i < image.data_count; i++)
        fill_datum(&image.data[i], loaded_value(DATUM(i)));
    for (size_t i = 0; i < image.data_count; i++)
        if (image.data[i].kind == DATUM_HASH_TABLE)
            fill_hash_table(&image.data[i], loaded_data[i]);

    for (size_t i = 0; i < image.constant_count; i++)
        image.constants[i] = loaded_data[image.constant_data[i]];
    add_roots(image.constants, image.constant_count);
    for (size_t i = 0; i < image.global_count; i++) {
        const GlobalEntry *entry = &image.global_entries[i];
        image.globals[i] = loaded_value(entry->value);
        place_global((Globals)entry->frame, entry->name, &image.globals[i]);
    }
    add_roots(image.globals, image.global_count);
}

void print_constant(Value operand) {
    if (operand == FALSE)
        return;
    size_t length;
    const char *text = string_to_utf8(constant_value(operand), &length);
    console_write(text, length);
}

void preset_registers(const Form *form) {
    for (size_t i = 0; i < form->presets.count; i += 2)
        machine.registers[operand_at(form->presets, i)] = constant_value(operand_at(form->presets, i + 1));
    print_constant(form->printed);
}
