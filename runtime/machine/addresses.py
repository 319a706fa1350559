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
    """The place in the user's program that is to blame if something goes wrong now.

    The machine always has one. An instruction from the user's program sets it to its own span. The evaluator and the
    prelude have no such spans: they leave the site alone, except that the evaluator's selectors move it to the
    expression that they select. A label that such code puts in a register remembers the site `after` that expression,
    which has the span of the enclosing form, and jumping to the label brings that site back. So errors have the same
    place in every mode, and it costs no instruction and no push.
    """

    __slots__ = ("after", "span")

    def __init__(self, span: Span | None, enclosing: Span | None = None) -> None:
        self.span = span
        self.after: Site = Site(enclosing) if enclosing else self


NOWHERE = Site(None)


class Address:
    """An instruction in its place. The one that follows a segment's last has no instruction, and stops the machine."""

    __slots__ = ("execute", "index", "instruction", "labels", "machine", "next", "segment", "site")
    next: Address
    execute: Callable[[], Address]

    def __init__(self, segment: Segment, index: int) -> None:
        self.segment = segment
        self.index = index
        self.instruction: Instruction | None = None
        self.labels: tuple[str, ...] = ()  # those that stand directly before it
        self.site: Site | None = None
        self.machine: Machine | None = None  # the one that `execute` has been made for, once it has been needed

    @property
    def operation(self) -> Operation | None:
        expression = expression_of(self.instruction) if self.instruction else None
        return self.segment.operations[expression.name] if isinstance(expression, Op) else None


class LabelValue:
    """What `(label name)` gives."""

    __slots__ = ("_at", "address", "name", "procedure", "region", "site")

    def __init__(self, name: str, address: Address, procedure: str | None = None, site: Site | None = None) -> None:
        self.name = name
        self.address = address
        self.procedure = procedure
        self.site = site
        self.region = 0  # the fast engine's shortcut to the translation of this address
        self._at: dict[Site, LabelValue] | None = None

    def at(self, site: Site) -> LabelValue:
        """This label, remembering a site."""
        if self._at is None:
            self._at = {}
        if site not in self._at:
            self._at[site] = LabelValue(self.name, self.address, self.procedure, site)
        return self._at[site]

    def __repr__(self) -> str:
        return f"#[label {self.name}]"


@dataclass(eq=False)
class Segment:
    """The code of one call to the assembler. Its labels are its own, so segments never clash."""

    operations: Mapping[str, Operation]
    labels: dict[str, LabelValue]
    located: bool  # whether errors may point at its instructions' spans
    built_in: bool  # whether it is schemec's own or its compiler's, and so never changes an expression that it is given
    results: frozenset[str] | None  # the only registers that matter after (goto (reg continue)), if that is promised
    addresses: list[Address] = field(default_factory=list)
    machine: Machine | None = None  # the first to run any of it, and the only one that may

    @property
    def start(self) -> Address:
        return self.addresses[0]

    @property
    def end(self) -> Address:
        return self.addresses[-1]
