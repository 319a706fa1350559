"""The notes in which the passes say what they did, for `compile --annotate`."""

from dataclasses import dataclass

from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.instructions import Note
from runtime.text.printer import write


@dataclass(frozen=True)
class Remarks:
    """Adds one pass's remarks, under its title, to the notes of a top-level form."""

    title: str
    notes: list[Note]

    def add(self, text: str, *spans: Span | None) -> None:
        """Add a remark. Each {} in the text stands for the source code at one of the spans."""
        self.notes.append(Note(f"{self.title}: {text}", spans))

    def count(self, number: int, thing: str, outcome: str) -> None:
        """Add a remark such as "2 jumps shortened", unless the number is zero."""
        if number:
            self.add(f"{number} {thing}{'' if number == 1 else 's'} {outcome}")


def escaped(value: Value) -> str:
    """A value as text for a remark, with its braces doubled so that they are not taken for a {}."""
    return write(value).replace("{", "{{").replace("}", "}}")
