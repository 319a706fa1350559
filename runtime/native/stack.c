// The monitored stack of section 5.2.4, its three disciplines (exercise 5.11), and its capture by continuations.
//
//     bottom        frozen_top         floor            top          ceiling
//       | in the heap   | unchanged      | in use         | free        |
//
// Capturing a deep stack freezes it: the entries move to pieces in the heap, which never change, so the stack and its
// continuations share them. They are copied back a few at a time, when a restore reaches the floor. That is slow, so
// the few entries at the top are not frozen. Each capture just copies them, and each reinstatement copies them back.
//
// A collection raises the floor to the top. The entries below it then hold only old objects, and cannot change until
// the floor is lowered, so a minor collection looks only at those above it however deep the stack is.

#include "stack.h"
#include "collector.h"
#include "settings.h"
#include "stepping.h"
#include "system_memory.h"

enum {
    PIECE_ENTRIES = 256,    // the most in a piece. One that is partly in use keeps all its entries alive
    MOST_COPIED = 16,       // a capture copies up to this many entries at the top. If there are more, it freezes some
    LEFT_THAWED = 6,        // a freeze leaves this many at the top, and a thaw takes this many more than it needs
    FLOOR_STEP = 256,       // how far the floor comes down through entries that are not frozen
    CEILING_STEP = 1 << 14, // how far the stack grows before it asks again whether there is memory
};

typedef struct {
    Header header;
    Value below; // the next piece, or #f
    Value start; // a fixnum: the number of entries below this piece
    Value entries[];
} StackPiece;

typedef uint32_t StackTag; // the number of the register from which an entry was saved

Machine machine;

static size_t stack_capacity; // the entries for which there are addresses
static Value *stack_allowed;  // the end of those for which there is known to be memory
static Value *frozen_top;
static Value *unchanged_top;       // the floor. `machine.floor` is a copy, which `demand_attention` may overwrite
static Value frozen_piece = FALSE; // the one that holds the entry below `frozen_top`
static StackTag *stack_tags;       // NULL for the shared stack
static size_t checkpoint_depth = SIZE_MAX;
static void (*checkpoint_check)(void);

static StackPiece *as_piece(Value piece) { return object_of(piece); }
static size_t piece_start(Value piece) { return (size_t)fixnum_value(as_piece(piece)->start); }

// Under the stricter disciplines the floor and the ceiling let nothing through, so translated code always calls
// `stack_push` and `stack_pop`.
static void set_floor(Value *floor) {
    unchanged_top = floor;
    machine.floor = stack_tags ? machine.bottom + stack_capacity : floor;
}

static void set_ceiling(void) {
    size_t depth = (size_t)(stack_allowed - machine.bottom);
    depth = depth < settings.max_stack ? depth : settings.max_stack;
    depth = depth < checkpoint_depth ? depth : checkpoint_depth;
    machine.ceiling = machine.bottom + (stack_tags ? 0 : depth);
}

void start_stack(void) {
    size_t most = memory_budget() / sizeof(Value);
    size_t bytes = (settings.max_stack < most ? settings.max_stack : most) * sizeof(Value) + MEGABYTE;
    // Translated code compares `top - n` with the floor, so that address is kept inside the mapping too.
    size_t margin = MEGABYTE / 4 / sizeof(Value);
    machine.bottom = (Value *)reserve_addresses(&bytes) + margin;
    stack_capacity = bytes / sizeof(Value) - 2 * margin;
    stack_allowed = machine.bottom;
    if (settings.discipline != SHARED_STACK)
        stack_tags = resize_table(NULL, 0, sizeof *stack_tags);
    add_root(&frozen_piece);
    initialize_stack();
    set_ceiling();
}

void initialize_stack(void) {
    machine.top = machine.deepest = frozen_top = machine.bottom;
    machine.pushes = 0;
    frozen_piece = FALSE;
    set_floor(machine.bottom);
}

// Saving

