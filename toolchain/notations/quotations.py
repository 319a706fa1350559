"""Finding where a controller that a Scheme program holds as data was written, so that errors can point into it."""

from runtime.data.errors import ReadError
from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import Pair, Value
from runtime.machine.context import Context
from runtime.machine.notation import head_of, located_parts, parts_of
from runtime.text.printer import brief, write
from runtime.text.reader import read_all


class Unwritten(Source):
    """The text of one item of a controller that the program has computed."""


class Quotations:
    """The quoted lists of a run's sources, by the way they print. Each source is read again when first asked about."""

    def __init__(self, context: Context) -> None:
        self._fold_case = context.fold_case
        self._lists: dict[Source, dict[str, list[SourcePair]]] = {}

    def locate(self, controller: Value, call: Span) -> list[tuple[Value, Span]]:
        """The items of a list, with their places in the file of the call that was given it, if they are there."""
        if call.source not in self._lists:
            self._lists[call.source] = self._index(call.source)
        items = parts_of(controller)
        alike = self._lists[call.source].get(write(controller), [])
        written = max(alike, key=lambda each: (each.span.start < call.end, each.span.start), default=None)
        places = [span for _, span in located_parts(written, None)] or [None] * len(items)
        return [(item, place or _unwritten(item)) for item, place in zip(items, places, strict=True)]

    def _index(self, source: Source) -> dict[str, list[SourcePair]]:
        lists: dict[str, list[SourcePair]] = {}
        try:
            pending = [datum for datum, _ in read_all(source, fold_case=self._fold_case)]
        except ReadError:  # the call was read from text that goes on to something else
            return lists
        seen = set()
        while pending:
            datum = pending.pop()
            if not isinstance(datum, Pair) or datum in seen:
                continue
            seen.add(datum)
            if head_of(datum) not in ("quote", "quasiquote"):
                pending += [datum.car, datum.cdr]
            elif isinstance(datum.cdr, Pair) and isinstance(quoted := datum.cdr.car, SourcePair):
                lists.setdefault(write(quoted), []).append(quoted)
        return lists


def _unwritten(item: Value) -> Span:
    text = brief(item, 200)
    return Span(Unwritten("controller", text), 0, len(text))
