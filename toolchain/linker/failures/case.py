"""A symbol that the program quotes in two cases, as when it sends `'Withdraw` to an object that knows `'withdraw`."""

from collections.abc import Iterable, Iterator, Sequence

from runtime.data.errors import Error, ErrorKind, case_hint
from runtime.data.values import Pair, Symbol, Value
from toolchain.linker.failures.outline import Node, Outline
from toolchain.syntax.forms import Constant
from toolchain.syntax.trees import walk

_FAILED_DISPATCH = (ErrorKind.RAISED, ErrorKind.NOT_A_PROCEDURE, ErrorKind.TYPE)


def case_hints(error: Error, places: Sequence[Node], outline: Outline) -> list[str]:
    """A hint if the error carries such a symbol, or if one is quoted in the expression that failed or in a caller."""
    if error.kind not in _FAILED_DISPATCH:
        return []
    involved = [each.name for each in error.arguments if isinstance(each, Symbol)]
    involved += [name for place in places for name in _quoted_in(walk(place.form))]
    spellings: dict[str, set[str]] = {}
    for name in _quoted_in(outline.nodes) if involved else ():
        spellings.setdefault(name.lower(), set()).add(name)
    for name in involved:
        if len(name) > 1 and (others := spellings.get(name.lower(), set()) - {name}):
            return [case_hint(f"the program has both {name} and {min(others)}.")]
    return []


def _quoted_in(forms: Iterable[object]) -> Iterator[str]:
    """The names of the symbols in the constants among some forms."""
    pending: list[Value] = [form.value for form in forms if isinstance(form, Constant)]
    seen = set()
    while pending:
        datum = pending.pop()
        if isinstance(datum, Symbol):
            yield datum.name
        elif isinstance(datum, Pair) and datum not in seen:
            seen.add(datum)
            pending += datum.cdr, datum.car
