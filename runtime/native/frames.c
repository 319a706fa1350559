// The operations on environments: looking variables up, changing them, and making frames (section 4.1.3).

#include "calls.h"
#include "environment_lists.h"
#include "numbers.h"
#include "system_memory.h"
#include "text.h"

// Global variables

Value global_frame(Globals globals) {
    static _Alignas(16) Value frames[GLOBAL_FRAMES][4];
    static Scope scopes[GLOBAL_FRAMES];
    scopes[globals].globals = globals;
    return frame_in(frames[globals], 0, &scopes[globals], FALSE);
}

// A cell for a variable that the image does not mention, as when an evaluator reads a definition.
static Value *new_global_cell(void) {
    enum { CELLS_IN_A_BLOCK = 256 };
    static Value *block;
    static size_t left;
    if (!left) {
        block = resize_table(NULL, CELLS_IN_A_BLOCK, sizeof(Value));
        for (left = 0; left < CELLS_IN_A_BLOCK; left++)
            block[left] = UNBOUND;
        add_roots(block, CELLS_IN_A_BLOCK);
    }
    return &block[--left];
}

Value *global_cell(Globals globals, Value name) {
    if (!symbol_entry(name)->cells[globals])
        place_global(globals, name, new_global_cell());
    return symbol_entry(name)->cells[globals];
}

OPERATION("get-global-environment")
Value op_get_global_environment(void) {
    if (!image.has_global_frame)
        fail_fault("this machine has no global environment");
    return global_frame(PROGRAM_GLOBALS);
}

// Making frames

// Scopes are never freed, so there is only one for each signature and enclosing scope. They are kept in a hash table.
typedef struct SharedScope {
    Scope scope;
    struct SharedScope *next;
} SharedScope;

Scope *find_inner_scope(Signature *signature, Scope *enclosing) {
    enum { BUCKETS = 4093 };
    static SharedScope *buckets[BUCKETS];
    SharedScope **bucket = &buckets[((uintptr_t)signature->names + 31 * (uintptr_t)enclosing) % BUCKETS];
    for (SharedScope *each = *bucket; each; each = each->next)
        if (each->scope.enclosing == enclosing && each->scope.names == signature->names &&
            each->scope.size == signature->size)
            return signature->scope = &each->scope;
    SharedScope *made = resize_table(NULL, 1, sizeof *made);
    *made = (SharedScope){{enclosing, enclosing->globals, signature->size, signature->names}, *bucket};
    *bucket = made;
    for (size_t i = 0; i < signature->size; i++)
        symbol_entry(signature->names[i])->is_local = true;
    return signature->scope = &made->scope;
}

static COLD _Noreturn void fail_to_extend(const Signature *signature, Value arguments) {
    fail_wrong_count(signature->name ? signature->name : "this procedure", (int)signature->required,
                     most_arguments(signature), argument_values(arguments).count);
}

Value extend_with_signature(Signature *signature, Value arguments, Value environment) {
    Frame *frame = allocate_object(TYPE_FRAME, ALL_TRACED, 2 + signature->size);
    frame->scope = (Value)(uintptr_t)inner_scope(signature, environment);
    frame->enclosing = environment;
    Value *next = frame->values, rest = arguments;
    for (size_t i = signature->required; i > 0; i--, rest = cdr(rest)) {
        if (!is_pair(rest))
            fail_to_extend(signature, arguments);
        *next++ = car(rest);
    }
    for (size_t i = signature->optional; i > 0; i--) {
        *next++ = is_pair(rest) ? car(rest) : DEFAULT;
        rest = is_pair(rest) ? cdr(rest) : rest;
    }
    if (rest != NIL && !(signature->rest && is_list(rest)))
        fail_to_extend(signature, arguments);
    if (signature->rest) // it gets a fresh list, because a continuation may use the one in `argl` again
        *next++ = copy_list(rest, NIL);
    while (next < frame->values + signature->size)
        *next++ = UNASSIGNED;
    return object_value(frame);
}

OPERATION("extend-environment")
Value op_extend_environment(Value parameters, Value arguments, Value environment) {
    return extend_with_signature(signature_of(parameters), arguments, environment);
}

// Finding variables

void fail_unbound(Value name) { fail(KIND_UNBOUND, list1(name), "unbound variable: %s", symbol_name(name)); }

void fail_unassigned(Value name) {
    Value error = make_error(SCHEME_ERROR, KIND_UNASSIGNED, list1(name), "unassigned variable: %s", symbol_name(name));
    add_hint(error, "it is used before its definition has run");
    fail_with(error);
}

// The place of a variable that a frame was made with, or NULL. If a name is there twice, the later one counts.
static inline Value *place_in_frame(Value name, Value frame) {
    const Scope *scope = scope_of(frame);
    for (size_t position = scope->size; position-- > 0;)
        if (scope->names[position] == name)
            return &as_frame(frame)->values[position];
    return NULL;
}

Value *gained_place(Value name, Value frame) {
    for (Value rest = gained_bindings(frame); rest != NIL; rest = cdr(rest))
        if (car(car(rest)) == name)
            return &pair_fields(car(rest))[1];
    return NULL;
}

Value *own_variable(Value name, Value frame) {
    if (is_global_frame(frame)) {
        Value *cell = symbol_entry(name)->cells[scope_of(frame)->globals];
        return cell && *cell != UNBOUND ? cell : NULL;
    }
    Value *place = place_in_frame(name, frame);
    return place ? place : gained_place(name, frame);
}

