"""The places at which a breakpoint can be set: a label and an offset, a line of a file, or the body of a procedure.

A place is a description and not an address, since its code may not have been compiled yet.
"""

import os.path
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Protocol

from runtime.data.errors import Error, suggestions
from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import Pair, Symbol, Value, symbol
from runtime.machine.addresses import Address, Segment
from runtime.machine.breakpoints import Breakpoint
from runtime.machine.machine import Machine
from runtime.machine.notation import head_of
from runtime.text.files import read_source
from runtime.text.reader import Located, read_all
from toolchain.interactive.debugger.entry_points import entry_points, is_within
from toolchain.interactive.debugger.subjects import Subject
from toolchain.interactive.debugger.timeline import Timeline
from toolchain.interactive.debugger.written_controllers import WrittenController, written_controllers
from toolchain.notations.quotations import Unwritten
from toolchain.notations.recognition import is_register_code


class Place(Protocol):
    def addresses_in(self, segment: Segment) -> Sequence[Address]:
        """The addresses in this segment at which the run may reach the place."""

    def is_reached(self, machine: Machine) -> bool:
        """Whether the machine, which is at one of those addresses, has really reached the place."""


class AtLabel:
    """An offset from a label of the program, of its machines or of the evaluator, but not of the library."""

    def __init__(self, breakpoint: Breakpoint, subject: Subject) -> None:
        self._breakpoint = breakpoint
        self._subject = subject

    def addresses_in(self, segment: Segment) -> Sequence[Address]:
        label = segment.labels.get(self._breakpoint.label)
        if label is None or label.address.segment is not segment or is_library(segment, self._subject):
            return []
        index = label.address.index + self._breakpoint.offset - 1
        return segment.addresses[index : index + 1]

    def is_reached(self, machine: Machine) -> bool:
        return True

    def __str__(self) -> str:
        return f"{self._breakpoint.label} {self._breakpoint.offset}"


def is_library(segment: Segment, subject: Subject) -> bool:
    """Whether a segment is built-in code other than the evaluator."""
    return not segment.located and not (subject.evaluator and segment is subject.evaluator.segment)


class AtInstruction:
    """An instruction that is written in a file of register code, or in a controller in a Scheme file."""

    def __init__(self, span: Span, subject: Subject) -> None:
        self._span = span
        self._subject = subject

    def addresses_in(self, segment: Segment) -> Sequence[Address]:
        if not self._subject.is_hand_written(segment):
            return []
        return [
            each for each in segment.addresses if each.instruction and is_within(each.instruction.span, self._span)
        ][:1]

    def is_reached(self, machine: Machine) -> bool:
        return True

    def __str__(self) -> str:
        return file_and_line(self._span)


class AtExpressions:
    """The point at which a sequence of expressions starts to be evaluated.

    A call that returns into them is not that.
    """

    def __init__(self, spans: Sequence[Span], name: str | None, subject: Subject, forms: Sequence[Located]) -> None:
        self._subject = subject
        self._first = spans[0]
        self._all = Span(spans[0].source, spans[0].start, spans[-1].end)
        self._name = name
        parts = (each for level in _levels(forms) for each in level) if subject.session.settings.level == 3 else ()
        self._procedures = [span for datum, span in parts if is_within(span, self._all) and _is_procedure(datum)]

    def addresses_in(self, segment: Segment) -> Sequence[Address]:
        """In the evaluator this is `eval-dispatch`, and in compiled code the expressions' first instruction."""
        if not segment.located:
            dispatch = segment.labels.get("eval-dispatch")
            return [dispatch.address] if dispatch else []
        return [] if self._subject.is_hand_written(segment) else [*entry_points(self._all, segment, self._procedures)]

    def is_reached(self, machine: Machine) -> bool:
        if machine.pc.segment.located:
            return True
        site = machine.site
        if isinstance(machine.value_in("exp"), Symbol) and self._first.text.startswith("("):
            return False  # this only looks up a variable in which a macro keeps the expression's value
        return is_within(site.span, self._first) and (site.after is site or not is_within(site.after.span, self._first))

    def __str__(self) -> str:
        return f"{self._name}, {file_and_line(self._first)}" if self._name else file_and_line(self._first)


def file_and_line(span: Span) -> str:
    return f"{os.path.basename(span.source.name)}:{span.line}"


