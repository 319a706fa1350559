"""The notation of the video lectures: `(fetch r)`, bare labels and constants, and a branch that holds its own test."""

from collections.abc import Iterable, Iterator
from itertools import count

from runtime.data.errors import symbol_suggestions
from runtime.data.source import Span
from runtime.data.values import NIL, Pair, Symbol, Value
from runtime.machine.assembler import Mistake
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    Input,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Statement,
    Test,
)
from runtime.machine.notation import TAGS, book_notation, head_of, parse_input, parts_of
from runtime.text.printer import brief
from runtime.text.reader import plain

TEMPORARY = "%"
"""The first character of the name of a register that holds the value of a nested operation."""

_NAMED_CONSTANTS = {"nil": NIL, "true": True, "false": False}
_MOST_NESTED = 100


def is_lecture_notation(items: Iterable[Value]) -> bool:
    """Whether a controller uses `fetch`, or else never uses the book's `reg`, `const`, `label` and `op`."""
    words = set(_words(items))
    return "fetch" in words or words.isdisjoint(TAGS)


def _words(items: Iterable[Value]) -> Iterator[str | None]:
    for item in items:
        for part in parts_of(item):
            yield head_of(part)
            if head_of(part) not in ("const", "quote"):
                yield from map(head_of, parts_of(part))


class LectureNotation:
    """Translates one item of a controller. An instruction that is not in this notation is read in the book's."""

    def __init__(self, items: Iterable[Value]) -> None:
        self._labels = {item.name for item in items if isinstance(item, Symbol)}

    def __call__(self, datum: Value, span: Span | None) -> list[Statement]:
        operands = _Operands(self._labels, span)
        lowered: list[Statement]
        match parts_of(datum):
            case [Symbol(name="assign"), Symbol(name=target), source] if head_of(source) != "op":
                lowered = [Assign(target, operands.expression(source), span=span)]
            case [Symbol(name="perform"), source] if head_of(source) not in (None, "fetch", "quote", *TAGS):
                lowered = [Perform(operands.operation(source), span=span)]
            case [Symbol(name="test"), source] if head_of(source) != "op":
                lowered = [Test(operands.condition(source), span=span)]
            case [Symbol(name="branch"), source, Symbol(name=label)]:
                lowered = [Test(operands.condition(source), span=span), Branch(LabelRef(label), span=span)]
            case [Symbol(name="branch"), Symbol(name=label)]:
                lowered = [Branch(LabelRef(label), span=span)]
            case [Symbol(name="goto"), Symbol(name=label)]:
                lowered = [Goto(LabelRef(label), span=span)]
            case [Symbol(name="goto"), source] if isinstance(place := operands.input(source), Reg | LabelRef):
                lowered = [Goto(place, span=span)]
            case [Symbol(name="push"), Symbol(name=register)]:
                lowered = [Save(register, span=span)]
            case [Symbol(name="pop"), Symbol(name=register)]:
                lowered = [Restore(register, span=span)]
            case [Symbol(name="push" | "pop" as keyword), *_]:
                raise Mistake(f"malformed {keyword}: {brief(datum)}", hints=[f"the form is ({keyword} REGISTER)"])
            case _:
                return book_notation(datum, span)
        return [*operands.preparation, *lowered]


class _Operands:
    """The operands of one instruction. Each nested operation becomes an assignment in `preparation`."""

    def __init__(self, labels: set[str], span: Span | None) -> None:
        self.preparation: list[Statement] = []
        self._labels = labels
        self._span = span
        self._numbers = count(1)

    def expression(self, datum: Value) -> Expression:
        match parts_of(datum):
            case [Symbol(name="fetch"), Symbol(name=register)]:
                return Reg(register)
            case [Symbol(name="quote"), value]:
                return Const(plain(value))
            case [Symbol(name="fetch"), *_]:
                raise Mistake(f"fetch takes the name of one register, not {brief(datum)}")
            case [Symbol(name=name), Symbol(name=operand)] if hints := self._meant_fetch(name, operand):
                raise Mistake(f"there is no operation {name}", hints=hints).with_code("unknown-operation")
            case [Symbol(name=name), *_] if name not in TAGS:
                return self.operation(datum)
        if isinstance(datum, Symbol):
            return self._name(datum.name)
        return parse_input(datum) if isinstance(datum, Pair) else Const(datum)

    def operation(self, datum: Pair) -> Op:
        return Op(datum.car.name, tuple(map(self.input, parts_of(datum)[1:])))

    def condition(self, datum: Value) -> Op | Reg:
        if not isinstance(condition := self.expression(datum), Op | Reg):
            raise Mistake(f"a condition must be an operation or a register, not {brief(datum)}")
        return condition

    def input(self, datum: Value) -> Input:
        if head_of(datum) in (None, "fetch", "quote", *TAGS):
            temporary = TEMPORARY
        elif (number := next(self._numbers)) > _MOST_NESTED:
            raise Mistake(f"this instruction has more than {_MOST_NESTED} nested operations")
        else:
            temporary = f"{TEMPORARY}{number}"
        expression = self.expression(datum)
        if not isinstance(expression, Op):
            return expression
        self.preparation.append(Assign(temporary, expression, span=self._span))
        return Reg(temporary)

    def _meant_fetch(self, name: str, operand: str) -> list[str]:
        """A hint if a word is nearly `fetch`, and what follows it could only be a register."""
        return [] if operand in self._labels or operand in _NAMED_CONSTANTS else symbol_suggestions(name, ["fetch"])

    def _name(self, name: str) -> Input:
        if name in self._labels:
            return LabelRef(name)
        if name in _NAMED_CONSTANTS:
            return Const(_NAMED_CONSTANTS[name])
        hints = symbol_suggestions(name, self._labels) or [f"a register's contents are (reg {name}) or (fetch {name})"]
        raise Mistake(f"there is no label {name}", hints=hints).with_code("undefined-label")
