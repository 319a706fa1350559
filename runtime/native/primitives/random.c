// Random numbers, as in runtime/operations/primitives/system.py and racket.py.

#include "primitives/random.h"
#include "numbers/tower.h"
#include "settings.h"

#include <time.h>
#include <unistd.h>

// A source of random numbers other than the run's own.
typedef struct {
    Header header;
    Twister twister;
} RandomState;

ARGUMENT_TYPE("a positive exact integer or a positive inexact number")
bool is_modulus(Value value) { return is_rational(value) && !is_ratio(value) && is_positive_real(value); }

ARGUMENT_TYPE("a random state or #f")
bool is_random_state_or_false(Value value) { return value == FALSE || has_type(value, TYPE_RANDOM_STATE); }

ARGUMENT_TYPE("a random state or a boolean")
bool is_random_state_or_boolean(Value value) { return value == TRUE || is_random_state_or_false(value); }

// Without --seed, the time and the process's number make each run different.
static Value seed_of_run(void) {
    if (settings.seed)
        return parse_number(settings.seed, strlen(settings.seed), 10);
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return integer_from_limbs((Limb[]){(Limb)now.tv_nsec, (Limb)now.tv_sec, (Limb)getpid()}, 3, false);
}

Twister *twister_of(Value state) {
    static Twister own;
    static bool is_seeded;
    if (has_type(state, TYPE_RANDOM_STATE))
        return &((RandomState *)object_of(state))->twister;
    if (!is_seeded)
        seed_twister(&own, seed_of_run());
    is_seeded = true;
    return &own;
}

// A copy of a state, or with #f of the run's own. With #t it is a new one, which --seed determines too.
OPERATION("make-random-state")
Value op_make_random_state(Value origin) {
    RandomState *state = NEW(RandomState, TYPE_RANDOM_STATE, 0);
    if (origin == TRUE)
        seed_twister(&state->twister, random_bits(twister_of(FALSE), 64));
    else
        state->twister = *twister_of(origin);
    return object_value(state);
}

OPERATION("random")
Value op_random(Value modulus, Value state) {
    if (is_flonum(modulus))
        return make_flonum(random_fraction(twister_of(state)) * flonum_value(modulus));
    return random_integer_below(twister_of(state), modulus);
}

// With no argument, a float below 1. With two, an integer that is at least the first and below the second.
OPERATION("%racket:random")
Value op_racket_random(Value first, Value end) {
    if (first == ABSENT)
        first = make_flonum(1);
    if (end == ABSENT) {
        if (!is_modulus(first))
            fail_wrong_family("random", 1, "a positive exact integer or a positive inexact number",
                              FAMILY_EXACT_INTEGER, first);
        return op_random(first, FALSE);
    }
    if (!is_exact_integer(first))
        fail_wrong_family("random", 1, "an exact integer", FAMILY_EXACT_INTEGER, first);
    if (!is_exact_integer(end) || compare_integers(end, first) != ORDER_GREATER)
        fail_wrong_type("random", 2, "an exact integer that is greater than argument 1", end);
    return integer_add(first, op_random(integer_subtract(end, first), FALSE));
}
