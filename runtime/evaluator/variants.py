"""A controller written as changes to another, so that it repeats nothing.

    (extends standard)
    (replace LABEL ...)             what follows takes the place of these routines
    (replace LABEL INSTRUCTION)     what follows takes the place of the first such instruction in that routine
    (before LABEL)                  what follows goes in front of this routine
    (before LABEL INSTRUCTION)      what follows goes in front of the first such instruction in that routine

A routine runs from its label to the next label. Changes are made in order, and comments go along with their code.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from runtime.data.errors import suggestions
from runtime.data.source import Span
from runtime.data.values import Pair, Symbol, Value, is_list
from runtime.machine.assembler import Mistake
from runtime.machine.notation import head_of, parts_of
from runtime.text.printer import write


class Line(NamedTuple):
    """One label or instruction. Its `text` includes the comments above it and beside it."""

    datum: Value
    span: Span
    text: str


def lines_of(forms: Sequence[tuple[Value, Span]]) -> list[Line]:
    """The forms of one source as lines. Joining their `text` gives the source back, comments and all."""
    lines, start = [], 0
    for number, (datum, span) in enumerate(forms, 1):
        text = span.source.text
        end = len(text) if number == len(forms) else text.find("\n", span.end, forms[number][1].start) + 1 or span.end
        lines.append(Line(datum, span, text[start:end].removesuffix("\n") + "\n"))
        start = end
    return lines


def base_of(datum: Value, span: Span) -> str:
    """The name in `(extends NAME)`."""
    match parts_of(datum)[1:]:
        case [Symbol(name=name)]:
            return name
    raise Mistake("extends takes the name of one evaluator, as in (extends standard)", span)


def apply_changes(base: Sequence[Line], variant: Sequence[Line]) -> list[Line]:
    """The base controller with a variant's changes made. The variant's opening comment replaces that of the base."""
    opening, *changes = variant
    lines = [base[0]._replace(text=base[0].text.partition("\n\n")[2] or base[0].text), *base[1:]]
    position = None
    for line in changes:
        if _keyword(line.datum) in ("replace", "before"):
            position = _make_room(lines, line)
        elif position is None:
            raise Mistake("say where this goes, with (replace LABEL) or (before LABEL) above it", line.span)
        else:
            lines.insert(position, line)
            position += 1
    heading = opening.span.source.text[: opening.span.start].strip()
    if heading and lines:
        lines[0] = lines[0]._replace(text=f"{heading}\n\n{lines[0].text.lstrip()}")
    return lines


def _make_room(lines: list[Line], change: Line) -> int:
    """Remove the lines that a change replaces, if any, and return the position at which its new lines go."""
    replaces = _keyword(change.datum) == "replace"
    match parts_of(change.datum)[1:]:
        case [Symbol() as label, Pair() as instruction]:
            wanted = write(instruction)
            found = [each for each in _routine(lines, label, change.span) if write(lines[each].datum) == wanted][:1]
            if not found:
                raise Mistake(f"there is no {wanted} between {label} and the next label", change.span)
        case [*labels] if labels and all(isinstance(each, Symbol) for each in labels) and (replaces or not labels[1:]):
            found = sorted({each for label in labels for each in _routine(lines, label, change.span)})
        case _:
            keyword = _keyword(change.datum)
            raise Mistake(f"expected ({keyword} LABEL) or ({keyword} LABEL INSTRUCTION)", change.span)
    if replaces:
        for position in reversed(found):
            del lines[position]
    return found[0]


def _routine(lines: Sequence[Line], label: Symbol, span: Span) -> Iterator[int]:
    """The positions of the lines from a label up to the next label."""
    labels = {line.datum: position for position, line in enumerate(lines) if isinstance(line.datum, Symbol)}
    if label not in labels:
        hints = suggestions(label.name, [each.name for each in labels])
        raise Mistake(f"there is no label {label}", span, hints=hints).with_code("undefined-label")
    start = labels[label]
    yield from range(start, min((each for each in labels.values() if each > start), default=len(lines)))


def _keyword(datum: Value) -> str | None:
    return head_of(datum) if is_list(datum) else None
