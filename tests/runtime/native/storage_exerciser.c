// Drives the heap, the collector and the stack without any translated code. The
// first argument names a check.
//
// The random check keeps a model in plain C arrays beside the real data, and
// compares the two as it goes.

#include "collector.h"
#include "image.h"
#include "procedures.h"
#include "settings.h"
#include "stack.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                       \
  ((condition) ? (void)0                                                       \
               : (printf("line %d: %s\n", __LINE__, #condition), exit(1)))

// What the storage system needs from the rest

Settings settings = {.max_stack = 10000000};
static const char *const register_names[] = {"a"};
const Image image = {.register_names = register_names};

static _Noreturn void stop(const char *format, va_list values) {
  vprintf(format, values);
  exit(3);
}

void fail_over_limit(const char *format, ...) {
  va_list values;
  va_start(values, format);
  stop(format, values);
}

void fail_fault(const char *format, ...) {
  va_list values;
  va_start(values, format);
  stop(format, values);
}

const char *with_commas(uint64_t number) {
  static char text[32];
  snprintf(text, sizeof text, "%llu", (unsigned long long)number);
  return text;
}

const char *limit_option(const char *name) { return name; }
void fail_full_stack(void) { abort(); }
Value op_reinstate_stack(Value captured);

static void reach_safe_point(void) {
  if (heap.free > heap.limit)
    collect_garbage();
}

// Objects of every shape. Each holds its serial number and one link.

enum { STEPS = 30000, ROOTS = 32, CAPTURES = 4, DEEPEST = 1500 };

static Value roots[ROOTS], captures[CAPTURES];
static struct {
  int link;
  uint64_t hash; // 0 until it has been asked for
} model[STEPS + 1];

typedef struct {
  int depth, entries[DEEPEST];
} ModelStack;

static ModelStack model_stack, model_captures[CAPTURES];

static Value *fields_of(Value object) {
  return is_pair(object)     ? pair_fields(object)
         : is_object(object) ? object_fields(object)
                             : procedure_fields(object);
}

static int serial_of(Value object) {
  return object == NIL ? 0 : (int)fixnum_value(fields_of(object)[0]);
}

static Value make_any_object(int serial, Value link) {
  model[serial].link = serial_of(link);
  Value number = make_fixnum(serial), object;
  switch (rand() % 5) {
  case 0:
    return cons(number, link);
  case 1:
    return make_annotated_pair(TYPE_MUTABLE_PAIR, number, link,
                               (size_t)rand() % 3);
  case 2:
    return compiled_procedure_in(allocate_words(2), number, link);
  case 3: // its raw word looks like a pointer into the nursery
    object = object_value(allocate_object(TYPE_STORAGE, 2, 3));
    object_fields(object)[2] = heap.start + TAG_PAIR;
    break;
  default:
    object = make_filled_object(
        TYPE_VECTOR, rand() % 200 ? 2 + (size_t)rand() % 6 : LARGE_OBJECT_WORDS,
        link);
  }
  object_fields(object)[0] = number;
  object_fields(object)[1] = link;
  return object;
}

static void check_links(Value object) {
  for (int i = 0; i < 8 && object != NIL; i++, object = fields_of(object)[1]) {
    int serial = serial_of(object);
    CHECK(serial_of(fields_of(object)[1]) == model[serial].link);
    if (has_type(object, TYPE_STORAGE))
      CHECK(object_fields(object)[2] == heap.start + TAG_PAIR);
    if (!model[serial].hash && serial % 3 == 0)
      model[serial].hash = identity_hash(object);
    if (model[serial].hash)
      CHECK(identity_hash(object) == model[serial].hash);
  }
}

static void check_walk(Value captured, const ModelStack *expected) {
  StackWalk walk = walk_stack(captured);
  for (int i = expected->depth; i-- > 0;)
    CHECK(serial_of(next_stack_entry(&walk)) == expected->entries[i]);
  CHECK(next_stack_entry(&walk) == ABSENT);
}

static void take_random_step(int step) {
  Value *root = &roots[rand() % ROOTS], other = roots[rand() % ROOTS];
  int capture = rand() % CAPTURES, choice = rand() % 100;
  if (choice < 35) {
    *root = make_any_object(step, other);
  } else if (choice < 55 && *root != NIL) {
    store(&fields_of(*root)[1], other);
    model[serial_of(*root)].link = serial_of(other);
  } else if (choice < 75) {
    for (int count = rand() % 40; count > 0 && model_stack.depth < DEEPEST;
         count--) {
      stack_push(0, roots[count % ROOTS]);
      model_stack.entries[model_stack.depth++] =
          serial_of(roots[count % ROOTS]);
    }
  } else if (choice < 93) {
    for (int count = rand() % 40; count > 0 && model_stack.depth > 0; count--) {
      *root = stack_pop(0);
      CHECK(serial_of(*root) == model_stack.entries[--model_stack.depth]);
    }
  } else if (choice < 97) {
    captures[capture] = op_capture_stack(FALSE);
    model_captures[capture] = model_stack;
    check_walk(FALSE, &model_stack);
  } else if (captures[capture]) {
    check_walk(captures[capture], &model_captures[capture]);
    op_reinstate_stack(captures[capture]);
    model_stack = model_captures[capture];
  }
  check_links(*root);
}

static void check_random_steps(void) {
  for (int step = 1; step <= STEPS; step++) {
    take_random_step(step);
    scratch((size_t)rand() % 4000);
    reach_safe_point();
  }
}

// A list that is a million deep through its cars, which a recursive collector
// could not follow.
static void check_deep_list(void) {
  for (int i = 0; i < 1000000; i++, reach_safe_point())
    roots[0] = cons(roots[0], make_fixnum(i));
  for (int i = 1000000; i-- > 0; roots[0] = car(roots[0]))
    CHECK(cdr(roots[0]) == make_fixnum(i));
}

// A capture at every level of a deep recursion. If each copied the stack, they
// would need 160 gigabytes.
static void check_shared_captures(void) {
  for (int i = 0; i < 200000; i++, reach_safe_point()) {
    stack_push(0, make_fixnum(i));
    roots[0] = cons(op_capture_stack(FALSE), roots[0]);
  }
  for (int i = 200000; i-- > 0; roots[0] = cdr(roots[0]), reach_safe_point()) {
    op_reinstate_stack(car(roots[0]));
    CHECK(stack_pop(0) == make_fixnum(i));
  }
}

// A minor collection must not look below the floor. One that did would move the
// entry that is planted there.
static void check_watermark(void) {
  stack_push(0, NIL);
  collect_minor();
  machine.bottom[0] = heap.start + heap.size / 32 * 16 + TAG_PAIR;
  Value planted = machine.bottom[0];
  stack_push(0, cons(NIL, NIL));
  collect_minor();
  CHECK(machine.bottom[0] == planted && !is_young(machine.bottom[1]));
}

// A queue that stays short. Each cell that has left it still points to the
// next, so one that is old would keep all the later ones through every minor
// collection.
static void check_queue(void) {
  enum { CELLS = 2000000 };
  size_t most_kept = 0;
  roots[0] = cons(NIL, NIL);
  for (int i = 0; i < CELLS; i++, reach_safe_point()) {
    Value cell = cons(make_fixnum(i), NIL);
    set_cdr(roots[0], cell);
    roots[0] = cell;
    size_t kept = (size_t)(old_space.free - old_space.start) / 2;
    most_kept = kept > most_kept ? kept : most_kept;
  }
  CHECK(car(roots[0]) == make_fixnum(CELLS - 1) && most_kept < CELLS / 20);
}

// Lists that share a tail and lists that are rings are moved whole.
static void check_shared_tails(void) {
  Value last = roots[0] = cons(FIXNUM(0), NIL);
  for (int i = 1; i < 1000; i++)
    roots[0] = cons(make_fixnum(i), roots[0]);
  set_cdr(last, roots[0]);
  roots[1] = cons(NIL, cdr(roots[0]));
  collect_minor();
  CHECK(cdr(roots[1]) == cdr(roots[0]));
  Value pair = roots[0];
  for (int i = 1000; i-- > 0; pair = cdr(pair))
    CHECK(car(pair) == make_fixnum(i) && !is_young(pair));
  CHECK(pair == roots[0]);
}

static void make_garbage(void) {
  for (int i = 0; i < 3000; i++, reach_safe_point())
    roots[i % 4] = make_filled_object(TYPE_VECTOR, i % 8 ? 5000 : 100000, NIL);
}

static void hoard(void) {
  for (;; reach_safe_point())
    roots[0] = cons(NIL, roots[0]);
}

int main(int count, char **arguments) {
  static const struct {
    const char *name;
    void (*run)(void);
  } checks[] = {
      {"random", check_random_steps},      {"deep", check_deep_list},
      {"captures", check_shared_captures}, {"watermark", check_watermark},
      {"garbage", make_garbage},           {"hoard", hoard},
      {"queue", check_queue},              {"tails", check_shared_tails},
  };
  for (int i = 2; i < count; i++) {
    settings.stress_collector |= strcmp(arguments[i], "stress") == 0;
    settings.discipline = strcmp(arguments[i], "checked") == 0
                              ? CHECKED_STACK
                              : settings.discipline;
    sscanf(arguments[i], "%lfMB", &settings.max_memory);
  }
  start_heap();
  start_stack();
  for (int i = 0; i < ROOTS; i++)
    roots[i] = NIL;
  add_roots(roots, ROOTS);
  add_roots(captures, CAPTURES);
  for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
    if (strcmp(checks[i].name, arguments[1]) == 0) {
      checks[i].run();
      return puts("passed") < 0;
    }
  return 2;
}
