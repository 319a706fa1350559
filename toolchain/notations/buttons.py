"""The notation of section 5.1.1: data paths with named buttons and operations, and a controller that pushes them."""

from collections.abc import Iterator
from contextlib import contextmanager

from runtime.data.errors import suggestions
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.assembler import Mistake
from runtime.machine.instructions import Assign, Const, Expression, Input, Op, Perform, Reg, Statement, Test
from runtime.machine.notation import KEYWORDS, Located, book_notation, head_of, located_parts, parse_input, parts_of
from runtime.text.printer import brief
from runtime.text.reader import plain

_REGISTER = "((name a) (buttons BUTTON ...))"
_BUTTON = "((name a<-b) (source (register b)))"
_OPERATION = "((name rem) (inputs (register a) (constant 2)))"


class DataPaths:
    """A `(data-paths ...)` form. It is a `Notation`: calling it translates one item of its controller."""

    def __init__(self, datum: Value, span: Span | None) -> None:
        self.registers: list[str] = []
        self.mistakes: list[Mistake] = []
        # An operation or a button that is described wrongly is None, so that it is not reported again at each use.
        self._operations: dict[str, Op | None] = {}
        self._buttons: dict[str, tuple[str, Expression] | None] = {}
        sections: dict[str | None, list[Located]] = {"operations": [], "registers": []}
        for section, place in located_parts(datum, span)[1:]:
            with self._noting(place):
                if head_of(section) not in sections:
                    raise Mistake(f"data-paths holds (registers ...) and (operations ...), not {brief(section)}")
                sections[head_of(section)] += located_parts(section, place)[1:]
        for entry, place in sections["operations"]:
            with self._noting(place):
                self._add_operation(entry)
        for entry, place in sections["registers"]:
            with self._noting(place):
                self._add_register(entry, place)

    def __call__(self, datum: Value, span: Span | None) -> list[Statement]:
        match parts_of(datum):
            case [Symbol(name="test"), Symbol(name=name)]:
                return [Test(op, span=span)] if (op := self._operation(name)) else []
            case [Symbol(name="perform"), Symbol(name=name)]:
                return [Perform(op, span=span)] if (op := self._operation(name)) else []
            case [Symbol(name=name)] if name in self._buttons:
                return [Assign(*button, span=span)] if (button := self._buttons[name]) else []
            case [Symbol(name=name)] if name in self._operations:
                return [Perform(op, span=span)] if (op := self._operation(name)) else []
            case [Symbol(name=name)] if name not in KEYWORDS:
                hints = suggestions(name, self._buttons)
                raise Mistake(f"the data paths have no button {name}", hints=hints).with_code("unknown-instruction")
        return book_notation(datum, span)

    @contextmanager
    def _noting(self, span: Span | None) -> Iterator[None]:
        try:
            yield
        except Mistake as mistake:
            mistake.span = span
            self.mistakes.append(mistake)

    def _add_operation(self, entry: Value) -> None:
        name, inputs = _named(entry, None, "inputs", _OPERATION)
        if name in self._operations:
            hint = "give the second another name with --ops, or write that instruction out with (op ...)"
            raise Mistake(f"the operation {name} is described twice", hints=[hint])
        self._operations[name] = None
        self._operations[name] = Op(name, tuple(_input(each) for each, _ in inputs))

    def _add_register(self, entry: Value, span: Span | None) -> None:
        register, buttons = _named(entry, span, "buttons", _REGISTER)
        self.registers.append(register)
        for button, place in buttons:
            with self._noting(place):
                self._add_button(register, button)

    def _add_button(self, register: str, entry: Value) -> None:
        name, sources = _named(entry, None, "source", _BUTTON)
        if name in self._buttons:
            raise Mistake(f"the button {name} is described twice")
        self._buttons[name] = None
        if len(sources) != 1:
            raise Mistake(f"the button {name} needs one source", hints=[f"write it like {_BUTTON}"])
        match parts_of(sources[0][0]):
            case [Symbol(name="operation" | "op"), Symbol(name=operation)]:
                self._buttons[name] = (register, op) if (op := self._operation(operation)) else None
            case _:
                self._buttons[name] = register, _input(sources[0][0])

    def _operation(self, name: str) -> Op | None:
        if name not in self._operations:
            hints = suggestions(name, self._operations)
            raise Mistake(f"the data paths have no operation {name}", hints=hints).with_code("unknown-operation")
        return self._operations[name]


def _named(entry: Value, span: Span | None, field: str, example: str) -> tuple[str, list[Located]]:
    """The name and the items of `((name NAME) (FIELD ITEM ...))`, which may leave out the field."""
    fields = {head_of(part): part for part in parts_of(entry)}
    match parts_of(fields.get("name")):
        case [_, Symbol(name=name)] if fields.keys() <= {"name", field}:
            return name, located_parts(fields.get(field), span)[1:]
    raise Mistake(f"this is not part of a data path: {brief(entry)}", hints=[f"write it like {example}"])


def _input(datum: Value) -> Input:
    match parts_of(datum):
        case [Symbol(name="register"), Symbol(name=name)]:
            return Reg(name)
        case [Symbol(name="constant"), value]:
            return Const(plain(value))
        case [Symbol(name="reg" | "const" | "label"), _]:
            return parse_input(datum)
    raise Mistake(f"expected (register ...), (constant ...) or (label ...), but found {brief(datum)}")
