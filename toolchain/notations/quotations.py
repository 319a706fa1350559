"""Finding where a controller that a Scheme program holds as data was written, so that errors can point into it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from runtime.data.errors import ReadError
from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import Pair, Symbol, Value
from runtime.machine.context import Context
from runtime.machine.notation import head_of, parts_of
from runtime.text.printer import brief, write
from runtime.text.reader import read_all

_UNQUOTES = ("unquote", "unquote-splicing")
_DEEPEST_UNQUOTE = 6  # an instruction is a shallow list, but a constant in it may be circular


class Unwritten(Source):
    """The text of one item of a controller that the program has computed."""


class _Written(NamedTuple):
    """A quoted item, which is the car of `pair`. The items after it in its list are in the cdr."""

    pair: SourcePair
    is_first: bool


class Quotations:
    """The quoted and quasiquoted lists of a run's sources. Each source is read again when first asked about."""

    def __init__(self, context: Context) -> None:
        self._fold_case = context.fold_case
        self._sources: dict[Source, dict[str, list[_Written]] | None] = {}

    def add(self, source: Source) -> None:
        """Look in this source too, for a controller that is written in one file and made into a machine in another."""
        self._sources.setdefault(source, None)

    def locate(self, controller: Value, call: Span) -> list[tuple[Value, Span]]:
        """The items of a list that was given to a call, each with the place where it was written, if it was.

        The list may have been put together from several, so it is matched a stretch at a time: the longest that is
        written anywhere, and of those the nearest before the end of the call.
        """
        self.add(call.source)
        items = parts_of(controller)
        texts = [write(item) for item in items]
        places: list[Span] = []
        while (done := len(places)) < len(items):
            choices = [
                (
                    len(stretch),
                    call.source is stretch[0].source and call.start <= stretch[0].start < call.end,
                    is_first,
                    *_nearness(stretch[0], call),
                    stretch,
                )
                for pair, is_first in self._written_like(items[done], texts[done])
                if (stretch := _stretch(pair, items, texts, done))
            ]
            places += max(choices, key=lambda choice: choice[:-1])[-1] if choices else [_unwritten(items[done])]
        return list(zip(items, places, strict=True))

    def _written_like(self, item: Value, text: str) -> Iterator[_Written]:
        for source, index in self._sources.items():
            if index is None:
                index = self._sources[source] = self._index(source)
            yield from index.get(text, ())
            yield from index.get(f",{head_of(item)}", ())

    def _index(self, source: Source) -> dict[str, list[_Written]]:
        """A source's quoted items by the way they print, or by a comma and their first word if they have an unquote."""
        index: dict[str, list[_Written]] = {}
        pending = []
        with suppress(ReadError):  # the call was read from text that goes on to something else
            pending = [datum for datum, _ in read_all(source, fold_case=self._fold_case)]
        seen = set()
        while pending:
            datum = pending.pop()
            if isinstance(datum, Pair) and datum not in seen:
                seen.add(datum)
                pending += [datum.car, datum.cdr]
                if head_of(datum) in ("quote", "quasiquote") and isinstance(datum.cdr, SourcePair):
                    for number, pair in enumerate(_pairs_of_items(datum.cdr)):
                        key = f",{head_of(pair.car)}" if _has_unquote(pair.car) else write(pair.car)
                        index.setdefault(key, []).append(_Written(pair, number == 0))
        return index


def _pairs_of_items(quotation: SourcePair) -> Iterator[SourcePair]:
    """The pairs that hold the items of a quoted list, and the one that holds the list, which may be an instruction."""
    rest = quotation.car
    for _ in parts_of(rest):
        if isinstance(rest, SourcePair):
            yield rest
        rest = rest.cdr
    if head_of(quotation.car):
        yield quotation


def _stretch(written: Value, items: Sequence[Value], texts: Sequence[str], start: int) -> list[Span]:
    """The places of as many items from `start` on as the written list has in the same order."""
    places = []
    for index in range(start, len(items)):
        if not isinstance(written, SourcePair) or head_of(written.car) == "unquote-splicing":
            break
        if head_of(written.car) == "unquote" and not isinstance(items[index], Symbol):
            break  # an instruction that is computed may be written out somewhere else
        if not (write(written.car) == texts[index] or _fits(written.car, items[index])):
            break
        places.append(written.span)
        written = written.cdr
    return places


def _fits(template: Value, datum: Value, depth: int = _DEEPEST_UNQUOTE) -> bool:
    """Whether a part of a quasiquoted list could have made a datum."""
    if head_of(template) in _UNQUOTES:
        return True
    if not _has_unquote(template, depth):
        return write(template) == write(datum)
    templates, parts = parts_of(template), parts_of(datum)
    fixed = next((index for index, each in enumerate(templates) if head_of(each) == "unquote-splicing"), None)
    is_long_enough = len(parts) == len(templates) if fixed is None else len(parts) >= fixed
    return is_long_enough and all(_fits(*both, depth - 1) for both in zip(templates[:fixed], parts, strict=False))


def _has_unquote(datum: Value, depth: int = _DEEPEST_UNQUOTE) -> bool:
    return head_of(datum) in _UNQUOTES or (depth > 0 and any(_has_unquote(part, depth - 1) for part in parts_of(datum)))


def _nearness(place: Span, call: Span) -> tuple[bool, bool, int]:
    return place.source is call.source, place.start < call.end, place.start


def _unwritten(item: Value) -> Span:
    text = brief(item, 200)
    return Span(Unwritten("controller", text), 0, len(text))