Value *find_local_variable(Value name, Value environment) {
    const SymbolEntry *entry = symbol_entry(name);
    if (!entry->is_local)
        return NULL;
    for (Value frame = environment; !is_global_frame(frame); frame = as_frame(frame)->enclosing) {
        Value *place = place_in_frame(name, frame);
        if (place || (entry->is_late && (place = gained_place(name, frame))))
            return place;
    }
    return NULL;
}

static inline Value *find_global_variable(Value name, Value environment) {
    Value *cell = symbol_entry(name)->cells[scope_of(environment)->globals];
    if (UNLIKELY(!cell || *cell == UNBOUND))
        fail_unbound(name);
    return cell;
}

Value *find_variable(Value name, Value environment) {
    Value *place = find_local_variable(name, environment);
    return place ? place : find_global_variable(name, environment);
}

// A variable that some frame has gained may hide one that a cache has found, so the caches in use are kept in a list.
static VariableCache **filled_caches;
static size_t filled_cache_count, filled_cache_capacity;

static void note_filled_cache(VariableCache *cache) {
    if (filled_cache_count == filled_cache_capacity) {
        filled_caches = resize_table(filled_caches, 2 * filled_cache_capacity + 256, sizeof *filled_caches);
        filled_cache_capacity = 2 * filled_cache_capacity + 256;
    }
    filled_caches[filled_cache_count++] = cache;
}

static void empty_caches(void) {
    while (filled_cache_count)
        filled_caches[--filled_cache_count]->scope = 0;
}

Value *find_and_cache_variable(VariableCache *cache, Value name, Value environment) {
    if (symbol_entry(name)->is_late || gained_bindings(environment) != NIL)
        return find_variable(name, environment);
    VariableCache found = {.scope = as_frame(environment)->scope};
    Value frame = environment, *place = NULL;
    for (; !is_global_frame(frame) && !(place = place_in_frame(name, frame)); frame = as_frame(frame)->enclosing)
        found.distance++;
    if (place)
        found.position = (uint32_t)(place - as_frame(frame)->values);
    else
        place = found.cell = find_global_variable(name, environment);
    if (!cache->scope)
        note_filled_cache(cache);
    *cache = found;
    return place;
}

// A global cell needs no barrier, but it does no harm.
void set_cached(VariableCache *cache, Value name, Value value, Value environment) {
    store(cached_variable(cache, name, environment), value);
}

OPERATION("lookup-variable-value")
Value op_lookup_variable_value(Value name, Value environment) {
    Value value = *find_variable(name, environment);
    if (UNLIKELY(value == UNASSIGNED))
        fail_unassigned(name);
    return value;
}

OPERATION("set-variable-value!")
Value op_set_variable_value(Value name, Value value, Value environment) {
    store(find_variable(name, environment), value);
    return UNSPECIFIC;
}

void gain_binding(Value key, Value value, Value frame) {
    Value bindings = cons(cons(key, value), gained_bindings(frame));
    store(&as_frame(frame)->scope, cons((Value)(uintptr_t)scope_of(frame), bindings));
}

static void gain_variable(Value name, Value value, Value frame) {
    gain_binding(name, value, frame);
    SymbolEntry *entry = symbol_entry(name);
    if (!entry->is_late)
        empty_caches();
    entry->is_late = entry->is_local = true;
}

OPERATION("define-variable!")
Value op_define_variable(Value name, Value value, Value environment) {
    Value *place;
    if (is_global_frame(environment)) {
        *global_cell(scope_of(environment)->globals, name) = value;
        note_global_definition(name);
    } else if ((place = own_variable(name, environment))) {
        store(place, value);
    } else {
        gain_variable(name, value, environment);
    }
    return UNSPECIFIC;
}

// Lexical addresses (exercise 5.39)

void fail_nothing_at(Value address) {
    fail_fault("this environment has nothing at the lexical address %s", brief(address));
}

// The frame that a lexical address leads to. `position` receives the place of the variable in it.
static Value addressed_frame(Value address, Value environment, size_t *position) {
    if (!is_list(address) || count_pairs(address) != 2 || !is_index(car(address)) || !is_index(car(cdr(address))))
        fail_fault("not a lexical address: %s", brief(address));
    if (!is_fixnum(car(address)) || !is_fixnum(car(cdr(address))))
        fail_nothing_at(address);
    Value frame = environment;
    for (int64_t distance = fixnum_value(car(address)); distance > 0 && !is_global_frame(frame); distance--)
        frame = as_frame(frame)->enclosing;
    *position = (size_t)fixnum_value(car(cdr(address)));
    if (*position >= scope_of(frame)->size)
        fail_nothing_at(address);
    return frame;
}

OPERATION("lexical-address-lookup")
Value op_lexical_address_lookup(Value address, Value environment) {
    size_t position;
    Value frame = addressed_frame(address, environment, &position);
    if (as_frame(frame)->values[position] == UNASSIGNED)
        fail_unassigned(scope_of(frame)->names[position]);
    return as_frame(frame)->values[position];
}

OPERATION("lexical-address-set!")
Value op_lexical_address_set(Value address, Value value, Value environment) {
    size_t position;
    Value frame = addressed_frame(address, environment, &position);
    store(&as_frame(frame)->values[position], value);
    return UNSPECIFIC;
}