class Places:
    """Finds the place that the arguments of `break` mean, and lists the names that they can use."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._subject = timeline.subject

    def find(self, words: Sequence[str]) -> Place:
        match words:
            case [word] if line := re.fullmatch(r"(?:(.+):)?(\d{1,9})", word):
                return self._at_line(self._source(line[1]), int(line[2]))
            case [name] if name not in self.label_names() and name in self.procedures:
                return AtExpressions(self.procedures[name], name, self._subject, self._subject.scheme_forms)
            case [name] if name not in self.label_names() and name in self._entry_labels:
                return self.find([self._entry_labels[name]])
            case [name] if name not in self.label_names() and (plus := re.fullmatch(r"(.+)\+(\d+)", name)):
                return self.find(plus.groups())
            case [name]:
                return self.find([name, "1"])
            case [name, offset] if re.fullmatch(r"[-+]?\d{1,9}", offset):
                breakpoint = Breakpoint(name, int(offset))
                self._check_offset(breakpoint)
                return AtLabel(breakpoint, self._subject)
        raise Error(f"{' '.join(words)} is not a place", hints=["give LABEL, LABEL OFFSET, LINE, FILE:LINE or NAME"])

    def labels(self) -> dict[str, Segment]:
        """The labels of the code that has been assembled, each with its segment. The running code's take priority."""
        subject = self._subject
        here = subject.current.pc.segment
        known = [*self._collector, *self._code, *([subject.evaluator.segment] if subject.evaluator else [])]
        known += subject.made.all
        known += [here] if here.start.instruction and not is_library(here, subject) else []
        return {name: label.address.segment for each in known for name, label in each.labels.items()}

    @cached_property
    def written_labels(self) -> dict[str, WrittenController]:
        """The labels of the controllers that are written in a Scheme program, each with its controller."""
        return {name: each for each in self._controllers for name in each.labels}

    def label_names(self) -> list[str]:
        return list(dict.fromkeys([*self.written_labels, *self.labels()]))

    def machine_registers(self) -> set[str]:
        """The registers of the machines that the program has made, or has controllers for."""
        made = self._subject.made.all.values()
        return set().union(*(each.registers for each in made), *(each.registers for each in self._controllers))

    def registers(self) -> set[str]:
        """The registers that the program's code assigns, and the collector's registers."""
        instructions = (address.instruction for segment in self._code for address in segment.addresses)
        written = {name for instruction in instructions if instruction for name in instruction.writes}
        return written.union(self._subject.collector_registers())

    def names(self) -> list[str]:
        return [*sorted({*self.procedures, *self._entry_labels}), *self.label_names()]

    def segment_with(self, label: str) -> Segment:
        if segment := self.labels().get(label):
            return segment
        hints = suggestions(label, self.names()) or ["labels lists the labels"]
        if (loaded := self._subject.loaded) and label in loaded.controller.operations:
            hints = [f"{label} is an operation, which is one step here"]
            if not is_register_code(self._subject.program.main_forms):
                hints.append("to step through it, debug the whole program, without --set or ::NAME")
        raise Error(f"there is no label {'or procedure ' * self._subject.runs_scheme}{label}", hints=hints)

    @cached_property
    def procedures(self) -> dict[str, list[Span]]:
        """The body of each procedure that the program defines, by its name.

        If a name is defined more than once, the outermost definition wins, and among those the last.
        """
        bodies: dict[str, list[Span]] = {}
        for level in reversed(list(_levels(self._subject.scheme_forms))):
            bodies.update(filter(None, (_procedure(datum) for datum, _ in level)))
        return bodies

    @property
    def _entry_labels(self) -> dict[str, str]:
        """The label at which each procedure of a listing starts, by the procedure's name."""
        labels = self._subject.loaded.segment.labels if self._subject.loaded else {}
        return {label.procedure: name for name, label in labels.items() if label.procedure}

    @cached_property
    def _controllers(self) -> list[WrittenController]:
        return written_controllers(self._subject.scheme_forms)

    def _check_offset(self, breakpoint: Breakpoint) -> None:
        """Raise an error unless some code has the label, and has that many instructions after it."""
        label, offset = breakpoint
        written = [each.instructions_after(label) for each in self._controllers if label in each.labels]
        following = max(map(len, written), default=0)
        if 1 <= offset <= following:
            return
        if label in self.labels() or not written:
            breakpoint.address_in(self.segment_with(label))
        else:
            breakpoint.check_offset(following)

    @property
    def _collector(self) -> list[Segment]:
        return [self._subject.memory.collector.segment] if self._subject.memory else []

    @cached_property
    def _code(self) -> list[Segment]:
        """The segments of the whole program. They are compiled from step 0, so they are the same at any step."""
        with self._timeline.visiting_start():
            first = self._subject.machine.pc.segment
            return [*([first] if first.start.instruction else []), *self._subject.compile_the_rest()]

    def _source(self, name: str | None) -> Source:
        """The source file with this name.

        Without a name, it is the file whose code is running, or else the last one on the command line.
        """
        subject = self._subject
        span = subject.span_at(subject.current)
        span = None if span and isinstance(span.source, Unwritten) else span
        given = [*subject.program.sources, *filter(None, [subject.session.settings.controller])]
        for segment in self._collector:
            own = segment.start.instruction and segment.start.instruction.span
            if own and (os.path.basename(name) == own.source.name if name else subject.is_collecting):
                return own.source
        if name is None:
            files = [each for each in subject.program.sources if not each.is_expression] or given
            return span.source if span and not span.source.is_expression and not span.source.built_in else files[-1]
        for source in (*given, *([span.source] if span else [])):
            if name in (source.name, os.path.basename(source.name)):
                return source
        beside = os.path.join(os.path.dirname(given[0].name), name)
        return read_source(beside if os.path.isfile(beside) else name)

    def _at_line(self, source: Source, line: int) -> Place:
        """The place at a line. If no code starts on that line, it is the next line on which some does."""
        forms = read_all(source, fold_case=self._subject.session.settings.fold_case)
        spans = (
            each.instruction.span for code in self._subject.controllers for each in code.addresses if each.instruction
        )
        written_here = [span for span in spans if span and span.source.text == source.text]
        if written_here or is_register_code(forms):
            if line and (later := [span for span in written_here if span.line >= line]):
                return AtInstruction(min(later, key=lambda span: span.start), self._subject)
        elif line and (place := self._at_line_of_scheme(forms, line)):
            return place
        raise Error(f"there is no code at line {line} of {source.name}")

    def _at_line_of_scheme(self, forms: Sequence[Located], line: int) -> Place | None:
        """The first expression, or instruction of a controller, that starts on this line or after it."""
        controllers = written_controllers(forms)
        items = [
            (datum, span)
            for level in _levels(forms)
            for datum, span in level
            if span.line >= line and not any(is_within(span, each.quotation) for each in controllers)
        ]
        items += [(None, span) for each in controllers for span in each.instructions if span.line >= line]
        if not items:
            return None
        datum, span = min(items, key=lambda item: item[1].start)
        if datum is None:
            return AtInstruction(span, self._subject)
        name, body = _procedure(datum) or (None, [span])
        return AtExpressions(body, name, self._subject, forms)


