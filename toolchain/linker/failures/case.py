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
    involved += [name for place in places for name in quoted_in(walk(place.form))]
    hints = hints_by_symbol(outline, involved) if involved else {}
    return [hints[name] for name in involved if name in hints][:1]


def hints_by_symbol(outline: Outline, others: Iterable[str] = ()) -> dict[str, str]:
    """A hint for each symbol that the program quotes, and each of the others, if it is quoted in another case too."""
    quoted = list(quoted_in(outline.nodes))
    spellings: dict[str, set[str]] = {}
    for name in quoted:
        spellings.setdefault(name.lower(), set()).add(name)
    return {
        name: case_hint(f"the program has both {name} and {min(twins)}.")
        for name in [*quoted, *others]
        if len(name) > 1 and (twins := spellings.get(name.lower(), set()) - {name})
    }


def quoted_in(forms: Iterable[object]) -> Iterator[str]:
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
