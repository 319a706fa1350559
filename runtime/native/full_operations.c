// Operations in full, which translated code calls when it has no inline code for them, or when that does not apply.

#include "inline_operations.h"
#include "text.h"
#include "text/ports.h"

Value operate(PLACE, const Primitive *operation, size_t count, const Value *inputs) {
    publish(pc, top, next_free);
    return operation->code(operation, count, inputs);
}

Value operate0(PLACE, const Primitive *operation) { return operate(pc, top, next_free, operation, 0, NULL); }
Value operate1(PLACE, const Primitive *operation, Value first) {
    return operate(pc, top, next_free, operation, 1, &first);
}

Value operate2(PLACE, const Primitive *operation, Value first, Value second) {
    return operate(pc, top, next_free, operation, 2, (Value[]){first, second});
}

Value operate3(PLACE, const Primitive *operation, Value first, Value second, Value third) {
    return operate(pc, top, next_free, operation, 3, (Value[]){first, second, third});
}

// Arithmetic

extern const Primitive primitive_plus, primitive_minus, primitive_star, primitive_slash, primitive_equal,
    primitive_less, primitive_greater, primitive_less_equal, primitive_greater_equal;

static const Primitive *const calculation_primitives[] = {
    &primitive_plus, &primitive_minus,   &primitive_star,       &primitive_slash,         &primitive_equal,
    &primitive_less, &primitive_greater, &primitive_less_equal, &primitive_greater_equal,
};

// Whether a number acts just as a double would beside a flonum. An exact zero does not, and nor does a large integer.
INLINE bool try_as_double(Value number, double *result) {
    const int64_t largest_exact = (int64_t)1 << 53;
    if (is_immediate_flonum(number)) {
        *result = flonum_value(number);
        return true;
    }
    int64_t integer = fixnum_value(number);
    *result = (double)integer;
    return is_fixnum(number) && integer != 0 && -largest_exact < integer && integer < largest_exact;
}

INLINE bool try_on_doubles(Calculation calculation, double one, double other, Value *result) {
    switch (calculation) {
    case SUM:
        return is_immediate_flonum(*result = rotated_flonum(one + other));
    case DIFFERENCE:
        return is_immediate_flonum(*result = rotated_flonum(one - other));
    case PRODUCT:
        return is_immediate_flonum(*result = rotated_flonum(one * other));
    case QUOTIENT:
        return other != 0 && is_immediate_flonum(*result = rotated_flonum(one / other));
    case IS_EQUAL_TO:
        return give(result, make_boolean(one == other));
    case IS_LESS:
        return give(result, make_boolean(one < other));
    case IS_GREATER:
        return give(result, make_boolean(one > other));
    case IS_AT_MOST:
        return give(result, make_boolean(one <= other));
    case IS_AT_LEAST:
        break;
    }
    return give(result, make_boolean(one >= other));
}

Value calculate(PLACE, Calculation calculation, Value one, Value other) {
    double first, second;
    Value result;
    heap.free = next_free;
    if (!ARE_FIXNUMS(one, other) && try_as_double(one, &first) && try_as_double(other, &second) &&
        try_on_doubles(calculation, first, second, &result))
        return result;
    return operate2(pc, top, next_free, calculation_primitives[calculation], one, other);
}

// Calls

Value apply_primitive(PLACE, Value procedure, Value arguments) {
    publish(pc, top, next_free);
    return op_apply_primitive_procedure(procedure, arguments);
}

Value extend_by_signature(PLACE, Signature *signature, Value arguments, Value environment) {
    publish(pc, top, next_free);
    return extend_with_signature(signature, arguments, environment);
}

Value extend_by_parameters(PLACE, Value parameters, Value arguments, Value environment) {
    publish(pc, top, next_free);
    return extend_with_signature(signature_of(parameters), arguments, environment);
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

Value lookup_and_cache(PLACE, VariableCache *cache, Value name, Value environment) {
    publish(pc, top, next_free);
    return lookup_cached(cache_to_use(cache, name, environment), name, environment);
}

Value assign_and_cache(PLACE, VariableCache *cache, Value name, Value environment, Value value) {
    publish(pc, top, next_free);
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
