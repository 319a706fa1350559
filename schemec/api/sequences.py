"""`schemec.InstructionSequence`."""

from dataclasses import dataclass
from typing import Any

from runtime.data.source import Source
from runtime.text.interchange import to_python
from runtime.text.reader import read_all


@dataclass(frozen=True, repr=False)
class InstructionSequence:
    """Compiled code. It prints as its listing, and can be given wherever register code can."""

    needs: frozenset[str]
    modifies: frozenset[str]
    _listing: str

    @property
    def statements(self) -> list[Any]:
        """The labels and instructions, as sexpdata values."""
        return [to_python(datum) for datum, _ in read_all(Source("<listing>", self._listing))]

    def __repr__(self) -> str:
        return self._listing