// Make sure that there is memory for this many entries.
static bool allow_depth(size_t depth) {
    if (depth <= (size_t)(stack_allowed - machine.bottom))
        return true;
    size_t allowed = depth + CEILING_STEP < stack_capacity ? depth + CEILING_STEP : stack_capacity;
    if (depth > allowed || !has_memory_for(CEILING_STEP * sizeof(Value)))
        return false;
    if (stack_tags)
        stack_tags = resize_table(stack_tags, allowed, sizeof *stack_tags);
    stack_allowed = machine.bottom + allowed;
    set_ceiling();
    return true;
}

bool raise_ceiling(size_t count) {
    return !stack_tags && allow_depth(stack_depth() + count) && machine.ceiling &&
           machine.top + count <= machine.ceiling;
}

void set_stack_checkpoint(size_t depth, void (*check)(void)) {
    checkpoint_depth = depth;
    checkpoint_check = check;
    set_ceiling();
}

static void note_depth(void) {
    if (machine.top > machine.deepest)
        machine.deepest = machine.top;
}

void stack_push(unsigned register_number, Value value) {
    size_t depth = stack_depth();
    if (depth >= settings.max_stack)
        fail_full_stack();
    if (depth >= checkpoint_depth) {
        set_stack_checkpoint(SIZE_MAX, checkpoint_check);
        checkpoint_check();
    }
    if (!allow_depth(depth + 1))
        fail_out_of_memory();
    if (stack_tags)
        stack_tags[depth] = register_number;
    *machine.top++ = value;
    machine.pushes++;
    note_depth();
}

// Restoring

// Copy frozen entries back to the array, until only so many are frozen.
static void thaw_to(size_t depth) {
    while (frozen_top > machine.bottom + depth) {
        size_t start = piece_start(frozen_piece), from = start > depth ? start : depth;
        Value *first = machine.bottom + from;
        memcpy(first, as_piece(frozen_piece)->entries + (from - start), (size_t)(frozen_top - first) * sizeof(Value));
        frozen_top = first;
        if (from == start)
            frozen_piece = as_piece(frozen_piece)->below;
    }
}

static size_t depth_below(size_t depth, size_t step) { return depth > step ? depth - step : 0; }

bool lower_floor(size_t count) {
    if (stack_tags || stack_depth() < count)
        return false;
    size_t needed = stack_depth() - count;
    if (machine.bottom + needed < frozen_top)
        thaw_to(depth_below(needed, LEFT_THAWED));
    Value *floor = machine.bottom + depth_below(needed, FLOOR_STEP);
    if (floor < unchanged_top)
        set_floor(floor > frozen_top ? floor : frozen_top);
    return true;
}

// Under the stricter disciplines, the position of the entry that a restore of this register takes.
static size_t tagged_position(unsigned register_number) {
    const char *name = image.register_names[register_number];
    size_t top = stack_depth() - 1;
    if (settings.discipline == CHECKED_STACK && stack_tags[top] != register_number)
        fail_fault("cannot restore %s: the top of the stack was saved from %s", name,
                   image.register_names[stack_tags[top]]);
    for (size_t position = top + 1; position-- > 0;)
        if (stack_tags[position] == register_number)
            return position;
    fail_fault("cannot restore %s: its stack is empty", name);
}

Value stack_pop(unsigned register_number) {
    if (stack_depth() == 0)
        fail_fault("cannot restore %s: the stack is empty", image.register_names[register_number]);
    if (lower_floor(1))
        return *--machine.top;
    size_t position = tagged_position(register_number), above = stack_depth() - position - 1;
    Value value = machine.bottom[position];
    memmove(machine.bottom + position, machine.bottom + position + 1, above * sizeof(Value));
    memmove(stack_tags + position, stack_tags + position + 1, above * sizeof *stack_tags);
    machine.top--;
    return value;
}

void drop_stack_to(size_t depth) {
    if (depth < stack_depth()) {
        lower_floor(stack_depth() - depth);
        machine.top = machine.bottom + depth;
    }
}

// Continuations

// A new piece for the lowest entries that are not frozen. They are not filled in.
static inline StackPiece *piece_in(Value *words, size_t count) {
    StackPiece *piece = (StackPiece *)words;
    piece->header = HEADER(TYPE_STORAGE, ALL_TRACED, 2 + count);
    piece->below = frozen_piece;
    piece->start = make_fixnum(frozen_top - machine.bottom);
    return piece;
}

