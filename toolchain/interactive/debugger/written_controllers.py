"""The controllers that are written in a Scheme program, so that a breakpoint can be set before the machine is made."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import StringIO
from typing import NamedTuple

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Pair, String, Symbol, Value
from runtime.machine.notation import KEYWORDS, TAGS, head_of, located_parts, parts_of
from runtime.text import sandbox
from runtime.text.reader import Located
from toolchain.syntax.expander import Expander
from toolchain.syntax.languages import is_import
from toolchain.syntax.loading import forms_to_load, path_to_load
from toolchain.syntax.programs import read_forms
from toolchain.syntax.trees import walk


class WrittenController(NamedTuple):
    """A quoted list of labels and instructions. Parts of it may be unquoted, so it cannot be assembled as it is."""

    quotation: Span
    labels: dict[str, Span]
    instructions: list[Span]
    registers: set[str]  # those that it assigns or reads

    def instructions_after(self, label: str) -> list[Span]:
        return [each for each in self.instructions if each.start > self.labels[label].start]


def written_controllers(forms: Sequence[Located]) -> list[WrittenController]:
    """Every quoted list in the forms that has an instruction among its elements."""
    controllers = []
    for datum, span in _lists_in(forms):
        if head_of(datum) in ("quote", "quasiquote") and len(parts := parts_of(datum)) == 2:
            items = [(item, place or span) for item, place in located_parts(parts[1], span)]
            if any(_is_instruction(item) for item, _ in items):
                labels = {item.name: place for item, place in items if isinstance(item, Symbol)}
                instructions = [place for item, place in items if head_of(item) in KEYWORDS]
                controllers.append(WrittenController(span, labels, instructions, set(_registers_in(items))))
    return controllers


def with_loaded_files(forms: Sequence[Located], fold_case: bool) -> list[Located]:
    """The forms, after those of the user's files that they import, or load by name, at the top level."""
    followed: set[str] = set()
    expander = Expander(fold_case=fold_case)

    def follow(forms: Sequence[Located]) -> Iterator[Located]:
        for datum, span in forms:
            match parts_of(datum):
                case [Symbol(name="load"), String(text=name)] if sandbox.is_file(path := path_to_load(name, span)):
                    if (real := sandbox.real_path(path)) in followed:
                        continue
                    followed.add(real)
                    with suppress(Error):  # the run will report it
                        yield from follow(forms_to_load(name, span, fold_case, StringIO()))
                case _ if is_import(datum) or head_of(datum) == "define-library":
                    with suppress(Error):
                        sources = dict.fromkeys(part.span.source for part in walk(expander.expand(datum, span)))
                        for source in [each for each in sources if each is not span.source and not each.built_in]:
                            yield from read_forms(source, fold_case, StringIO())
            yield datum, span

    return list(follow(forms))


def _lists_in(forms: Sequence[Located]) -> Iterator[Located]:
    """The lists among the forms, and those inside them at any depth."""
    pending, seen = list(forms), set()
    while pending:
        datum, span = pending.pop()
        if isinstance(datum, Pair) and datum not in seen:
            seen.add(datum)
            yield datum, span
            pending += [(part, place or span) for part, place in located_parts(datum, span)]


def _is_instruction(datum: Value) -> bool:
    is_for_the_stack = head_of(datum) in ("save", "restore") and len(parts_of(datum)) == 2
    return is_for_the_stack or (head_of(datum) in KEYWORDS and any(head_of(part) in TAGS for part in parts_of(datum)))


def _registers_in(items: Sequence[Located]) -> Iterator[str]:
    for datum, _ in _lists_in(items):
        match parts_of(datum):
            case [Symbol(name="assign" | "restore" | "reg"), Symbol(name=name), *_]:
                yield name
