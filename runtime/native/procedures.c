// Signatures, the names of procedures, and how the machine's own kinds of value print.

#include "procedures.h"
#include "conditions.h"
#include "evaluator/thunks.h"
#include "image.h"
#include "structures.h"
#include "system_memory.h"
#include "text.h"

// A list of parameters has its signature as its note. The empty list and a lone symbol cannot have one, so an object
// holds the two together. The address of a signature looks like a fixnum, so the collector passes over it.
enum { STAND_IN_DATUM, STAND_IN_SIGNATURE, PARAMETER_LIST_SIGNATURE };

Value make_parameters(Signature *signature) {
    const Value *names = signature->names;
    Value datum = signature->rest ? names[signature->required + signature->optional] : NIL;
    if (signature->optional)
        datum = cons(OPTIONAL, make_list((Arguments){signature->optional, names + signature->required}, datum));
    datum = make_list((Arguments){signature->required, names}, datum);
    if (is_pair(datum)) {
        Value list = make_annotated_pair(TYPE_PARAMETER_LIST, car(datum), cdr(datum), 1);
        pair_fields(list)[PARAMETER_LIST_SIGNATURE] = (Value)(uintptr_t)signature;
        return list;
    }
    Value stand_in = make_filled_object(TYPE_SIGNATURE, 2, datum);
    object_fields(stand_in)[STAND_IN_SIGNATURE] = (Value)(uintptr_t)signature;
    return stand_in;
}

Value parameters_datum(Value parameters) {
    return has_type(parameters, TYPE_SIGNATURE) ? object_fields(parameters)[STAND_IN_DATUM] : parameters;
}

// Signatures that are made at run time are never freed, so those of one shape are shared through a hash table.
typedef struct SharedSignature {
    Signature signature;
    struct SharedSignature *next;
    Value names[];
} SharedSignature;

Signature *shared_signature(Signature shape) {
    enum { BUCKETS = 1024 };
    static SharedSignature *buckets[BUCKETS];
    size_t hash = shape.required, bytes = shape.size * sizeof(Value);
    for (size_t i = 0; i < shape.size; i++)
        hash = 31 * hash + symbol_number(shape.names[i]);
    SharedSignature **bucket = &buckets[hash % BUCKETS];
    for (SharedSignature *each = *bucket; each; each = each->next) {
        Signature *known = &each->signature;
        if (known->required == shape.required && known->optional == shape.optional && known->rest == shape.rest &&
            known->size == shape.size && (!bytes || memcmp(known->names, shape.names, bytes) == 0))
            return known;
    }
    SharedSignature *made = resize_table(NULL, 1, sizeof *made + bytes);
    for (size_t i = 0; i < shape.size; i++)
        made->names[i] = shape.names[i];
    shape.names = made->names;
    made->signature = shape;
    made->next = *bucket;
    *bucket = made;
    return &made->signature;
}

static Signature *signature_of_plain_list(Value parameters) {
    ValueArray names = {0};
    Signature shape = {0};
    uint32_t *group = &shape.required;
    Value rest = parameters, behind = parameters;
    for (size_t steps = 1; is_pair(rest) && (is_symbol(car(rest)) || car(rest) == OPTIONAL); steps++) {
        if (car(rest) == OPTIONAL) {
            group = &shape.optional;
        } else {
            append_value(&names, car(rest));
            ++*group;
        }
        rest = cdr(rest);
        behind = steps % 2 ? behind : cdr(behind);
        if (rest == behind) // the list is circular
            break;
    }
    shape.rest = is_symbol(rest);
    if (shape.rest)
        append_value(&names, rest);
    else if (rest != NIL)
        fail(KIND_OTHER, NIL, "not a list of parameters: %s", brief(parameters));
    shape.size = (uint32_t)names.count;
    shape.names = names.items;
    return shared_signature(shape);
}

Signature *signature_of(Value parameters) {
    if (is_pair_of_type(parameters, TYPE_PARAMETER_LIST))
        return (Signature *)(uintptr_t)pair_fields(parameters)[PARAMETER_LIST_SIGNATURE];
    if (has_type(parameters, TYPE_SIGNATURE))
        return (Signature *)(uintptr_t)object_fields(parameters)[STAND_IN_SIGNATURE];
    return signature_of_plain_list(parameters);
}

const char *procedure_name(Value procedure) {
    if (is_primitive(procedure))
        return as_primitive(procedure)->name;
    if (is_compiled_procedure(procedure))
        return image.labels[label_number(compiled_entry(procedure))].procedure;
    return signature_of(as_compound(procedure)->parameters)->name;
}

static const char *unique_text(Value unique) {
    switch (unique) {
    case NIL:
        return "()";
    case DEFAULT:
        return "#!default";
    case OPTIONAL:
        return "#!optional";
    case EOF_OBJECT:
        return "#!eof";
    case UNASSIGNED:
        return "#!unassigned";
    case UNSET:
        return "*unassigned*";
    case GLOBAL_ENVIRONMENT:
        return "#[environment]";
    case VECTOR_MEMORY_HEART:
        return "broken-heart";
    default:
        return "#!unspecific";
    }
}

// The text of a value that shows another inside it. That one could contain this, so the nesting is limited.
static const char *text_around(const char *kind, Value inner, size_t limit) {
    static int nesting;
    if (nesting >= 20)
        return "...";
    nesting++;
    const char *text = brief_within(inner, limit);
    nesting--;
    return formatted("#[%s %s]", kind, text);
}

const char *machine_value_text(Value value) {
    if (is_unique(value))
        return unique_text(value);
    if (is_label(value))
        return formatted("#[label %s]", image.labels[label_number(value)].name);
    if (is_procedure(value)) {
        // Interpreted and compiled procedures print alike, so that a program's output does not depend on the mode.
        const char *name = procedure_name(value);
        return formatted("#[%s-procedure %s]", is_primitive(value) ? "compiled" : "compound",
                         name ? name : "anonymous");
    }
    Text text = {0};
    switch (object_type(value)) {
    case TYPE_FRAME:
        return "#[environment]";
    case TYPE_SIGNATURE:
        add_written(&text, parameters_datum(value));
        return text_contents(&text);
    case TYPE_THUNK:
        return op_is_thunk(value) ? text_around("thunk", as_thunk(value)->expression, 40) : "#[evaluated-thunk]";
    case TYPE_CONDITION:
        return formatted("#[condition %s]", string_to_utf8(as_condition(value)->message, NULL));
    case TYPE_CONDITION_TYPE:
        return formatted("#[condition-type %s]", symbol_name(as_condition_type(value)->name));
    case TYPE_RESTART:
        return text_around("restart", as_restart(value)->name, 80);
    case TYPE_CAPTURED_STACK:
        return "#[captured-stack]";
    case TYPE_EXTENT:
        return "#[extent]";
    case TYPE_CHAINED_PROMISE:
        return "#[chained-promise]";
    default:
        return "#[object]";
    }
}
