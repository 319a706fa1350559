"""Guessing which call to measure when the user gives no expression."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from runtime.data.source import Span
from runtime.data.values import Pair, Symbol, Value, elements, is_list, symbol
from runtime.machine.notation import head_of, located_parts
from runtime.text.printer import write
from toolchain.linker.session import is_definition
from toolchain.measuring.growth.substitution import N
from toolchain.notations.recognition import defined_name
from toolchain.syntax.mentions import symbols_in

_DATA = ("quote", "quasiquote")
_MAKE_MACHINE = symbol("make-machine")


class _Procedure(NamedTuple):
    parameters: list[Value]
    body: Value


def likely_calls(forms: Sequence[tuple[Value, Span]]) -> list[str]:
    """The text of each expression in n that the user might want to measure.

    These are the program's own top-level calls, with n in place of a whole number. If there are none, they are calls of
    the procedures of one parameter that no other procedure uses. A procedure that serves a machine is left out.
    """
    parts = _machine_parts(forms)
    serving = parts | _drivers(_names_used(forms))
    procedures = dict(each for datum, _ in forms if (each := _procedure(datum)) and each[0] not in serving)
    examples = {
        call.car: texts
        for datum, span in forms
        if not is_definition(datum)
        for call in _lists_in(datum)
        if (texts := _with_n(call, span, procedures))
    }
    if examples:
        return [text for texts in examples.values() for text in texts]
    used = {
        part
        for name, procedure in procedures.items()
        for each in _lists_in(procedure.body)
        for part in elements(each)
        if isinstance(part, Symbol) and part is not name
    }
    unused = {name: each.parameters for name, each in procedures.items() if name not in used}
    if parts:  # a file about machines has many small helpers, so only one that speaks of n is likely
        return [f"({write(name)} n)" for name, parameters in unused.items() if parameters == [N]]
    return [f"({write(name)} n)" for name, parameters in unused.items() if len(parameters) == 1]


def mentions_n(datum: Value) -> bool:
    return any(part is N for each in _lists_in(datum) for part in elements(each))


def drives_machine(expression: Value, forms: Sequence[tuple[Value, Span]]) -> bool:
    """Whether an expression seems to work through one of the program's machines."""
    return not symbols_in(expression).isdisjoint(_drivers(_names_used(forms)))


def _machine_parts(forms: Sequence[tuple[Value, Span]]) -> set[Symbol]:
    """The names that a program uses to make its machines, such as those of their operations."""
    uses = _names_used(forms)
    parts = {each for datum, _ in forms if _MAKE_MACHINE in (symbols := symbols_in(datum)) for each in symbols}
    while more := {used for name in parts for used in uses.get(name, ())} - parts:
        parts |= more
    return parts


def _drivers(uses: Mapping[Symbol, set[Symbol]]) -> set[Symbol]:
    """The names whose definitions lead to `make-machine`: the machines, and the procedures that make or start them."""
    drivers = {_MAKE_MACHINE}
    while more := {name for name, symbols in uses.items() if symbols & drivers} - drivers:
        drivers |= more
    return drivers


def _names_used(forms: Sequence[tuple[Value, Span]]) -> dict[Symbol, set[Symbol]]:
    """For each name that a program defines, the names in its definition."""
    return {symbol(name): symbols_in(datum) for datum, _ in forms if (name := defined_name(datum))}


def _procedure(datum: Value) -> tuple[Symbol, _Procedure] | None:
    match list(elements(datum)) if head_of(datum) == "define" and is_list(datum) else []:
        case [_, Pair(car=Symbol() as name, cdr=parameters), *_] if is_list(parameters):
            return name, _Procedure(list(elements(parameters)), datum.cdr.cdr)
        case [_, Symbol() as name, Pair(car=keyword, cdr=Pair(car=parameters, cdr=body))]:
            if keyword is symbol("lambda") and is_list(parameters):
                return name, _Procedure(list(elements(parameters)), body)
    return None


def _lists_in(datum: Value) -> Iterator[Pair]:
    """The datum and every list nested in it, except those that are quoted."""
    pending, seen = [datum], set()
    while pending:
        datum = pending.pop()
        if isinstance(datum, Pair) and datum not in seen and is_list(datum) and head_of(datum) not in _DATA:
            seen.add(datum)
            yield datum
            pending += reversed(list(elements(datum)))


def _with_n(call: Pair, span: Span, procedures: Mapping[Symbol, _Procedure]) -> list[str]:
    """The texts of a call with n in place of each of its whole numbers in turn.

    If one of the numbers is the argument for a parameter named n, only that one is replaced.
    """
    if not isinstance(call.car, Symbol) or call.car not in procedures or mentions_n(call):
        return []
    _, *operands = located_parts(call, span)
    parameters = procedures[call.car].parameters
    numbers = [index for index, (operand, _) in enumerate(operands) if type(operand) is int]
    chosen = [index for index in numbers if parameters[index : index + 1] == [N]] or numbers
    texts = [place.text if place else write(operand) for operand, place in operands]
    return [f"({' '.join([write(call.car), *texts[:index], 'n', *texts[index + 1 :]])})" for index in chosen]
