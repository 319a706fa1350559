"""`schemec.compile`."""

from dataclasses import dataclass
from typing import Any

from runtime.interchange import to_python
from runtime.machine.instructions import LabelRef
from runtime.reader import read_all
from runtime.source import Source
from schemec.api.sources import Code, program_of
from toolchain.compiler.generators import NEXT, RETURN, VAL, Linkage
from toolchain.compiler.program import compile_program
from toolchain.reports.listing import listing
from toolchain.settings import Settings


@dataclass(frozen=True, repr=False)
class InstructionSequence:
    """Compiled code. It prints as its listing."""

    needs: frozenset[str]
    modifies: frozenset[str]
    _listing: str

    @property
    def statements(self) -> list[Any]:
        """The labels and instructions, as sexpdata values."""
        return [to_python(datum) for datum, _ in read_all(Source("<listing>", self._listing))]

    def __repr__(self) -> str:
        return self._listing


def compile(
    *program: Code, target: str = VAL, linkage: str = "next", level: int = 0, fold_case: bool = False
) -> InstructionSequence:
    """Compile as in section 5.5. `linkage` is "next", "return" or a label's name. A mistake raises `Error`."""
    if linkage == "return" and target != VAL:
        raise ValueError('with the linkage "return", the target must be "val"')
    onward: Linkage = NEXT if linkage == "next" else RETURN if linkage == "return" else LabelRef(linkage)
    forms = program_of(*program, fold_case=fold_case).forms
    code = compile_program(forms, Settings(level=level).level, target, onward).code
    return InstructionSequence(frozenset(code.needs), frozenset(code.modifies), listing(code))
