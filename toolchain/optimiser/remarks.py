"""What the passes have to say for themselves, for `compile --annotate`."""

from dataclasses import dataclass

from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.instructions import Note
from runtime.text.printer import write


@dataclass(frozen=True)
class Remarks:
    """The remarks on one top-level form, as one pass sees them."""

    title: str
    notes: list[Note]

    def add(self, text: str, *spans: Span | None) -> None:
        """Each {} in the text stands for the code at one of the spans."""
        self.notes.append(Note(f"{self.title}: {text}", spans))

    def count(self, number: int, thing: str, outcome: str) -> None:
        if number:
            self.add(f"{number} {thing}{'' if number == 1 else 's'} {outcome}")


def literal(value: Value) -> str:
    """A value as it is written, fit to stand in a text that has spans."""
    return write(value).replace("{", "{{").replace("}", "}}")