static OUT_OF_LINE void freeze_to(const Value *end) {
    while (frozen_top < end) {
        size_t count = end - frozen_top < PIECE_ENTRIES ? (size_t)(end - frozen_top) : PIECE_ENTRIES;
        StackPiece *piece = piece_in(allocate_words(padded_words(2 + count)), count);
        memcpy(piece->entries, frozen_top, count * sizeof(Value));
        frozen_piece = object_value(piece);
        frozen_top += count;
        if (unchanged_top < frozen_top)
            set_floor(frozen_top);
    }
}

// Copying a fixed number of entries takes no loop. The stack and the nursery both have room for those that are surplus.
static inline void copy_top_entries(Value *to, const Value *from) { memcpy(to, from, MOST_COPIED * sizeof(Value)); }

// Under the stricter disciplines a restore may take any entry, so none stays frozen.
static COLD void capture_tags(CapturedStack *captured) {
    thaw_to(0);
    captured->tags = object_value(allocate_raw(TYPE_STORAGE, captured->depth * sizeof *stack_tags));
    memcpy(object_fields(captured->tags), stack_tags, captured->depth * sizeof *stack_tags);
}

OPERATION("capture-stack")
Value op_capture_stack(Value destination) {
    if (UNLIKELY(machine.top - frozen_top > MOST_COPIED))
        freeze_to(machine.top - LEFT_THAWED);
    CapturedStack *captured = NEW(CapturedStack, TYPE_CAPTURED_STACK, 3);
    *captured = (CapturedStack){captured->header, destination, frozen_piece, FALSE, stack_depth()};
    size_t count = (size_t)(machine.top - frozen_top);
    if (count) {
        StackPiece *piece = piece_in(allocate_words(padded_words(2 + count)), count);
        copy_top_entries(piece->entries, frozen_top);
        captured->frozen = object_value(piece);
    }
    if (UNLIKELY(stack_tags))
        capture_tags(captured);
    return object_value(captured);
}

static OUT_OF_LINE void reinstate_in_full(const CapturedStack *captured) {
    frozen_top = machine.top;
    frozen_piece = captured->frozen;
    thaw_to(stack_tags ? 0 : depth_below(captured->depth, LEFT_THAWED));
    if (stack_tags)
        memcpy(stack_tags, object_fields(captured->tags), captured->depth * sizeof *stack_tags);
}

OPERATION("reinstate-stack")
Value op_reinstate_stack(Value captured_stack) {
    const CapturedStack *captured = as_captured_stack(captured_stack);
    Value piece = captured->frozen;
    machine.top = machine.bottom + captured->depth;
    note_depth();
    if (LIKELY(is_young(piece) && captured->depth - piece_start(piece) <= MOST_COPIED && !stack_tags)) {
        frozen_top = machine.bottom + piece_start(piece);
        frozen_piece = as_piece(piece)->below;
        copy_top_entries(frozen_top, as_piece(piece)->entries);
    } else {
        reinstate_in_full(captured);
    }
    set_floor(frozen_top);
    return captured->destination;
}

// Looking at the entries

StackWalk walk_stack(Value captured_stack) {
    if (captured_stack == FALSE)
        return (StackWalk){stack_depth(), (size_t)(frozen_top - machine.bottom), frozen_piece};
    const CapturedStack *captured = as_captured_stack(captured_stack);
    return (StackWalk){captured->depth, captured->depth, captured->frozen};
}

Value next_stack_entry(StackWalk *walk) {
    if (walk->depth == 0)
        return ABSENT;
    size_t position = --walk->depth;
    if (position >= walk->frozen_depth)
        return machine.bottom[position];
    if (position < piece_start(walk->piece))
        walk->piece = as_piece(walk->piece)->below;
    return as_piece(walk->piece)->entries[position - piece_start(walk->piece)];
}

void relocate_stack(bool is_major) {
    relocate_range(is_major || stack_tags ? frozen_top : unchanged_top, machine.top);
    set_floor(machine.top);
    set_ceiling();
    if (is_major && stack_allowed - machine.top > MEGABYTE) // a deep recursion has returned
        release_pages(machine.top + CEILING_STEP, stack_allowed);
}
