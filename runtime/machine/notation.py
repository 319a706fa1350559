"""Register code as the book writes it: from the reader's data to instructions, and back."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from runtime.data.errors import suggestions
from runtime.data.source import SourcePair, Span
from runtime.data.values import Pair, Symbol, Value, elements, is_list, make_list, symbol
from runtime.machine.assembler import Mistake, raise_together
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Expression,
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
from runtime.machine.procedures import Signature
from runtime.text.printer import brief
from runtime.text.reader import plain

Located: TypeAlias = tuple[Value, Span | None]
Notation: TypeAlias = Callable[[Value, Span | None], Sequence[Statement]]
"""A function from one item of a controller to the statements that it stands for. It may raise a `Mistake`."""

_SHAPES = {
    "assign": "(assign REGISTER INPUT) or (assign REGISTER (op NAME) INPUT ...)",
    "perform": "(perform (op NAME) INPUT ...)",
    "test": "(test (op NAME) INPUT ...) or (test (reg NAME))",
    "branch": "(branch (label NAME))",
    "goto": "(goto (label NAME)) or (goto (reg NAME))",
    "save": "(save REGISTER)",
    "restore": "(restore REGISTER)",
}
KEYWORDS = tuple(_SHAPES)
TAGS = ("reg", "const", "label", "op")

# Words that people write by mistake, and the ones that they mean.
_OTHER_WORDS = {"push": "save", "pop": "restore", "jump": "goto", "jmp": "goto", "set!": "assign", "move": "assign"}
_OTHER_TAGS = {"register": "reg", "fetch": "reg", "constant": "const", "quote": "const", "operation": "op"}


def parts_of(datum: Value) -> list[Value]:
    """The elements of a proper list. Anything else has none."""
    return list(elements(datum)) if isinstance(datum, Pair) and is_list(datum) else []


def head_of(datum: Value) -> str | None:
    """The name of the symbol that a list starts with, if it starts with one."""
    return datum.car.name if isinstance(datum, Pair) and isinstance(datum.car, Symbol) else None


def located_parts(datum: Value, span: Span | None) -> list[Located]:
    """The elements of a proper list, each with its span. One that has no span of its own gets the list's."""
    parts = []
    rest = datum if is_list(datum) else None
    while isinstance(rest, Pair):
        parts.append((rest.car, rest.span if isinstance(rest, SourcePair) else span))
        rest = rest.cdr
    return parts


def book_notation(datum: Value, span: Span | None) -> list[Statement]:
    return [_statement(datum, span)]


def read_statements(
    data: Iterable[Located], notation: Notation = book_notation
) -> tuple[list[Statement], list[Mistake]]:
    """The statements of a controller, and a mistake for each item that is not a statement."""
    statements: list[Statement] = []
    mistakes = []
    for datum, span in data:
        try:
            statements += notation(datum, span)
        except Mistake as mistake:
            mistake.span = span
            mistakes.append(mistake)
    return statements, mistakes


def parse_statements(data: Iterable[Located]) -> list[Statement]:
    """The statements of a controller in the book's notation. Any mistakes are raised together."""
    statements, mistakes = read_statements(data)
    raise_together(mistakes)
    return statements


def _statement(datum: Value, span: Span | None) -> Statement:
    if isinstance(datum, Symbol):
        return Label(datum.name, span=span)
    match parts_of(datum):
        case [Symbol(name="assign"), Symbol(name=target), *source] if source:
            return Assign(target, _expression(source), span=span)
        case [Symbol(name="perform"), *source] if source and isinstance(action := _expression(source), Op):
            return Perform(action, span=span)
        case [Symbol(name="test"), *source] if source and isinstance(condition := _expression(source), Op | Reg):
            return Test(condition, span=span)
        case [Symbol(name="branch" | "goto" as keyword), Symbol() as name]:
            register = f", or (goto (reg {name})) if it is a register" if keyword == "goto" else ""
            raise Mistake(
                f"{keyword} cannot take the bare name {name}", hints=[f"write ({keyword} (label {name})){register}"]
            )
        case [Symbol(name="branch"), source]:
            if isinstance(label := parse_input(source), LabelRef):
                return Branch(label, span=span)
            hint = f"branch to a label, and put (goto {label}) there" if isinstance(label, Reg) else _shape("branch")
            raise Mistake(f"a branch can only go to a label, not to {brief(source)}", hints=[hint])
        case [Symbol(name="goto"), source] if isinstance(destination := parse_input(source), LabelRef | Reg):
            return Goto(destination, span=span)
        case [Symbol(name="save"), Symbol(name=register)]:
            return Save(register, span=span)
        case [Symbol(name="restore"), Symbol(name=register)]:
            return Restore(register, span=span)
    raise _not_an_instruction(datum)


