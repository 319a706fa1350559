"""What the loop remembers from one entry to the next. The commands read it and change it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from runtime.data.limits import LIMITS
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.instructions import Statement
from runtime.operations.ports import console
from toolchain.linker.session import Session

Form = tuple[Value, Span]


@dataclass
class State:
    session: Session
    shows_statistics: bool = True
    last_form: Form | None = None  # the form that was evaluated last
    definitions: dict[Symbol, Form] = field(default_factory=dict)  # the latest definition of each name, for ,listing
    loaded_code: Sequence[Statement] = ()  # the listing that was given as the file, if one was

    def say(self, text: str) -> None:
        """Print some text on a line of its own. It is not the program's, so it does not count as output."""
        port = console(self.session.context)
        with LIMITS.get().paused():
            port.fresh_line()
            port.write(text + "\n")
