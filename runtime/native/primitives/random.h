// Random states, for the rest of the run-time system.

#ifndef SCHEMEC_PRIMITIVES_RANDOM_H
#define SCHEMEC_PRIMITIVES_RANDOM_H

#include "numbers/twister.h"

// The generator of a random state. Anything else stands for the run's own.
Twister *twister_of(Value state);

Value op_make_random_state(Value origin);

#endif
