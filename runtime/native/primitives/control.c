// The dynamic state behind `dynamic-wind`, exception handlers and parameters. The prelude's control.scm uses it.
//
// All three live in one immutable extent. A continuation therefore restores them by remembering a single value, and
// only the thunks of `dynamic-wind` need to be run on the way.

#include "conditions.h"
#include "extents.h"
#include "image.h"
#include "structures.h"
#include "text.h"

typedef struct {
    Header header;
    Value wind;     // the innermost call of `dynamic-wind`, or #f
    Value handlers; // a list, innermost first
    Value bindings; // an association list of what `parameterize` has given to parameters. None is in it twice
} Extent;

// A call of `dynamic-wind` that is in progress.
typedef struct {
    Header header;
    Value before, after;
    Value outside; // the extent in which both thunks run
    size_t depth;  // it counts this call and those around it
} Wind;

static const _Alignas(16) Extent outermost_extent = {HEADER(TYPE_EXTENT, 3, 3), FALSE, NIL, NIL};

Value current_extent;

static const Extent *as_extent(Value extent) { return object_of(extent); }
static const Wind *as_wind(Value wind) { return object_of(wind); }
static size_t wind_depth(Value wind) { return wind == FALSE ? 0 : as_wind(wind)->depth; }

static Value make_extent(Value wind, Value handlers, Value bindings) {
    Extent *extent = NEW(Extent, TYPE_EXTENT, 3);
    *extent = (Extent){extent->header, wind, handlers, bindings};
    return object_value(extent);
}

// Procedures and multiple values

OPERATION("procedure?")
bool op_is_applicable(Value value) { return is_procedure(value); }

// Whether this is the procedure that the prelude's `call-with-current-continuation` makes.
OPERATION("continuation?")
bool op_is_continuation(Value value) {
    if (!is_compiled_procedure(value))
        return false;
    const LabelEntry *entry = &image.labels[label_number(compiled_entry(value))];
    return entry->procedure && strcmp(entry->procedure, "continuation") == 0 && !entry->is_located;
}

OPERATION("%check-continuation")
Value op_check_continuation(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, op_is_continuation, "a continuation", NO_FAMILY);
}

OPERATION("values")
Value op_values(Arguments items) {
    if (items.count == 1)
        return items.items[0];
    Value values = make_filled_object(TYPE_VALUES, items.count, FALSE);
    for (size_t i = 0; i < items.count; i++)
        object_fields(values)[i] = items.items[i];
    return values;
}

OPERATION("void")
Value op_void(Arguments ignored) {
    (void)ignored;
    return UNSPECIFIC;
}

// The result of an expression, provided that it has as many values as a list of variables needs.
OPERATION("%values-for")
Value op_values_for(Value variables, Value result) {
    const Signature *signature = signature_of(variables);
    size_t count = has_type(result, TYPE_VALUES) ? object_words(result) : 1;
    if (signature->required <= count && count <= (size_t)most_arguments(signature))
        return result;
    Value error = make_error(SCHEME_ERROR, KIND_ARITY, list2(intern("values"), make_fixnum((int64_t)count)),
                             "%s needs %s, but the expression gives %zu", brief(variables),
                             counted_between((int)signature->required, most_arguments(signature), "value"), count);
    if (count == 1)
        add_hint(error, "an expression gives several values with (values ...), and a list is one value");
    fail_with(error);
}

OPERATION("%list->values")
Value op_list_to_values(Value items) {
    return is_pair(items) && cdr(items) == NIL ? car(items) : op_values(list_elements(items));
}

OPERATION("%values->list")
Value op_values_to_list(Value result) {
    return has_type(result, TYPE_VALUES) ? make_list((Arguments){object_words(result), object_fields(result)}, NIL)
                                         : list1(result);
}

// Extents and winds

OPERATION("%extent")
Value op_current_extent(void) { return current_extent; }

OPERATION("%outermost-extent")
Value op_outermost_extent(void) { return object_value(&outermost_extent); }

OPERATION("%set-extent!")
Value op_set_extent(Value extent) {
    current_extent = extent;
    return UNSPECIFIC;
}

OPERATION("%extent-with-wind")
Value op_extent_with_wind(Value before, Value after) {
    const Extent *here = as_extent(current_extent);
    Wind *wind = NEW(Wind, TYPE_STORAGE, 3);
    *wind = (Wind){wind->header, before, after, current_extent, wind_depth(here->wind) + 1};
    return make_extent(object_value(wind), here->handlers, here->bindings);
}

OPERATION("%extent-with-arrival")
Value op_extent_with_arrival(Value thunk) { return extent_with_binding(ARRIVAL_KEY, thunk); }

