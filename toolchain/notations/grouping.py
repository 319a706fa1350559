"""Sorting the forms of register code into machines, and the Scheme that is kept beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from runtime.data.source import Source, Span
from runtime.data.values import Symbol, Value
from runtime.evaluator.controllers import is_variant
from runtime.machine.notation import head_of, parts_of
from toolchain.notations.controllers import read_controller
from toolchain.notations.recognition import places_of_listings, scheme_beside

Forms = Sequence[tuple[Value, Span]]


@dataclass(eq=False)
class _Piece:
    """Code that surely belongs to one machine, such as a `(controller ...)` form with the declarations before it."""

    forms: list[tuple[Value, Span]] = field(default_factory=list)
    has_code: bool = False

    @property
    def is_named(self) -> bool:
        return any(head_of(datum) == "define-machine" for datum, _ in self.forms)


def machines_among(forms: Forms) -> list[Forms]:
    """The forms of each machine. Most files hold just one, perhaps with subroutines in `(controller ...)` forms.

    Only the machines of one file are told apart. The code of any other file, and any Scheme, goes with each of them.
    """
    scheme = {span for _, span in scheme_beside(forms)}
    files: dict[Source, list[tuple[Value, Span]]] = {}
    for datum, span in forms:
        if span not in scheme:
            files.setdefault(span.source, []).append((datum, span))
    for code in files.values():
        if not is_variant(code) and len(groups := _grouped(list(_pieces(code)))) > 1:
            places = [{span for piece in group for _, span in piece.forms} for group in groups]
            taken = set().union(*places)
            return [[form for form in forms if form[1] in own or form[1] not in taken] for own in places]
    return [forms]


def _pieces(forms: Forms) -> Iterator[_Piece]:
    piece, listings = _Piece(), places_of_listings(forms)
    for datum, span in forms:
        is_whole = head_of(datum) in ("controller", "define-machine") or span in listings
        is_declaration = head_of(datum) in ("data-paths", "registers", "operations")
        starts_another = is_whole or (is_declaration and _has_controller_after(forms, span))
        if starts_another and piece.has_code and _has_statements(piece):  # which reads the whole piece, so it is last
            yield piece
            piece = _Piece()
        piece.forms.append((datum, span))
        piece.has_code |= is_whole or not is_declaration
    yield piece


def _has_statements(piece: _Piece) -> bool:
    """A stray form is no machine. It stays with the next one, and is reported as a mistake in that."""
    is_whole = any(head_of(datum) in ("controller", "define-machine") for datum, _ in piece.forms)
    return is_whole or bool(read_controller(piece.forms).statements)


def _has_controller_after(forms: Forms, place: Span) -> bool:
    return any(head_of(datum) == "controller" and span.start > place.start for datum, span in forms)


def _grouped(pieces: list[_Piece]) -> list[list[_Piece]]:
    """A piece is joined to those whose labels it uses, and to the one before it if it carries on that one's work."""
    if len(pieces) < 2:
        return [pieces]
    labels = {piece: _labels(piece) for piece in pieces}
    groups = {piece: [piece] for piece in pieces}

    def join(one: _Piece, other: _Piece) -> None:
        joined = [each for each in pieces if each in groups[one] or each in groups[other]]
        if sum(each.is_named for each in joined) < 2:
            groups.update(dict.fromkeys(joined, joined))

    for index, piece in enumerate(pieces):
        nearest_first = sorted(pieces, key=lambda other: abs(pieces.index(other) - index))
        for name in sorted(_words(piece) - labels[piece]):
            if owner := next((other for other in nearest_first if name in labels[other]), None):
                join(piece, owner)
    for before, piece in pairwise(pieces):
        clashes = any(labels[one] & labels[other] for one in groups[before] for other in groups[piece])
        if not clashes and _carries_on(groups[piece], groups[before]):
            join(before, piece)
    return [groups[piece] for piece in pieces if groups[piece][0] is piece]


def _items(piece: _Piece) -> Iterator[Value]:
    """Every label and list in a piece, at any depth but inside a constant."""
    pending, seen = [datum for datum, _ in piece.forms], set()
    while pending:
        datum = pending.pop()
        if id(datum) not in seen and head_of(datum) != "const":
            seen.add(id(datum))
            pending += parts_of(datum)
            yield datum


def _labels(piece: _Piece) -> frozenset[str]:
    return read_controller(piece.forms).labels - {"controller"}


def _words(piece: _Piece) -> set[str]:
    """The names that a piece uses as labels. In the lectures' notation they are bare, so its text is searched."""
    names = set()
    for datum in _items(piece):
        match parts_of(datum):
            case [Symbol(name="label" | "goto" | "branch" | "assign"), *_, Symbol(name=name)]:
                names.add(name)
    return names


def _carries_on(later: list[_Piece], earlier: list[_Piece]) -> bool:
    """Whether the later code takes as an input a register that the earlier code gives a value of its own."""
    return bool(_inputs_and_results(later)[0] & _inputs_and_results(earlier)[1])


def _inputs_and_results(pieces: list[_Piece]) -> tuple[set[str], set[str]]:
    """The registers that the text first mentions by reading them, and those that it first mentions by setting them."""
    inputs: set[str] = set()
    results: set[str] = set()
    for statement in read_controller([form for piece in pieces for form in piece.forms]).statements:
        inputs |= set(statement.reads) - results
        results |= set(statement.writes) - inputs
    return inputs, results
