"""The state of a stopped run, as lines of text that fit a screen."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from runtime.data.environments import ENCLOSING, SCOPE, Frame, Globals
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import Label
from runtime.machine.machine import Counts
from runtime.machine.stack import TaggedStack
from runtime.memory.heap import THE_STACK
from runtime.memory.lowering import origin_of
from runtime.memory.views import View
from runtime.text.phrases import cut, printable
from toolchain.interactive.debugger.made_machines import Activation
from toolchain.interactive.debugger.places import file_and_line, is_library
from toolchain.interactive.debugger.subjects import Subject
from toolchain.interactive.debugger.variables import current_frame, register_value
from toolchain.notations.quotations import Unwritten
from toolchain.reports.memory_cells import cell_text
from toolchain.reports.values import frames_of, value_line

_MOST_LINES_OF_CHANGES = 3
_PYTHON_OBJECT = re.compile(r"<(?:runtime|toolchain)[\w.]*\.(\w+) object at 0x\w+>")
_NARROWEST_COMMENT = 18
_LONGEST_INSTRUCTION = 160  # wider than a screen, so that only a large constant is ever cut


def value_text(subject: Subject, value: Value, limit: int) -> str:
    """A value as the debugger prints it, in at most `limit` characters. In vector memory, its pointer comes first."""
    if subject.is_collecting:
        return cut(cell_text(value), limit)
    pointer = f"{value.pointer} " if isinstance(value, View) else ""
    return pointer + _text(subject, value, limit - len(pointer))


def _text(subject: Subject, value: Value, limit: int) -> str:
    """A value without its pointer. The library's internal objects have no printed form, so they get `#[kind]`."""
    if type(value) is list and isinstance(value[SCOPE], Globals):
        return cut(f"#[{_global_name(subject, value)} environment]", limit)
    return cut(_PYTHON_OBJECT.sub(lambda match: f"#[{match[1].lower()}]", value_line(value, limit + 100)), limit)


def _global_name(subject: Subject, frame: Frame) -> str:
    return "global" if frame is subject.global_frame else "library"


def counts_text(counts: Counts) -> str:
    return f"pushes {counts.pushes:,}, max depth {counts.max_depth:,}, instructions {counts.instructions:,}"


def address_name(address: Address) -> str:
    """An address as `break` names it, by a label and an offset. It is empty if no label comes before the address."""
    addresses = address.segment.addresses
    for index in range(address.index, -1, -1):
        if labels := addresses[index].labels:
            return f"{Label(labels[-1])} {address.index - index + 1}"
    return ""


def _place_text(span: Span) -> str:
    """A file and a line. An instruction that the program has computed has neither."""
    return "" if isinstance(span.source, Unwritten) else file_and_line(span)


def _operation_called(activation: Activation) -> str:
    """The operation that a machine is waiting for."""
    operation = activation.made.machine.pc.operation
    return f"the operation {operation.name}" if operation else "an operation"


