"""A whole program's code at -O3. It is one segment, so that any form can jump to the procedures of another."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.addresses import LabelValue, Segment
from runtime.machine.instructions import Label, Statement
from toolchain.compiler.generators import RETURN, VAL, Compiler
from toolchain.optimiser.lexical import LexicalCompiler
from toolchain.syntax.forms import Form


class CompiledForm(NamedTuple):
    form: Form
    start: LabelValue


class CompiledAhead:
    """Compiles the forms that the survey of a closed world has seen, when the first of them is needed.

    `compiles` says which forms the mode compiles, and `link` assembles code into the machine.
    """

    def __init__(
        self, compiler: Compiler, compiles: Callable[[Value], bool], link: Callable[[Sequence[Statement]], Segment]
    ) -> None:
        assert isinstance(compiler, LexicalCompiler)
        self._compiler = compiler
        self._forms = [each for each in compiler.facts.forms if compiles(each.datum)]
        self._link = link

    def find(self, datum: Value, span: Span) -> CompiledForm | None:
        """A form's code, or None if it was not foreseen. A file that is loaded twice has its code twice."""
        found = self._code.get((id(datum), span)) or self._code.get(_place_in_file(span))
        if not found:
            return None
        return found.pop(0) if len(found) > 1 else found[0]

    @cached_property
    def _code(self) -> dict[Hashable, list[CompiledForm]]:
        """The survey has read a loaded file for itself, so such a form is known only by its text and its place."""
        compiler = self._compiler
        sequences = compiler.compile_together([(each.form, RETURN) for each in self._forms], VAL)
        compiler.procedures.clear()
        starts = [Label(compiler.make_label("form").name, span=each.span) for each in self._forms]
        pairs = zip(starts, sequences, strict=True)
        labels = self._link([each for start, sequence in pairs for each in (start, *sequence.statements())]).labels
        code: dict[Hashable, list[CompiledForm]] = {}
        for (datum, span, form, is_loaded), start in zip(self._forms, starts, strict=True):
            key = _place_in_file(span) if is_loaded else (id(datum), span)
            code.setdefault(key, []).append(CompiledForm(form, labels[start.name]))
        return code


def _place_in_file(span: Span) -> Hashable:
    return span.source.name, span.source.text, span.start
