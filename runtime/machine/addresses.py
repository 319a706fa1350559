"""Assembled code: where each instruction is, what a label's value is, and which Scheme expression is being run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from runtime.data.source import Span
from runtime.machine.instructions import Instruction, Op, expression_of
from runtime.machine.operations import Operation

if TYPE_CHECKING:
    from runtime.machine.machine import Machine


class Site:
    """The place in the user's program at which an error is reported, if one happens now.

    The machine keeps a site beside its program counter, and three things change it:

    - An instruction that the user wrote, or that was compiled from the user's program, sets it to its own span.
    - A selector of the evaluator, such as `if-predicate`, sets it to the site of the expression that it selects.
    - A jump to a label that remembers a site brings that site back. When the evaluator or a library procedure puts a
      label in a register, the label remembers the current site's `after`.

    `after` is the site of the enclosing form, which is where evaluation goes on once this expression has its value.
    So an error has the same place in every mode, and keeping track of it costs no instruction and no push.

    An `after` site also knows the core form whose value is `awaited` there. That is how the labels on the evaluator's
    stack tell which calls are waiting.
    """

    __slots__ = ("after", "awaited", "span")

    def __init__(self, span: Span | None, enclosing: Span | None = None, form: object = None) -> None:
        self.span = span
        self.after: Site = Site(enclosing, None, form) if enclosing else self
        self.awaited = None if enclosing else form


NOWHERE = Site(None)


class TailSpan(Span):
    """The place of a call that is a tail call in the source, though it may not be once its procedure is inlined."""

    __slots__ = ("original",)

    def __init__(self, original: Span) -> None:
        super().__init__(original.source, original.start, original.end)
        self.original = original


class InlinedSpan(Span):
    """The place of code that the optimiser has copied from a procedure, where it was at `original`, into a `call`."""

    __slots__ = ("call", "original")

    def __init__(self, original: Span, call: Span) -> None:
        super().__init__(original.source, original.start, original.end)
        self.original = original
        self.call = call


class LibrarySpan(InlinedSpan):
    """The place of library code that the optimiser has copied into a user's `call`. Its errors belong to that call.

    A call in the copy `is_tail` if the library has nothing left to do when it returns.
    """

    __slots__ = ("is_tail",)

    def __init__(self, call: Span, *, is_tail: bool) -> None:
        super().__init__(call.original if isinstance(call, InlinedSpan) else call, call)
        self.is_tail = is_tail


class Address:
    """A position in a segment, and the instruction there.

    Each segment ends with an address that has no instruction. The machine stops when it reaches one.
    """

    __slots__ = ("execute", "index", "instruction", "labels", "machine", "next", "segment", "site")
    next: Address
    execute: Callable[[], Address]

    def __init__(self, segment: Segment, index: int) -> None:
        self.segment = segment
        self.index = index
        self.instruction: Instruction | None = None
        self.labels: tuple[str, ...] = ()  # the labels that stand directly before the instruction
        self.site: Site | None = None
        self.machine: Machine | None = None  # the machine that `execute` was made for, or None before the first use

    @property
    def operation(self) -> Operation | None:
        expression = expression_of(self.instruction) if self.instruction else None
        return self.segment.operations[expression.name] if isinstance(expression, Op) else None


class LabelValue:
    """The value of `(label name)`: an address that a register can hold and `goto` can jump to.

    `procedure` is the name of the procedure that starts there, if one does. A jump restores the `site`, if it has one.
    """

    __slots__ = ("_at", "address", "name", "procedure", "region", "site")

    def __init__(self, name: str, address: Address, procedure: str | None = None, site: Site | None = None) -> None:
        self.name = name
        self.address = address
        self.procedure = procedure
        self.site = site
        self.region = 0  # the number of the fast engine's translation of this address, once it has one
        self._at: dict[Site, LabelValue] | None = None

    def at(self, site: Site) -> LabelValue:
        """A copy of this label that remembers a site. The same site always gives the same copy."""
        if self._at is None:
            self._at = {}
        if site not in self._at:
            self._at[site] = LabelValue(self.name, self.address, self.procedure, site)
        return self._at[site]

    def __repr__(self) -> str:
        return f"#[label {self.name}]"


@dataclass(eq=False, repr=False)
class Segment:
    """The code from one call to the assembler. Labels are local to a segment, so two segments may use the same names.

    located   Its instructions set the machine's site. Those of an evaluator and of the library do not.
    built_in  It is part of schemec, or schemec's compiler has just made it. Its instructions never change an
              expression that is being evaluated, though an operation of the user's may.
    results   It promises that only these registers are read after `(goto (reg continue))`. None is no promise.
    """

    operations: Mapping[str, Operation]
    labels: dict[str, LabelValue]
    located: bool
    built_in: bool
    results: frozenset[str] | None
    addresses: list[Address] = field(default_factory=list)
    machine: Machine | None = None  # the first machine to run any of this code, and the only one that may

    @property
    def start(self) -> Address:
        return self.addresses[0]

    @property
    def end(self) -> Address:
        return self.addresses[-1]
