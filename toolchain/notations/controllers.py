"""A file of register code, in whichever notation, as one sequence of statements."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from runtime.data.errors import suggestions, symbol_suggestions
from runtime.data.source import Span
from runtime.data.values import Symbol, Value, is_list, symbol
from runtime.evaluator.controllers import complete_forms
from runtime.machine.assembler import Mistake
from runtime.machine.instructions import FLAG, Label, Op, Statement, expression_of
from runtime.machine.notation import Located, Notation, book_notation, head_of, located_parts, parts_of, read_statements
from runtime.text.printer import brief
from toolchain.notations.buttons import DataPaths
from toolchain.notations.lectures import TEMPORARY, LectureNotation, is_lecture_notation
from toolchain.notations.recognition import (
    WRAPPERS,
    is_scheme_definition,
    listed_code,
    places_of_listings,
    scheme_beside,
)

_SECTIONS = ("registers", "operations", "controller", "data-paths")


@dataclass(frozen=True)
class Controller:
    """A machine's code. `statements` is as much as could be understood in spite of the `mistakes` of notation."""

    name: str | None
    statements: tuple[Statement, ...]
    registers: tuple[str, ...] | None  # as declared
    mistakes: tuple[Mistake, ...] = ()
    warnings: tuple[Mistake, ...] = ()
    definitions: tuple[tuple[Value, Span], ...] = ()  # the Scheme beside it, whose procedures are its operations

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset(each.name for each in self.statements if isinstance(each, Label))

    @cached_property
    def all_registers(self) -> tuple[str, ...]:
        """The declared registers, then the others in alphabetical order. The flag is not among them."""
        used = sorted({name for statement in self.statements for name in _registers_of(statement)})
        return tuple(dict.fromkeys([*(self.registers or ()), *used]))

    @cached_property
    def operations(self) -> frozenset[str]:
        """The names of the operations that it uses."""
        return frozenset(each.name for each in map(expression_of, self.statements) if isinstance(each, Op))


def read_controller(forms: Iterable[tuple[Value, Span]]) -> Controller:
    """The controller that some top-level forms make up.

    Bare instructions, lists of them and `(controller ...)` forms are joined in order, so a subroutine can have a file
    of its own. Scheme definitions among them are set aside.
    """
    forms = list(forms)
    scheme = scheme_beside(forms)
    places = {span for _, span in scheme}
    code = complete_forms([form for form in forms if form[1] not in places])
    listings = places_of_listings(code)
    parts = _Parts()
    for datum, span in code:
        (parts.add_listing if span in listings else parts.add)(datum, span)
    controller = _controller_from(parts)
    definitions = tuple(form for form in scheme if is_scheme_definition(form[0]))
    warnings = [_not_run(span) for datum, span in scheme if not is_scheme_definition(datum)]
    return replace(controller, definitions=definitions, warnings=(*controller.warnings, *warnings))


def read_items(items: Iterable[tuple[Value, Span]]) -> Controller:
    """The controller whose labels and instructions these are, as `make-machine` takes them."""
    parts = _Parts()
    for datum, span in items:
        parts.add(datum, span)
    return _controller_from(parts)


def _not_run(span: Span) -> Mistake:
    warning = Mistake("this is Scheme, and is not run", span, hints=["only definitions are used beside a controller"])
    return warning.with_code("scheme-not-run")


def _controller_from(parts: "_Parts") -> Controller:
    parts.label_the_heading()
    items = [datum for datum, _ in parts.items]
    notation: Notation = parts.paths or (LectureNotation(items) if is_lecture_notation(items) else book_notation)
    statements, mistakes = read_statements(parts.items, notation)
    return controller_of(statements, parts.registers, name=parts.name, mistakes=[*parts.mistakes, *mistakes])


def controller_of(
    statements: Sequence[Statement],
    registers: Sequence[str] | None,
    *,
    name: str | None = None,
    mistakes: Sequence[Mistake] = (),
) -> Controller:
    declared = None if registers is None else tuple(dict.fromkeys(registers))
    warnings = _undeclared(statements, declared) if declared else ()
    return Controller(name, tuple(statements), declared, tuple(mistakes), tuple(warnings))


