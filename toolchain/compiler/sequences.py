"""Instruction sequences, and the four ways of combining them (section 5.5.4).

A sequence holds the sequences that it was made from, and does not copy their statements, so combining two takes
constant time. Sequences also share their sets of registers, so nothing in a sequence may ever be changed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from runtime.data.source import Span
from runtime.machine.instructions import FLAG, Note, Restore, Save, Statement
from toolchain.syntax.forms import Form

RegisterUse: TypeAlias = Mapping[str, Span | None]
"""A set of registers. Each has the place of the code that needs or modifies it, so that a `save` can be explained."""


@dataclass(slots=True, eq=False, repr=False)
class Code:
    """An instruction sequence. It `needs` some registers to be set before it runs, and `modifies` some as it runs."""

    needs: RegisterUse
    modifies: RegisterUse
    parts: tuple[Code | Statement, ...]
    form: Form | None = None  # the source form, if this sequence is the complete code of one
    remarks: tuple[Note, ...] = ()  # what the optimiser did to that form

    def walk(self) -> Iterator[Code | Statement]:
        """This sequence and every sequence and statement within it, in order. A sequence comes before its parts."""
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
    """The book's `make-instruction-sequence`, for statements that come from the source text at `span`.

    The registers that it needs and modifies are worked out from the statements. `needs` and `modifies` add those that
    the statements do not show, such as the ones that a called procedure uses.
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
    """The book's `append-instruction-sequences`: the sequences run one after the other."""
    needs = modifies = _NONE
    for sequence in sequences:
        wanted = sequence.needs
        if not modifies.keys().isdisjoint(wanted):
            wanted = {register: reason for register, reason in wanted.items() if register not in modifies}
        needs, modifies = _union(needs, wanted), _union(modifies, sequence.modifies)
    return Code(needs, modifies, sequences)


def preserving(registers: Iterable[str], first: Code, second: Code) -> Code:
    """Two sequences appended, with some of `registers` saved and restored around the first.

    A register is saved only if the first sequence modifies it and the second needs it.
    """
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
    """The book's `tack-on-instruction-sequence`: a procedure's body, placed after the code that makes the procedure.

    The body does not run at that point, so the registers that it needs and modifies are not counted.
    """
    return Code(sequence.needs, sequence.modifies, (sequence, body))


def parallel(first: Code, second: Code) -> Code:
    """The book's `parallel-instruction-sequences`: the two branches of a test, only one of which runs."""
    return Code(_union(first.needs, second.needs), _union(first.modifies, second.modifies), (first, second))


def _union(first: RegisterUse, second: RegisterUse) -> RegisterUse:
    """The registers of both sets. A register that is in both keeps the place that it has in the first."""
    if not first:
        return second
    return first if second.keys() <= first.keys() else {**second, **first}
