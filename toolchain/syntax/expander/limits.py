"""The limits that stop an endless expansion, such as that of a circular form or of a macro with no base case."""

from runtime.data.errors import LimitError
from runtime.data.source import Span
from toolchain.syntax.expander.keywords import Use

# One unit of fuel pays for a pair that a macro takes apart or builds. Other steps cost about what they take in time.
EXPRESSION_COST = 5
STEP_COST = 25  # one use of a macro, or one turn of a loop that circular text could keep going

_INITIAL_FUEL = 2_500_000
_FUEL_PER_CHARACTER = 50
_INITIAL_MAX_DEPTH = 25_000
_HIGHEST_MAX_DEPTH = 100_000


class Limits:
    """The fuel that one top-level form has left, and how deeply its expansion is nested."""

    def __init__(self, span: Span) -> None:
        self.depth = 0
        self.last_macro_use: Use | None = None  # the use that an error blames; never one that the library made
        self._span = span
        self._fuel = _INITIAL_FUEL
        self._max_depth = _INITIAL_MAX_DEPTH
        self.allow_for(span.end - span.start)

    def allow_for(self, characters: int) -> None:
        """Raise both limits in proportion to a length of source text, so that a large program is not refused."""
        self._fuel += characters * _FUEL_PER_CHARACTER
        self._max_depth = min(self._max_depth + characters, _HIGHEST_MAX_DEPTH)

    def spend(self, fuel: int) -> None:
        """Use up some fuel, and raise a `LimitError` if there is not enough."""
        self._fuel -= fuel
        if self._fuel < 0:
            raise self._limit_error()

    def descend(self) -> None:
        """Go one form deeper, or raise a `LimitError` if that is too deep. The caller decrements `depth` afterwards."""
        self.depth += 1
        if self.depth > self._max_depth:
            raise self._limit_error()

    def _limit_error(self) -> LimitError:
        use = self.last_macro_use
        if use is None:
            return LimitError("this form contains itself, or is too large to expand", self._span)
        hint = "a macro that uses itself needs a rule that does not, and each step must come closer to that rule"
        return LimitError(f"the expansion of {use.name} does not stop, or grows too large", use.span, hints=[hint])
