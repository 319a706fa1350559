// Operations in full, which translated code calls when it has no inline code for them, or when that does not apply.

#include "text.h"
#include "text/ports.h"
#include "translated/arithmetic.h"
#include "translated/operations.h"

// Arithmetic that mixes fixnums and flonums is common enough to be tried first.

extern const Primitive primitive_plus, primitive_minus, primitive_star, primitive_slash, primitive_equal,
    primitive_less, primitive_greater, primitive_less_equal, primitive_greater_equal,
    primitive_apply_primitive_procedure;

INLINE bool give(Value *result, Value value) {
    *result = value;
    return true;
}

INLINE bool try_as_double(Value number, double *result) {
    *result = IS_FLONUM(number) ? REAL(number) : AS_REAL(number);
    return IS_FLONUM(number) || ACTS_AS_REAL(number);
}

INLINE bool try_flonum(double number, Value *result) {
    return is_immediate_flonum(rotated_flonum(number)) && give(result, rotated_flonum(number));
}

INLINE bool try_on_doubles(const Primitive *operation, Value first, Value second, Value *result) {
    double one, other;
    if (IS_FIXNUM(first | second) || !try_as_double(first, &one) || !try_as_double(second, &other))
        return false;
    return operation == &primitive_star            ? try_flonum(one * other, result)
           : operation == &primitive_plus          ? try_flonum(one + other, result)
           : operation == &primitive_minus         ? try_flonum(one - other, result)
           : operation == &primitive_slash         ? other != 0 && try_flonum(one / other, result)
           : operation == &primitive_less          ? give(result, make_boolean(one < other))
           : operation == &primitive_greater       ? give(result, make_boolean(one > other))
           : operation == &primitive_equal         ? give(result, make_boolean(one == other))
           : operation == &primitive_less_equal    ? give(result, make_boolean(one <= other))
           : operation == &primitive_greater_equal ? give(result, make_boolean(one >= other))
                                                   : false;
}

// The book's compiler has even `+` applied to a list of arguments.
INLINE bool try_arithmetic(const InstructionEntry *instruction, Value *inputs) {
    if (instruction->operation != &primitive_apply_primitive_procedure)
        return instruction->inputs.count == 2 && try_on_doubles(instruction->operation, inputs[0], inputs[1], inputs);
    Value list = inputs[1];
    return is_pair(list) && is_pair(cdr(list)) && cdr(cdr(list)) == NIL &&
           try_on_doubles(as_primitive(inputs[0]), car(list), car(cdr(list)), inputs);
}

#ifdef __GNUC__
__attribute__((used)) // perhaps only by assembly language
#endif
void operate_in_full(Request *request) {
    const InstructionEntry *instruction = &image.instructions[request->pc];
    if (try_arithmetic(instruction, request->inputs))
        return;
    publish((Position)request->pc, request->top, request->next_free);
    request->inputs[0] = operate(instruction->operation, (Arguments){instruction->inputs.count, request->inputs});
    request->next_free = heap.free;
    if (needs_attention()) // the routine may not look at the heap's limit, if this is all that it allocates
        demand_attention();
}

// Variables

NamedCache named_caches[NAMED_CACHES];

static VariableCache *cache_to_use(VariableCache *own, Value name, Value environment) {
    if (own)
        return own;
    NamedCache *shared = named_cache(name, environment);
    if (shared->name != name && shared->place.scope)
        shared->place.scope = FALSE; // which is no frame's scope. A cache with 0 there would be taken for a new one
    shared->name = name;
    return &shared->place;
}

Value lookup_and_cache(VariableCache *cache, Value name, Value environment) {
    return lookup_cached(cache_to_use(cache, name, environment), name, environment);
}

Value assign_and_cache(VariableCache *cache, Value name, Value environment, Value value) {
    set_cached(cache_to_use(cache, name, environment), name, value, environment);
    return UNSPECIFIC;
}

// The operations that replace one in the table

extern const Primitive primitive_read;

static Value read_or_stop(const Primitive *self, size_t count, const Value *arguments) {
    (void)self;
    if (count && !is_textual_source(arguments[0]))
        return primitive_read.code(&primitive_read, count, arguments); // which reports the wrong type
    Value datum = read_datum(count ? arguments[0] : ABSENT);
    if (datum == ABSENT)
        stop_at_end_of_input();
    return datum;
}

static Value make_procedure_in_lists(const Primitive *self, size_t count, const Value *arguments) {
    (void)self, (void)count;
    return op_make_procedure(arguments[0], arguments[1], arguments[2]);
}

const Primitive primitive_read_or_stop = BUILT_IN_PRIMITIVE("read", read_or_stop, 0, 1);
const Primitive primitive_make_procedure_in_lists = BUILT_IN_PRIMITIVE("make-procedure", make_procedure_in_lists, 3, 3);
