"""What the diagram writes beside a procedure: its name, its parameters and its body, as the program has them."""

import re
from collections.abc import Sequence
from itertools import islice

from runtime.data.source import Span
from runtime.data.values import NIL, Value, elements
from runtime.machine.addresses import LabelValue
from runtime.machine.instructions import Assign, Const, LabelRef, Op, Perform, Reg, expression_of
from runtime.machine.procedures import Signature
from runtime.text.phrases import cut
from runtime.text.printer import brief
from runtime.text.tokens import scan
from toolchain.analysis.subject import Subject
from toolchain.syntax.forms import Lambda

_LONGEST = 200
_MOST_FORMS = 8
_LONGEST_PROLOGUE = 8  # the instructions in which a compiled procedure takes its arguments, even over vector memory
_KEYWORD = re.compile(r"[(\[]\s*(define\s*(?=[(\[])|(named-)?lambda\s*)")


class CompiledCode:
    """What is known of the compiled procedures in the code that the page lists."""

    def __init__(self, subject: Subject) -> None:
        self._lambdas = {each.entry: each.form for each in subject.program.procedures} if subject.program else {}
        self._captured = _captured_registers(subject)
        self._facts: dict[LabelValue, dict[str, str]] = {}

    def facts_of(self, entry: LabelValue) -> dict[str, str]:
        """The facts of the procedures that have this entry. If the source is not known, the label stands for it."""
        if entry not in self._facts:
            form = self._lambdas.get(entry.name) if self._is_listed(entry) else None
            self._facts[entry] = {
                "name": entry.procedure or "",
                "parameters": _parameters_at(entry),
                "body": (form and _compiled_body(form)) or f"code at {entry.name}",
            }
        return self._facts[entry]

    def captured_by(self, entry: LabelValue, count: int) -> list[str]:
        """A name for each free variable of a flat closure: the register that it was copied from, or its position."""
        names = self._captured.get(entry.name, {}) if self._is_listed(entry) else {}
        return [names.get(position, str(position)) for position in range(count)]

    def _is_listed(self, entry: LabelValue) -> bool:
        """Whether an entry is in the listing. Code that is loaded as the program runs uses the same labels."""
        form, first = self._lambdas.get(entry.name), entry.address.instruction
        return not form or bool(first and first.span and first.span.source is form.span.source)


def interpreted_facts(parameters: Value, body: Value) -> dict[str, str]:
    """The facts of an interpreted procedure. Its body is as it was written, or else as the evaluator has it."""
    spans, rest = [], body
    while site := getattr(rest, "site", None):
        spans.append(site.span)
        rest = rest.cdr
    printed = (brief(each, _LONGEST) for each in islice(elements(body), _MOST_FORMS))
    return {
        "name": procedure_name(parameters) or "",
        "parameters": brief(parameters, _LONGEST),
        "body": (rest is NIL and _source_of(spans)) or cut(" ".join(printed), _LONGEST),
    }


def procedure_name(parameters: Value) -> str | None:
    """The name of the procedure that has these parameters, if the expander has recorded one with them."""
    signature = getattr(parameters, "signature", parameters)
    return signature.name if isinstance(signature, Signature) else None


def _parameters_at(entry: LabelValue) -> str:
    start = entry.address
    for address in start.segment.addresses[start.index : start.index + _LONGEST_PROLOGUE]:
        match address.instruction and expression_of(address.instruction):
            case Op("extend-environment" | "match-arguments", (Const(parameters), *_)):
                return brief(parameters, _LONGEST)
    return ""


def _compiled_body(form: Lambda) -> str:
    """The text that follows a lambda's parameters. Its forms are a last resort, since the optimiser rewrites them."""
    span = form.span
    if keyword := _KEYWORD.match(span.source.text, span.start, span.end):
        depth = 0
        for kind, _, end in scan(span.source.text[keyword.end() : span.end]):
            depth += (kind == "open") - (kind == "close")
            if depth == 0:
                return _source_of([Span(span.source, keyword.end() + end, span.end - 1)])
    return _source_of([each.span for each in form.body])


def _source_of(spans: Sequence[Span | None]) -> str:
    own = dict.fromkeys(span for span in spans if span and not span.source.built_in)
    return cut(" ".join(span.excerpt(_LONGEST) for span in islice(own, _MOST_FORMS)), _LONGEST)


def _captured_registers(subject: Subject) -> dict[str, dict[int, str]]:
    """For the entry of each flat closure, the register from which each position is filled."""
    captured: dict[str, dict[int, str]] = {}
    latest: dict[str, dict[int, str]] = {}  # those of the closure that was last put in each register
    for index, applied in subject.applications.items():
        match subject.statements[index] if "closure" in applied.name else None:
            case Assign(target, Op("make-closure", (LabelRef(entry), *inputs))):
                names = {position: each.name for position, each in enumerate(inputs) if isinstance(each, Reg)}
                latest[target] = captured.setdefault(entry, names)
            case Perform(Op("closure-set!", (Reg(closure), Const(position), Reg(name)))) if closure in latest:
                latest[closure][position] = name
    return captured
