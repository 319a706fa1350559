"""Register code as it is written: from the reader's data to instructions."""

from collections.abc import Iterable

from runtime.data import Pair, Symbol, Value, elements, is_list
from runtime.errors import suggestions
from runtime.machine.assembler import Mistake, raise_together
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Goto,
    Input,
    Label,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Statement,
    Test,
)
from runtime.printer import brief
from runtime.reader import plain
from runtime.source import Span

KEYWORDS = ("assign", "perform", "test", "branch", "goto", "save", "restore")


def parse_statements(data: Iterable[tuple[Value, Span]]) -> list[Statement]:
    statements, mistakes = [], []
    for datum, span in data:
        try:
            statements.append(_statement(datum, span))
        except Mistake as mistake:
            mistake.span = span
            mistakes.append(mistake)
    raise_together(mistakes)
    return statements


def _statement(datum: Value, span: Span) -> Statement:
    if isinstance(datum, Symbol):
        return Label(datum.name, span=span)
    match _parts(datum):
        case [Symbol(name="assign"), Symbol(name=target), *source] if source:
            return Assign(target, _expression(source), span=span)
        case [Symbol(name="perform"), *source] if source and isinstance(action := _expression(source), Op):
            return Perform(action, span=span)
        case [Symbol(name="test"), *source] if source and isinstance(condition := _expression(source), Op | Reg):
            return Test(condition, span=span)
        case [Symbol(name="branch"), source] if isinstance(label := _input(source), LabelRef):
            return Branch(label, span=span)
        case [Symbol(name="goto"), source] if isinstance(destination := _input(source), LabelRef | Reg):
            return Goto(destination, span=span)
        case [Symbol(name="save"), Symbol(name=register)]:
            return Save(register, span=span)
        case [Symbol(name="restore"), Symbol(name=register)]:
            return Restore(register, span=span)
        case [Symbol(name=keyword), *_] if keyword not in KEYWORDS:
            hints = suggestions(keyword, KEYWORDS)
            raise Mistake(f"there is no instruction {keyword}", hints=hints).of_kind("unknown-instruction")
    raise Mistake(f"not an instruction: {brief(datum)}")


def _expression(source: list[Value]) -> Input | Op:
    match _parts(source[0]):
        case [Symbol(name="op"), Symbol(name=name)]:
            return Op(name, tuple(map(_input, source[1:])))
    if len(source) > 1:
        raise Mistake("only an operation takes inputs")
    return _input(source[0])


def _input(datum: Value) -> Input:
    match _parts(datum):
        case [Symbol(name="reg"), Symbol(name=name)]:
            return Reg(name)
        case [Symbol(name="label"), Symbol(name=name)]:
            return LabelRef(name)
        case [Symbol(name="const"), value]:
            return Const(plain(value))
    raise Mistake(f"expected (reg ...), (const ...) or (label ...), but found {brief(datum)}")


def _parts(datum: Value) -> list[Value]:
    return list(elements(datum)) if isinstance(datum, Pair) and is_list(datum) else []
