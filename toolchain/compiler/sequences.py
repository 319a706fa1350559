"""Instruction sequences, and the four ways of combining them (section 5.5.4).

A sequence holds its parts rather than a copy of their statements, so combining takes constant time. It shares
their sets of registers where it can, so nothing in a sequence may ever be changed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from runtime.data.source import Span
from runtime.machine.instructions import FLAG, Note, Restore, Save, Statement
from toolchain.syntax.forms import Form

RegisterUse: TypeAlias = Mapping[str, Span | None]
"""A set of registers, each with the place of some code that is the reason for its being there."""


@dataclass(slots=True, eq=False)
class Code:
    """`needs` must be set before the sequence runs, and `modifies` may have changed after it."""

    needs: RegisterUse
    modifies: RegisterUse
    parts: tuple[Code | Statement, ...]
    form: Form | None = None  # what it is the whole code of
    remarks: tuple[Note, ...] = ()  # what the optimiser did to that form

    def walk(self) -> Iterator[Code | Statement]:
        """This sequence and all within it, in order, each just before its contents."""
        pending: list[Code | Statement] = [self]
        while pending:
            part = pending.pop()
            yield part
            if isinstance(part, Code):
                pending += reversed(part.parts)

    def statements(self) -> list[Statement]:
        return [part for part in self.walk() if not isinstance(part, Code)]


_NONE: RegisterUse = {}
EMPTY = Code(_NONE, _NONE, ())


def code(span: Span, *statements: Statement, needs: Iterable[str] = (), modifies: Iterable[str] = ()) -> Code:
    """A sequence of statements, all placed at `span`.

    `needs` and `modifies` add what the statements do not show, such as the work of a procedure that they call.
    """
    needed = dict.fromkeys(needs, span)
    modified: dict[str, Span] = {}
    for statement in statements:
        for register in statement.reads:
            if register not in modified:
                needed[register] = span
        for register in statement.writes:
            modified[register] = span
    modified.pop(FLAG, None)
    for register in modifies:
        modified[register] = span
    return Code(needed or _NONE, modified or _NONE, tuple([statement.at(span) for statement in statements]))


def append(*sequences: Code) -> Code:
    """One after the other."""
    needs = modifies = _NONE
    for sequence in sequences:
        wanted = sequence.needs
        if not modifies.keys().isdisjoint(wanted):
            wanted = {register: reason for register, reason in wanted.items() if register not in modifies}
        needs, modifies = _union(needs, wanted), _union(modifies, sequence.modifies)
    return Code(needs, modifies, sequences)


def preserving(registers: Iterable[str], first: Code, second: Code) -> Code:
    """One after the other, saving around the first each of the registers that it modifies and the second needs."""
    for register in registers:
        if register in first.modifies and register in second.needs:
            span = first.modifies[register]
            purpose = "to return the value of" if register == "continue" else "by"
            note = Note(f"{register} is modified by {{}} and needed {purpose} {{}}", (span, second.needs[register]))
            first = Code(
                {**first.needs, register: second.needs[register]},
                {other: reason for other, reason in first.modifies.items() if other != register},
                (Save(register, span=span, note=note), first, Restore(register, span=span)),
            )
    return append(first, second)


def tack_on(sequence: Code, body: Code) -> Code:
    """A procedure's body placed after the code that makes the procedure. It does not run there, so it needs nothing."""
    return Code(sequence.needs, sequence.modifies, (sequence, body))


def parallel(first: Code, second: Code) -> Code:
    """The two branches of a test: only one of them runs."""
    return Code(_union(first.needs, second.needs), _union(first.modifies, second.modifies), (first, second))


def _union(first: RegisterUse, second: RegisterUse) -> RegisterUse:
    """Where both have a reason, the first's is kept."""
    if not first:
        return second
    return first if second.keys() <= first.keys() else {**second, **first}
