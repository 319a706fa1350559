"""The texts of values on the page. Printing them is most of the cost of recording a run, so each is printed once."""

from runtime.data.values import NIL, Pair, Value
from runtime.machine.procedures import described
from runtime.memory.views import PairView
from runtime.text.phrases import cut
from toolchain.reports.values import is_frame, value_line

LONGEST_VALUE = 72
_MOST_ELEMENTS = 6
_MOST_KNOWN = 400  # remembering a value keeps all its data alive


class ValueTexts:
    """Prints values as the debugger does, and remembers them. Call `forget` whenever any data may have changed."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Value, str]] = {}  # by `id`. The value is kept, so that its id is not used again

    def forget(self) -> None:
        self._known.clear()

    def line(self, value: Value) -> str:
        if type(value) is int and value.bit_length() < 64:
            return str(value)
        if known := self._known.get(id(value)):
            return known[1]
        text = self._short_list(value) or value_line(value, LONGEST_VALUE, self.described)
        if len(self._known) == _MOST_KNOWN:
            self.forget()
        self._known[id(value)] = value, text
        return text

    def described(self, value: Value, limit: int) -> str:
        """As `described`, for a limit that is no longer than a line."""
        return described(value, limit) if is_frame(value) else cut(self.line(value), limit)

    def _short_list(self, value: Value) -> str | None:
        """The text of a list such as `argl`, which is new at every call, but whose elements have been printed."""
        texts: list[str] = []
        while type(value) in (Pair, PairView) and len(texts) < _MOST_ELEMENTS:
            element = value.car
            if is_frame(element) or (isinstance(element, Pair) and id(element) not in self._known):
                return None
            texts.append(self.line(element))
            value = value.cdr
        text = f"({' '.join(texts)})"
        return (
            cut(text, LONGEST_VALUE) if value is NIL and "#0=" not in text else None
        )  # a cycle's labels need the printer