def _expression(source: list[Value]) -> Expression:
    first, *inputs = source
    match parts_of(first):
        case [Symbol(name="op"), Symbol(name=name)]:
            return Op(name, tuple(map(parse_input, inputs)))
        case [Symbol(name="op"), Symbol() as name, *inside]:
            written = " ".join(map(brief, [*inside, *inputs]))
            raise Mistake(
                "an operation's inputs go after (op ...), not inside it", hints=[f"write (op {name}) {written}"]
            )
        case [Pair() as inner, *_] if head_of(inner) == "op":
            raise Mistake(
                "an operation and its inputs have no parentheses round them",
                hints=[f"write {_without_parentheses(first)}"],
            )
        case [Symbol(name=name), *arguments] if name not in TAGS and not _meant_tag(name):
            written = " ".join([f"(op {name})", *map(_as_input, arguments)])
            raise Mistake(f"{brief(first)} is Scheme's way to apply an operation", hints=[f"write {written}"])
    if inputs and isinstance(first, Symbol):
        raise Mistake(f"the operation {first} needs (op ...) round its name", hints=[f"write (op {first})"])
    value = parse_input(first)
    if inputs:
        raise Mistake(f"only an operation takes inputs, and {brief(first)} is not one", hints=["start with (op NAME)"])
    return value


def parse_input(datum: Value) -> Input:
    match parts_of(datum):
        case [Symbol(name="reg"), Symbol(name=name)]:
            return Reg(name)
        case [Symbol(name="label"), Symbol(name=name)]:
            return LabelRef(name)
        case [Symbol(name="const"), value]:
            return Const(plain(value) if isinstance(value, SourcePair) else value)
        case [Symbol(name="const"), *_]:
            hint = "const takes one datum: the empty list is (const ()), and a list is (const (1 2))"
        case [Symbol(name="reg" | "label" as tag), *_]:
            hint = f"{tag} takes one name"
        case [Symbol(name=name), value] if meant := _meant_tag(name):
            hint = f"write ({meant} {brief(value)})"
        case [first, *_] if isinstance(first, Symbol) or head_of(first) == "op":
            hint = "operations cannot be nested: assign this one's value to a register first"
        case _:
            hint = f"write {_as_input(datum)}"
            if isinstance(datum, Symbol):
                hint += f" for a register, (label {datum}) for a label, or (const {datum}) for the symbol"
    raise Mistake(f"expected (reg ...), (const ...) or (label ...), but found {brief(datum)}", hints=[hint])


def _not_an_instruction(datum: Value) -> Mistake:
    keyword, parts = head_of(datum), parts_of(datum)
    if keyword is None or not parts:
        hints = ["there is a pair of parentheses too many"] if parts and isinstance(parts[0], Pair) else []
        return Mistake(f"not an instruction or a label: {brief(datum)}", hints=hints)
    if keyword in KEYWORDS:
        hints = [_shape(keyword)]
        if keyword in ("assign", "save", "restore") and parts[1:] and head_of(parts[1]) == "reg":
            hints.insert(0, f"{keyword} takes the register's bare name, without (reg ...)")
        return Mistake(f"malformed {keyword}: {brief(datum)}", hints=hints)
    if keyword in _OTHER_WORDS:
        hints = [f"did you mean {_OTHER_WORDS[keyword]}?"]
    elif keyword.startswith("define"):
        hints = ["Scheme definitions go in a file of their own, which --ops makes into operations"]
    elif keyword == "label" or len(parts) == 1:
        hints = ["a label is a bare name, with no parentheses"]
    else:
        hints = suggestions(keyword, KEYWORDS) or [f"the instructions are {', '.join(KEYWORDS)}"]
    return Mistake(f"there is no instruction {keyword}", hints=hints).with_code("unknown-instruction")


def _shape(keyword: str) -> str:
    return f"the form is {_SHAPES[keyword]}"


def _meant_tag(name: str) -> str | None:
    """The tag that someone who wrote this word probably wanted."""
    from difflib import get_close_matches

    near = get_close_matches(name, TAGS, n=1, cutoff=0.7) if name not in (*TAGS, "cons") else []
    return _OTHER_TAGS.get(name) or next(iter(near), None)


def _as_input(datum: Value) -> str:
    """How a bare name or constant should have been written as an input, for a hint."""
    if head_of(datum):
        return brief(datum)
    return f"({'reg' if isinstance(datum, Symbol) else 'const'} {brief(datum)})"


def _without_parentheses(datum: Value) -> str:
    return " ".join(map(brief, elements(datum)))


def to_datum(statement: Statement) -> Value:
    """A statement as the list structure that the book's compiler makes."""
    match statement:
        case Label(name):
            return symbol(name)
        case Assign(target, source):
            return _tagged("assign", symbol(target), *_expression_data(source))
        case Perform(expression) | Test(expression) | Branch(expression) | Goto(expression):
            return _tagged(type(statement).__name__.lower(), *_expression_data(expression))
        case Save(register) | Restore(register):
            return _tagged(type(statement).__name__.lower(), symbol(register))


def _expression_data(expression: Expression) -> list[Value]:
    match expression:
        case Reg(name):
            return [_tagged("reg", symbol(name))]
        case LabelRef(name):
            return [_tagged("label", symbol(name))]
        case Const(value):
            return [_tagged("const", value.datum if isinstance(value, Signature) else value)]
        case Op(name, inputs):
            return [_tagged("op", symbol(name)), *(_expression_data(each)[0] for each in inputs)]


def _tagged(tag: str, *parts: Value) -> Value:
    return make_list([symbol(tag), *parts])
