"""Reading the controller of the evaluator that the settings ask for, whether built in or the user's."""

from collections.abc import Sequence
from typing import TextIO

from runtime.data.errors import Error, warn
from runtime.data.source import Span
from runtime.data.values import Pair, Value, elements, is_list, symbol
from runtime.evaluator.controllers import EVALUATORS, complete_forms, controller_source, read_controller_file
from runtime.machine.assembler import raise_together
from runtime.machine.instructions import Label, Statement
from runtime.machine.notation import located_parts, parse_statements
from runtime.text.reader import read_all
from toolchain.linker.settings import Settings

ENTRY = "eval-dispatch"


def evaluator_statements(settings: Settings, warnings: TextIO) -> Sequence[Statement]:
    if settings.evaluator in EVALUATORS:
        return parse_statements(read_all(controller_source(settings.evaluator)))
    from toolchain.notations.controllers import read_controller

    source = settings.controller or read_controller_file(settings.evaluator)
    forms = complete_forms(read_all(source, fold_case=settings.fold_case))
    if not any(datum is symbol(ENTRY) for datum, _ in forms):
        forms = _quoted_controller(forms) or forms
    controller = read_controller(forms)
    if Label(ENTRY) not in controller.statements:
        hint = "schemec evaluator prints a controller to start from"
        raise Error(f"{source.name} is not an evaluator: it has no label {ENTRY}", hints=[hint])
    for warning in controller.warnings:
        warn(warnings, warning.message, warning.span, warning.hints)
    raise_together(controller.mistakes)
    return controller.statements


def _quoted_controller(forms: Sequence[tuple[Value, Span]]) -> list[tuple[Value, Span]]:
    """The items of the quoted list that has the label `eval-dispatch`, which is how the book writes its evaluator."""
    pending, seen = list(forms), set()
    while pending:
        datum, span = pending.pop()
        if isinstance(datum, Pair) and datum not in seen and is_list(datum):
            seen.add(datum)
            parts = [(part, place or span) for part, place in located_parts(datum, span)]
            if datum.car is symbol("quote") and len(parts) == 2 and is_list(parts[1][0]):
                if symbol(ENTRY) in elements(parts[1][0]):
                    return [(part, place or span) for part, place in located_parts(*parts[1])]
            else:
                pending += parts
    return []
