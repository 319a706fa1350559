"""The operations on environments: looking variables up, changing them, and making frames (section 4.1.3)."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from runtime.data.dialects import MIT, Dialect
from runtime.data.environments import ENCLOSING, FIRST_VALUE, LIBRARY_PREFIX, SCOPE, Frame, Globals, frames
from runtime.data.errors import ErrorKind, MachineFault, SchemeError, suggestions
from runtime.data.values import DEFAULT, NIL, UNASSIGNED, UNSPECIFIC, Pair, Symbol, Value, elements, is_list, make_list
from runtime.machine.context import Context
from runtime.machine.operations import ANY, ArgumentType, Effect, Inspects, OperationGroup
from runtime.machine.procedures import Signature, signature_of
from runtime.operations.argument_types import INDEX, SYMBOL
from runtime.text.printer import brief

GROUP = OperationGroup("Environments")

FRAME = ArgumentType("an environment", lambda value: type(value) is list)
_NOT_MODULES = (LIBRARY_PREFIX, "fix:", "flo:", "int:", "rtd:", "struct:")
_SUSPICIOUSLY_MANY = 1000  # a list of arguments that is this long is checked for a cycle


@GROUP.operation(
    "get-global-environment",
    effect=Effect.PURE,
    cells=lambda *context: (),
    uses_context=True,
    inspects=Inspects.IDENTITY,
)
def get_global_environment(context: Context) -> Value:
    """The program's global environment."""
    if context.global_frame is None:
        raise MachineFault("this machine has no global environment")
    return context.global_frame


@GROUP.operation("lookup-variable-value", SYMBOL, FRAME, effect=Effect.READS)
def lookup_variable_value(name: Symbol, environment: Frame) -> Value:
    """The value of a variable."""
    holder, key = _binding(name, environment)
    value = holder.value if key is None else holder[key]
    if value is UNASSIGNED:
        raise unassigned(name)
    return value


@GROUP.operation("set-variable-value!", SYMBOL, ANY, FRAME, effect=Effect.WRITES)
def set_variable_value(name: Symbol, value: Value, environment: Frame) -> Value:
    """Change the value of a variable."""
    holder, key = _binding(name, environment)
    if key is None:
        holder.value, holder.volatile = value, True
        holder.changed()
    else:
        holder[key] = value
    return UNSPECIFIC


@GROUP.operation("define-variable!", SYMBOL, ANY, FRAME, effect=Effect.WRITES)
def define_variable(name: Symbol, value: Value, environment: Frame) -> Value:
    """Bind a variable in the first frame of an environment."""
    scope = environment[SCOPE]
    if isinstance(scope, Globals):
        scope.define(name, value)
    elif name in scope.positions:
        environment[scope.positions[name]] = value
    else:
        if not scope.late_bindings(environment):
            environment.append({})
        environment[-1][name] = value
        if name not in scope.late:
            scope.late.add(name)
            scope.changed()
    return UNSPECIFIC


@GROUP.operation("extend-environment", ANY, ANY, FRAME, effect=Effect.READS, blames_caller=True)
def extend_environment(parameters: Value, arguments: Value, environment: Frame) -> Frame:
    """A new frame that binds a list of parameters to a list of arguments."""
    signature = signature_of(parameters)
    values = argument_values(arguments)
    if not signature.takes(len(values)):
        raise signature.wrong_count(len(values))
    if len(signature.names) != len(values) or signature.rest:
        values = frame_values(signature, values, DEFAULT, UNASSIGNED, make_list)
    return [environment[SCOPE].inner(signature.names), environment, *values]


def frame_values(
    signature: Signature, arguments: list[Any], default: Any, unassigned: Any, as_list: Callable[[list[Any]], Any]
) -> list[Any]:
    """The values of a new frame: the arguments, defaults for missing optional ones, and the body's definitions.

    A rest parameter gets a fresh list, because a continuation may use the list in `argl` again.
    """
    named = signature.required + signature.optional
    return [
        *arguments[:named],
        *[default] * (named - len(arguments)),
        *([as_list(arguments[named:])] if signature.rest else []),
        *[unassigned] * signature.defined,
    ]


def argument_values(arguments: Value) -> list[Value]:
    values = []
    rest = arguments
    while isinstance(rest, Pair):
        values.append(rest.car)
        rest = rest.cdr
        if len(values) == _SUSPICIOUSLY_MANY and not is_list(rest):
            break
    if rest is not NIL:
        raise MachineFault(f"not a list of arguments: {brief(arguments)}")
    return values


