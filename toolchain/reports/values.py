"""The contents of a register in one short line, as the debugger and the page show it."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import TypeAlias, TypeGuard

from runtime.data.environments import SCOPE, Frame, Globals, Scope, bindings, frames
from runtime.data.values import Pair, Symbol, Value, elements, is_list
from runtime.machine.procedures import described
from runtime.memory.frames import local_frames
from runtime.memory.views import EnvironmentView
from runtime.text.phrases import cut

Environment: TypeAlias = Frame | EnvironmentView | Pair

_MOST_BINDINGS, _LONGEST_BINDING = 6, 40


def value_line(value: Value, limit: int, describe: Callable[[Value, int], str] = described) -> str:
    """A value in at most `limit` characters. An environment is shown by the bindings of its first frame.

    `describe` gives the text of each of their values.
    """
    if not is_frame(value):
        return described(value, limit)
    if type(value) is list and isinstance(value[SCOPE], Globals):
        return cut("#[global environment]", limit)
    first = islice(next(frames_of(value))[1].items(), _MOST_BINDINGS)
    texts = [f"{name}={describe(each, max(_LONGEST_BINDING, limit // 2))}" for name, each in first]
    return cut(f"#[{' '.join(['environment', *texts])}]", limit)


def is_frame(value: Value) -> bool:
    """Whether a value is an environment of the built-in operations, in ordinary memory or in vector memory."""
    if type(value) is list:
        return bool(value) and isinstance(value[SCOPE], Scope)
    return isinstance(value, EnvironmentView)


def frames_of(environment: Environment) -> Iterator[tuple[Frame | None, Mapping[Symbol, Value]]]:
    """Each frame of an environment, with its bindings. A frame in vector memory or in a list is given as None."""
    seen = set()
    while is_list_environment(environment) and environment not in seen:
        seen.add(environment)
        yield None, dict(zip(elements(environment.car.car), elements(environment.car.cdr), strict=False))
        environment = environment.cdr
    while isinstance(environment, EnvironmentView):
        yield None, next(local_frames(environment.heap, environment.pointer))
        environment = environment.enclosing
    if type(environment) is list:
        yield from ((frame, bindings(frame)) for frame in frames(environment))


def is_list_environment(value: Value) -> TypeGuard[Pair]:
    """Whether a value starts with a frame as section 4.1.3 represents one: a list of names, and one of their values."""
    frame = value.car if isinstance(value, Pair) else None
    if not (isinstance(frame, Pair) and is_list(frame.car) and is_list(frame.cdr)):
        return False
    return all(isinstance(name, Symbol) for name in elements(frame.car))