// The thunks to run on the way to another extent, in order, each as (extent . thunk).
OPERATION("%route")
Value op_route(Value destination) {
    Value arrival = parameter_binding(ARRIVAL_KEY, FALSE);
    Value entering = arrival == FALSE ? NIL : list1(cons(destination, arrival));
    ValueArray leaving = {0};
    for (Value here = as_extent(current_extent)->wind, there = as_extent(destination)->wind; here != there;) {
        if (wind_depth(here) >= wind_depth(there)) {
            append_value(&leaving, cons(as_wind(here)->outside, as_wind(here)->after));
            here = as_extent(as_wind(here)->outside)->wind;
        } else {
            entering = cons(cons(as_wind(there)->outside, as_wind(there)->before), entering);
            there = as_extent(as_wind(there)->outside)->wind;
        }
    }
    return make_list(array_items(leaving), entering);
}

// Handlers

static Value extent_with_handlers(Value handlers) {
    return make_extent(as_extent(current_extent)->wind, handlers, as_extent(current_extent)->bindings);
}

bool has_handler(void) { return as_extent(current_extent)->handlers != NIL; }

Value extent_without_handlers(void) { return extent_with_handlers(NIL); }

OPERATION("%extent-with-handler")
Value op_extent_with_handler(Value handler) {
    return extent_with_handlers(cons(handler, as_extent(current_extent)->handlers));
}

// Remove and return the innermost handler, or #f. A handler runs with only the outer ones installed.
OPERATION("%take-handler!")
Value op_take_handler(void) {
    Value handlers = as_extent(current_extent)->handlers;
    if (handlers == NIL)
        return FALSE;
    current_extent = extent_with_handlers(cdr(handlers));
    return car(handlers);
}

// Parameters

// The part of an association list that starts with the entry for a key, or () if there is none.
static Value from_entry_for(Value key, Value entries) {
    while (entries != NIL && car(car(entries)) != key)
        entries = cdr(entries);
    return entries;
}

// Any earlier binding is left out, so that the list stays short in a recursion that binds a parameter at each level.
static Value rebound(Value parameter, Value value, Value bindings) {
    Value earlier = from_entry_for(parameter, bindings), others = earlier == NIL ? bindings : cdr(earlier);
    for (; earlier != NIL && bindings != earlier; bindings = cdr(bindings))
        others = cons(car(bindings), others);
    return cons(cons(parameter, value), others);
}

Value extent_with_binding(Value parameter, Value value) {
    const Extent *here = as_extent(current_extent);
    return make_extent(here->wind, here->handlers, rebound(parameter, value, here->bindings));
}

static bool is_port_parameter(Value value) {
    const char *name = is_primitive(value) ? procedure_name(value) : "";
    return !strcmp(name, "current-input-port") || !strcmp(name, "current-output-port") ||
           !strcmp(name, "current-error-port");
}

ARGUMENT_TYPE("a list of parameters or symbols")
bool is_list_of_binding_keys(Value value) { return is_list_of(value, is_binding_key); }

// The parameters that are primitives, which are those for the ports, are bound under their names.
OPERATION("%extent-with-bindings")
Value op_extent_with_bindings(Value parameters, Value values) {
    const Extent *here = as_extent(current_extent);
    Value bindings = here->bindings;
    if (count_pairs(values) != count_pairs(parameters))
        fail_fault("%s does not have one value for each of %s", brief(values), brief(parameters));
    for (; is_pair(parameters); parameters = cdr(parameters), values = cdr(values)) {
        Value key = is_port_parameter(car(parameters)) ? intern(procedure_name(car(parameters))) : car(parameters);
        bindings = rebound(key, car(values), bindings);
    }
    return make_extent(here->wind, here->handlers, bindings);
}

Value parameter_binding(Value parameter, Value otherwise) {
    Value found = from_entry_for(parameter, as_extent(current_extent)->bindings);
    return found == NIL ? otherwise : cdr(car(found));
}

OPERATION("%parameter-value")
Value op_parameter_value(Value parameter, Value initial) { return parameter_binding(parameter, initial); }

// The association list in which a procedure that `make-parameter` has made would be kept, with its converter.
static Value *converters_near(Value parameter) {
    enum { BUCKETS = 256 };
    static Value buckets[BUCKETS];
    if (!buckets[0]) {
        for (size_t i = 0; i < BUCKETS; i++)
            buckets[i] = NIL;
        add_roots(buckets, BUCKETS);
    }
    return &buckets[identity_hash(parameter) % BUCKETS];
}

OPERATION("%register-parameter!")
Value op_register_parameter(Value parameter, Value converter) {
    Value *converters = converters_near(parameter);
    *converters = cons(cons(parameter, converter), *converters);
    return parameter;
}

// The converter of a parameter, or #f if it has none.
OPERATION("%parameter-converter")
Value op_parameter_converter(Value parameter) {
    if (is_port_parameter(parameter))
        return FALSE;
    Value found = from_entry_for(parameter, *converters_near(parameter));
    if (found != NIL)
        return cdr(car(found));
    Value error = make_error(SCHEME_ERROR, KIND_TYPE, type_error_arguments("parameterize", 1, parameter),
                             "parameterize: %s is not a parameter", brief(parameter));
    add_hint(error, "make-parameter makes one");
    fail_with(error);
}