class Views:
    """Each method gives the lines that show one part of the state."""

    def __init__(self, subject: Subject, width: int, colour: bool) -> None:
        self._subject = subject
        self._machine = subject.running
        self.width = max(width - 1, 30)  # some terminals break a line that is exactly full
        self._colour = colour

    def position(self, time: int) -> Iterator[str]:
        """The next instruction, and the Scheme expression that it is working for."""
        address = self._machine.pc
        written_at = self._written_at(address)
        library = "in the library" if is_library(address.segment, self._subject) else ""
        where = [f"step {time:,}", address_name(address), _place_text(written_at) if written_at else library]
        if (memory := self._subject.memory) and self._subject.is_collecting:
            where.append(f"in collection {len(memory.history) + 1:,}")
        elif (origin := origin_of(address)[0]) is not address.instruction:
            where.append(f"for {origin}")
        elif activations := self._subject.made.activations:
            where.append("in a machine" if self._subject.made.inside else f"in {_operation_called(activations[-1])}")
        yield self._styled("2", cut(", ".join(filter(None, where)), self.width))
        yield self._styled("1", cut(f"=> {address.instruction}", _LONGEST_INSTRUCTION))
        if not written_at or not address.segment.located:
            yield from self._expression(self._span())

    def register_texts(self) -> dict[str, str]:
        subject = self._subject
        return {name: value_text(subject, value, self.width // 2) for name, value in self._register_values()}

    def changes(self, registers: Mapping[str, str], depth: int) -> Iterator[str]:
        """The registers and the stack depth that differ from these earlier ones."""
        texts = self.register_texts()
        changed = [f"{name} = {text}" for name, text in texts.items() if registers.get(name) != text]
        now = self._subject.current.monitor.depth
        lines = list(self.filled([*changed, *([f"stack depth {now:,}"] if now != depth else [])], margin="   "))
        if len(lines) > _MOST_LINES_OF_CHANGES + 1:
            lines[_MOST_LINES_OF_CHANGES:] = ["   and more: see registers and stack"]
        return (self._styled("36", line) for line in lines)

    def filled(self, items: Iterable[str], margin: str = "", gap: str = "   ") -> Iterator[str]:
        """The items, as many to a line as fit."""
        line = ""
        for item in items:
            if line and len(line + gap + item) > self.width:
                yield line
                line = ""
            line += (gap if line else margin) + item
        if line:
            yield line

    def registers(self) -> Iterator[str]:
        return self._table(self._register_values())

    def _register_values(self) -> list[tuple[str, Value]]:
        """Each register with its value. `the-stack` is left as a pointer, since `stack` shows its contents."""
        machine = self._machine
        return [
            (name, machine.registers[name] if name == THE_STACK else register_value(machine, name))
            for name in self._subject.registers()
        ]

    def stack(self, most: int) -> Iterator[str]:
        """The stack from the top down: each entry's depth, the register that it was saved from, and its value."""
        stack, memory = self._machine.monitor, self._subject.memory
        entries = memory.stack_contents()[::-1] if memory else stack.entries
        tags = stack.tags if isinstance(stack, TaggedStack) else []  # one may be missing in a lowered restore
        rows = []
        for index in reversed(range(len(entries))[-most:]):
            name = f"{index + 1:>{len(str(len(entries)))}}  {''.join(tags[index : index + 1])}"
            rows.append((name, memory.heap.view(entries[index]) if memory else entries[index]))
        yield from self._table(rows)
        if len(entries) > most:
            yield f"and {len(entries) - most:,} more below"
        if not entries:
            yield "the stack is empty"

    def environment(self) -> Iterator[str]:
        """The frames of the current environment, numbered as in a lexical address."""
        for number, (frame, bound) in enumerate(frames_of(current_frame(self._subject))):
            outermost = _global_name(self._subject, frame) if frame and not frame[ENCLOSING] else ""
            bound = {} if outermost == "library" else bound
            yield self._styled("1", outermost or f"frame {number}") + ("" if bound or outermost else ", empty")
            yield from self._table([(f"  {name}", value) for name, value in bound.items()])

    def calls(self, most: int) -> Iterator[str]:
        """The pending calls, the latest first: where each returns to, and the expression that made it."""
        pending = self._pending_calls()
        shown = [
            (f"returns to {address_name(what).removesuffix(' 1')}" if isinstance(what, Address) else what, span)
            for what, span in pending[: -most - 1 : -1]
        ]
        for index, (text, span) in enumerate(shown):
            line = f"{len(pending) - index:>{len(str(len(pending)))}}  {text:{max(len(each) for each, _ in shown)}}"
            yield cut(f"{line}  {_place_text(span)}  {span.excerpt(self.width)}" if span else line, self.width)
        if len(pending) > most:
            yield f"and {len(pending) - most:,} more below"
        if not pending:
            yield "no call is waiting to return"

    def _pending_calls(self) -> list[tuple[Address | str, Span | None]]:
        """Each pending call's return address or description, with its place, the earliest first.

        A started machine and its own calls come between the program's calls, at the point where it was started.
        """
        subject = self._subject
        program = subject.collector_calls if subject.is_collecting else subject.calls
        pending: list[tuple[Address | str, Span | None]]
        pending = [(call.return_address, call.site.span) for call in program.pending]
        for activation in reversed(subject.made.activations):
            own = [(call.return_address, call.site.span) for call in activation.calls.pending]
            waiting = [(_operation_called(activation), activation.made.machine.site.span)]
            pending[activation.below : activation.below + 1] = [
                ("a machine", activation.started_at),
                *own,
                *([] if activation is subject.made.inside else waiting),
            ]
        return pending

    def listing(self, addresses: Sequence[Address], marked: Container[Address]) -> Iterator[str]:
        """Some instructions, with the pc and the breakpoints in the margin, and their source where it changes."""
        column = min(max(len(str(each.instruction)) for each in addresses) + 7, self.width * 5 // 8)
        last: Span | None = None
        for address in addresses:
            yield from (f"   {Label(name)}" for name in address.labels)
            if instruction := address.instruction:
                here = address is self._machine.pc and not self._subject.ended
                line = cut(f"{' *'[address in marked]}{'=>' if here else '  '}  {instruction}", _LONGEST_INSTRUCTION)
                span, comment = instruction.span, ""
                is_new = span and (not last or span.start != last.start or span.end != last.end)
                if span and is_new and not (span.source.built_in or isinstance(span.source, Unwritten)):
                    comment = f"; {span.line}" + ("" if self._written_at(address) else f": {span.excerpt(self.width)}")
                last = span
                start = max(column, len(line) + 2)
                if comment and self.width - start < min(len(comment), _NARROWEST_COMMENT):
                    yield " " * 5 + self._styled("2", cut(comment, self.width - 5))
                    comment = ""
                beside = " " * (start - len(line)) + self._styled("2", cut(comment, self.width - start))
                yield self._styled("1" if here else "", line) + (beside if comment else "")

    def source(self, around: int) -> Iterator[str]:
        span = self._span()
        if span is None or isinstance(span.source, Unwritten):
            return iter(["this code has no source"])
        return self.source_lines(span, around, around)

    def source_lines(self, span: Span, before: int, after: int) -> Iterator[str]:
        """The line on which a span starts, which is marked if the run is there, and the lines around it."""
        if span.cell:
            yield from self._cell_lines(span, before, after)
            return
        lines = len(span.source.line_starts) - span.source.text.endswith("\n")
        last = min(lines, span.line + after)
        yield self._styled("2", span.source.name)
        for number in range(max(1, span.line - before), last + 1):
            here, text = number == span.line and span is self._span(), printable(span.source.line(number).expandtabs())
            line = f"{'=>' if here else '  '} {number:>{len(str(last))}}  {text}".rstrip()
            yield self._styled("1" if here else "", cut(line, self.width))

    def _cell_lines(self, span: Span, before: int, after: int) -> Iterator[str]:
        """The same for a notebook, whose code is shown without the JSON around it."""
        lines = span.source.numbered_lines()
        index = span.source.text.count("\n", 0, span.start)
        shown = lines[max(0, index - before) : index + after + 1]
        for number, line in shown:
            if line.cell and (line is shown[0][1] or line.cell[1] == 1):
                yield self._styled("2", f"{span.source.name}, cell {line.cell[0]}")
            here, text = line is lines[index][1] and span is self._span(), printable(line.text.rstrip().expandtabs())
            row = f"{'=>' if here else '  '} {number:>{len(str(shown[-1][0]))}}  {text}".rstrip()
            yield self._styled("1" if here else "", cut(row, self.width))

    def _span(self) -> Span | None:
        return self._subject.span_at(self._machine)

    def _written_at(self, address: Address) -> Span | None:
        """The span of a hand-written instruction of the user's or the collector's, and None for any other."""
        if self._subject.memory and address.segment is self._subject.memory.collector.segment:
            return address.instruction.span if address.instruction else None
        by_hand = self._subject.is_hand_written(address.segment)
        span = address.instruction.span if address.instruction and by_hand else None
        return span if span and not span.source.built_in else None

    def _expression(self, span: Span | None) -> Iterator[str]:
        """The source line on which an expression starts, with the expression marked."""
        if span is None:
            return
        margin = f"   {file_and_line(span)}  "
        room = max(20, self.width - len(margin))
        code, start = span.line_of_code()
        line = printable(code)
        before, marked = line[:start].lstrip(), line[start : start + span.end - span.start]
        after = line[start + len(marked) :]
        if len(before) > room // 2 and len(before + marked) > room:
            before = "..." + before[-room // 3 :]
        text = cut(before + marked + after, room)
        marked, after = text[len(before) : len(before + marked)], text[len(before + marked) :]
        yield self._styled("2", margin) + before + self._styled("4;33", marked) + after
        if not self._colour and marked != text:
            yield " " * len(margin + before) + "^".ljust(len(marked), "~")

    def _table(self, rows: Sequence[tuple[str, Value]]) -> Iterator[str]:
        column = max((len(name) for name, _ in rows), default=0)
        for name, value in rows:
            yield f"{name:{column}}  {value_text(self._subject, value, max(20, self.width - column - 2))}"

    def _styled(self, codes: str, text: str) -> str:
        return f"\x1b[{codes}m{text}\x1b[0m" if self._colour and codes else text