@GROUP.operation("lexical-address-lookup", ANY, FRAME, effect=Effect.READS)
def lexical_address_lookup(address: Value, environment: Frame) -> Value:
    """The value at a lexical address, which is a list (frame-number displacement), as in exercise 5.39."""
    frame, position = _addressed(address, environment)
    if frame[position] is UNASSIGNED:
        raise unassigned(frame[SCOPE].names[position - FIRST_VALUE])
    return frame[position]


@GROUP.operation("lexical-address-set!", ANY, ANY, FRAME, effect=Effect.WRITES)
def lexical_address_set(address: Value, value: Value, environment: Frame) -> Value:
    """Change the value at a lexical address."""
    frame, position = _addressed(address, environment)
    frame[position] = value
    return UNSPECIFIC


def lexical_address(address: Value) -> tuple[int, int]:
    """The number of frames to go out, and the index into the Python list that represents the frame reached."""
    match list(elements(address)) if is_list(address) else None:
        case [frame_number, displacement] if INDEX.accepts(frame_number) and INDEX.accepts(displacement):
            return frame_number, FIRST_VALUE + displacement
    raise MachineFault(f"not a lexical address: {brief(address)}")


def _addressed(address: Value, environment: Frame) -> tuple[Frame, int]:
    distance, position = lexical_address(address)
    frame = next(islice(frames(environment), min(distance, sys.maxsize), None), None)
    if frame is None or position >= FIRST_VALUE + len(frame[SCOPE].names):
        raise nothing_at(address)
    return frame, position


def _binding(name: Symbol, environment: Frame) -> tuple[Any, Any]:
    """Where a variable's value is: in a cell, with no key, or else at `holder[key]`."""
    frame = environment
    while frame[ENCLOSING] is not None:
        scope = frame[SCOPE]
        if name in scope.positions:
            return frame, scope.positions[name]
        if name in scope.late and name in scope.late_bindings(frame):
            return frame[-1], name
        frame = frame[ENCLOSING]
    cell = frame[SCOPE].cell(name)
    if cell is None:
        local_names = [each.name for outer in frames(environment) for each in outer[SCOPE].names]
        raise Unbound(name.name, lambda: [*local_names, *frame[SCOPE].bound_names()])
    return cell, None


class Unbound(SchemeError):
    """The error of using an unbound variable.

    Searching for similar names is slow, so the hints are added by `explain`, only if the program does not catch it.
    """

    def __init__(self, name: str, known: Callable[[], Iterable[str]]) -> None:
        super().__init__(f"unbound variable: {name}", kind=ErrorKind.UNBOUND, arguments=(name,))
        self.name = name
        self._known = known

    def explain(self, keywords: Iterable[str]) -> None:
        from runtime.text.error_hints import for_out_of_reach

        known = [*self._known(), *keywords]
        out_of_reach = [] if self.name in known else for_out_of_reach(self.name, self.span)
        self.hints = out_of_reach or unbound_hints(self.name, known, self.span.source.dialect if self.span else MIT)


def unbound_hints(name: str, known: Iterable[str], dialect: Dialect = MIT) -> list[str]:
    known = list(known)
    if other_case := [each for each in known if each != name and each.lower() == name.lower()]:
        return [f"{other_case[0]} is bound, and symbols are case-sensitive: --fold-case reads them in lower case"]
    if hidden := [each for each in known if each.endswith(f":{name}") and not each.startswith(_NOT_MODULES)]:
        owner = hidden[0].removesuffix(f":{name}")
        return [f"the module {owner} defines {name}, but does not export it, or it is not imported"]
    if f"{name}.1" in known:
        return [f"a macro has defined {name}, and only it can use that name: to share one, pass it to the macro"]
    from runtime.text.error_hints import for_unbound

    module, _, own_name = name.rpartition(":")
    if module and own_name in known and any(each.startswith(f"{module}:") for each in known):
        return [f"{own_name} is bound outside the module {module}, but a module sees only what it defines or imports"]
    if dialect.is_racket and name not in known and (hints := _racket_hints(own_name)):
        return hints
    return for_unbound(own_name, known) or suggestions(name, known) or _racket_hints(own_name)


def _racket_hints(name: str) -> list[str]:
    from runtime.text.racket_names import for_racket_name

    return for_racket_name(name)


def unassigned(name: Symbol) -> SchemeError:
    return SchemeError(
        f"unassigned variable: {name.name}",
        hints=["it is used before its definition has run"],
        kind=ErrorKind.UNASSIGNED,
        arguments=(name.name,),
    )


def nothing_at(address: Value) -> MachineFault:
    return MachineFault(f"this environment has nothing at the lexical address {brief(address)}")