def _is_procedure(datum: Value) -> bool:
    return head_of(datum) in ("lambda", "named-lambda") or _procedure(datum) is not None


def _items(datum: Value) -> list[Located]:
    """The elements of a list, each with its span. The list may be circular."""
    items, seen = [], set()
    while isinstance(datum, SourcePair) and datum not in seen:
        seen.add(datum)
        items.append((datum.car, datum.span))
        datum = datum.cdr
    return items


def _levels(forms: Sequence[Located]) -> Iterator[Sequence[Located]]:
    """The forms, then their subexpressions, then the subexpressions of those, and so on."""
    seen: set[Pair] = set()
    while forms:
        yield forms
        lists = [datum for datum, _ in forms if isinstance(datum, Pair) and datum not in seen]
        seen.update(lists)
        forms = [part for datum in lists for part in _parts(datum)]


def _parts(datum: Pair) -> list[Located]:
    """The subexpressions of a form.

    A quotation has none. A clause or a binding is not an expression itself, so the expressions in it are taken.
    """
    items = _items(datum)
    match head_of(datum):
        case "quote":
            return []
        case "cond":
            return [part for clause, _ in items for part in _items(clause) if part[0] is not symbol("else")]
        case "case":
            return [*items[1:2], *(part for clause, _ in items[2:] for part in _items(clause)[1:])]
        case "let" | "let*" | "letrec" | "letrec*":
            rest = items[2:] if items[1:] and isinstance(items[1][0], Symbol) else items[1:]
            bindings = _items(rest[0][0]) if rest else []
            return [*(part for binding, _ in bindings for part in _items(binding)[1:]), *rest[1:]]
    return items


def _procedure(datum: Value) -> tuple[str, list[Span]] | None:
    """The name and the body of the procedure that a datum defines, or None if it defines none."""
    match _items(datum):
        case [(Symbol(name="define"), _), (Pair(car=Symbol(name=name)), _), *body] if body:
            return name, [span for _, span in body]
        case [(Symbol(name="define"), _), (Symbol(name=name), _), (value, _)] if head_of(value) == "lambda":
            return (name, [span for _, span in body]) if (body := _items(value)[2:]) else None
    return None