@dataclass
class _Parts:
    """What the forms of a file hold, with their wrappers taken off."""

    name: str | None = None
    registers: list[str] | None = None
    paths: DataPaths | None = None
    items: list[Located] = field(default_factory=list)
    mistakes: list[Mistake] = field(default_factory=list)
    heading: tuple[int, Located] | None = None  # the word `controller`, and how many items come before it

    def add_listing(self, datum: Value, span: Span | None) -> None:
        items = listed_code(datum, span)
        if items[0][0] is symbol("controller"):
            self.heading = self.heading or (len(self.items), items[0])
            del items[0]
        self.items += items

    def add(self, datum: Value, span: Span | None) -> None:
        head = head_of(datum)
        if head == "define-machine":
            self._add_machine(datum, span)
        elif head in _SECTIONS:
            self._add_section(datum, span)
        elif head and len(head) > len("restore") and (hints := suggestions(head, WRAPPERS)):
            self._note(f"there is no form {head}", span, *hints)
        else:
            self.items.append((datum, span))

    def label_the_heading(self) -> None:
        """The word that heads `(controller ...)` is also a label, if the code uses one of that name and has none."""
        items = [datum for datum, _ in self.items]
        if self.heading and (word := self.heading[1][0]) not in items:
            operands = [parts_of(part) or [item.car, part] for item in items for part in parts_of(item)[1:]]
            if any(each[-1] is word and str(each[0]) in ("label", "goto", "branch") for each in operands):
                self.items.insert(*self.heading)

    def _add_machine(self, datum: Value, span: Span | None) -> None:
        parts = located_parts(datum, span)[1:]
        if self.name is not None:
            self._note(f"this is a second machine, after {self.name}", span, "name one file at a time")
            return
        if parts and isinstance(parts[0][0], Symbol):
            self.name = parts.pop(0)[0].name
        else:
            self._note("define-machine needs a name", span, "the form is (define-machine NAME (controller ...))")
        if not any(head_of(section) == "controller" for section, _ in parts):
            self._note("this machine has no (controller ...)", span)
        for section, place in parts:
            self._add_section(section, place)

    def _add_section(self, datum: Value, span: Span | None) -> None:
        contents = located_parts(datum, span)[1:]
        match head_of(datum) if is_list(datum) else None:
            case "controller":
                self.heading = self.heading or (len(self.items), located_parts(datum, span)[0])
                self.items += contents
            case "registers":
                self._declare(self._names(contents, "a register"))
            case "operations":
                self._names(contents, "an operation", "operations of your own are defined in a file for --ops")
            case "data-paths" if self.paths:
                self._note("the data paths are described twice", span)
            case "data-paths":
                self.paths = DataPaths(datum, span)
                self.mistakes += self.paths.mistakes
                self._declare(self.paths.registers)
            case other:
                message = (
                    f"expected (registers ...), (operations ...) or (controller ...), but found {brief(datum, 40)}"
                )
                self._note(message, span, *suggestions(other or "", _SECTIONS))

    def _declare(self, registers: Iterable[str]) -> None:
        self.registers = [*(self.registers or ()), *registers]

    def _names(self, contents: Sequence[Located], of_what: str, *hints: str) -> list[str]:
        for datum, span in contents:
            if not isinstance(datum, Symbol):
                self._note(f"expected the name of {of_what}, but found {brief(datum)}", span, *hints)
        return [datum.name for datum, _ in contents if isinstance(datum, Symbol)]

    def _note(self, message: str, span: Span | None, *hints: str) -> None:
        self.mistakes.append(Mistake(message, span, hints=hints).with_code("malformed-machine"))


def _registers_of(statement: Statement) -> list[str]:
    names = [*sorted(statement.reads), *statement.writes]
    return [name for name in names if name != FLAG and not name.startswith(TEMPORARY)]


def _undeclared(statements: Sequence[Statement], declared: Sequence[str]) -> Iterator[Mistake]:
    known = set(declared)
    for statement in statements:
        for name in _registers_of(statement):
            if name not in known:
                known.add(name)
                warning = Mistake(
                    f"the register {name} is not declared", statement.span, hints=symbol_suggestions(name, declared)
                )
                yield warning.with_code("undeclared-register")
