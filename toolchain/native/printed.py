"""A value that stays in an executable. The toolchain has only its text."""

import re

from runtime.data.errors import Error
from runtime.data.values import Pair, Symbol, Value, Vector

# Strings, characters and symbols between bars are matched only so that the brackets in them are passed over.
_BRACKETS = re.compile(r'"(?:[^"\\]|\\.)*"|\|(?:[^|\\]|\\.)*\||#\\.|#?\[|]', re.DOTALL)
_STAND_IN = "%printed-"


class Printed:
    """The printer shows it as that text."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

    @property
    def is_readable(self) -> bool:
        return not _with_stand_ins(self.text)[1]

    @property
    def is_data(self) -> bool:
        """Whether its `datum` is a faithful copy."""
        from runtime.text.printer import write

        return self.is_readable and (datum := self.datum()) is not self and write(datum) == self.text

    def datum(self) -> Value:
        """A copy of the value. A part that cannot be read back, such as a procedure, is still a `Printed`."""
        from runtime.text.files import source_from_text
        from runtime.text.reader import plain, read_all

        text, parts = _with_stand_ins(self.text)
        try:
            data = read_all(source_from_text("the value", text))
        except Error:
            return self
        return _with_parts(plain(data[0][0]), parts) if len(data) == 1 else self


def _with_stand_ins(text: str) -> tuple[str, dict[str, Printed]]:
    """The text with a symbol in the place of each `#[...]`, and what those symbols stand for."""
    pieces: list[str] = []
    parts: dict[str, Printed] = {}
    copied = depth = 0
    for match in _BRACKETS.finditer(text):
        if match[0] == "#[" or (match[0] == "[" and depth):
            if depth == 0:
                pieces.append(text[copied : match.start()])
                copied = match.start()
            depth += 1
        elif match[0] == "]" and depth:
            depth -= 1
            if depth == 0:
                pieces.append(f"{_STAND_IN}{len(parts)}")
                parts[pieces[-1]] = Printed(text[copied : match.end()])
                copied = match.end()
    return "".join([*pieces, text[copied:]]), parts


def _with_parts(datum: Value, parts: dict[str, Printed]) -> Value:
    def restored(value: Value) -> Value:
        if isinstance(value, Pair | Vector) and value not in seen:
            seen.add(value)
            pending.append(value)
        return parts.get(value.name, value) if isinstance(value, Symbol) else value

    seen: set[Value] = set()
    pending: list[Pair | Vector] = []
    whole = restored(datum)
    while parts and pending:
        each = pending.pop()
        if isinstance(each, Pair):
            each.car, each.cdr = restored(each.car), restored(each.cdr)
        else:
            each.items = list(map(restored, each.items))
    return whole


def as_datum(value: Value) -> Value:
    """A value from any engine, as data."""
    return value.datum() if isinstance(value, Printed) else value
