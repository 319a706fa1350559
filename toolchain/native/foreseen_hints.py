"""The hints that depend on a program's source, worked out before it runs for the errors that each part could have."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.source import Span
from runtime.data.values import NIL, Pair, Promise
from runtime.operations.environments import unbound_hints
from runtime.text.error_hints import for_call, for_out_of_reach
from toolchain.linker.failures.case import hints_by_symbol, quoted_in
from toolchain.linker.failures.delays import DELAY_ADVICE, always_calls_itself, delayer_around, delayer_hint
from toolchain.linker.failures.outline import Node, Outline
from toolchain.linker.library import public_names
from toolchain.syntax.forms import DELAYING, Application, Assignment, Definition, Form, Lambda, Reference
from toolchain.syntax.trees import walk

_OPERATORS = (Promise(Pair(True, NIL)), NIL, 0)  # one of each kind for which `for_call` may have its own hint
_MOST_SEARCHES = 500  # for a similar name. Each goes through all the names of the program and the library


class Hints(NamedTuple):
    """The hints of one expression. `NodeHints` in runtime/native/failure_tables.h explains each."""

    if_operator_is: tuple[str, ...]
    variable: str | None = None
    if_unbound: str | None = None
    is_definition: bool = False
    of_case: str | None = None
    of_delay: str | None = None
    is_endless: bool = False


class ForeseenHints:
    def __init__(self, outline: Outline, forms: Sequence[Form], known: Iterable[str]) -> None:
        self._outline = outline
        self._forms = forms
        definitions = [form for form in outline.nodes if isinstance(form, Definition)]
        self._defines_delay = any(form.variable.name.name in DELAYING for form in definitions)
        self._globals = [form.variable.name.name for form in definitions if form.variable.is_global]
        self._known = set(known)
        self._unbound = dict(self._uses_that_may_be_unbound())
        self._searches: dict[tuple[str, frozenset[str]], list[str]] = {}  # by the name and the local variables
        self._usual_call_hints = _call_hints(None)
        self.of_symbols = hints_by_symbol(outline)
        self.delay_advice = DELAY_ADVICE if self._defines_delay else None

    def anywhere(self) -> Hints:
        """The hints for a place that is in none of the forms."""
        return Hints(self._usual_call_hints)

    def at(self, node: Node) -> Hints:
        hints = self.anywhere()
        if isinstance(node.form, Application) and not node.is_let:
            hints = Hints(_call_hints(node.span))
        if name := self._unbound.get(node.form):
            hints = hints._replace(variable=name, if_unbound=next(iter(self._unbound_hints(name, node)), None))
        if self.of_symbols:
            found = (self.of_symbols.get(name) for name in quoted_in(walk(node.form)))
            hints = hints._replace(of_case=next(filter(None, found), None))
        if self._defines_delay and isinstance(node.form, Definition):
            hints = hints._replace(variable=node.form.variable.name.name, is_definition=True)
        if self._defines_delay and (delayer := delayer_around(node, self._outline)):
            hints = hints._replace(of_delay=delayer_hint(delayer), is_endless=always_calls_itself(node, self._outline))
        return hints

    def _uses_that_may_be_unbound(self) -> Iterator[tuple[Form, str]]:
        """Each use of a global variable that is never defined, or that could run before the definition."""
        parts = [list(walk(form)) for form in self._forms]
        defined_at: dict[str, int] = {}
        for position, forms in enumerate(parts):
            for form in forms:
                if isinstance(form, Definition) and form.variable.is_global:
                    defined_at.setdefault(form.variable.name.name, position)
        runs_before = [0, *accumulate(int(not _defines_procedure(form)) for form in self._forms)]
        built_in = set(public_names())
        for position, forms in enumerate(parts):
            for form in forms:
                if not (isinstance(form, Reference | Assignment) and form.variable.is_global):
                    continue
                name = form.variable.name.name
                if name in built_in or name.startswith(LIBRARY_PREFIX):
                    continue
                if name not in defined_at or runs_before[defined_at[name] + 1] > runs_before[position]:
                    yield form, name

    def _unbound_hints(self, name: str, use: Node) -> list[str]:
        """What `Unbound.explain` would give. Uses that see the same variables share one search."""
        if name not in self._known and (hints := for_out_of_reach(name, use.span)):
            return hints
        visible = frozenset(_local_names(use))
        if (name, visible) not in self._searches and len(self._searches) < _MOST_SEARCHES:
            known = [*(each for each in self._globals if each != name), *sorted(visible), *sorted(self._known)]
            self._searches[name, visible] = unbound_hints(name, known, use.span.source.dialect)
        return self._searches.get((name, visible), [])


def _local_names(use: Node) -> Iterator[str]:
    node = use.parent
    while node:
        if isinstance(node.form, Lambda):
            yield from (variable.name.name for variable in node.form.variables)
        node = node.parent


def _call_hints(call: Span | None) -> tuple[str, ...]:
    return tuple(for_call(operator, call)[0] for operator in _OPERATORS)


def _defines_procedure(form: Form) -> bool:
    """Whether a top-level form only defines a procedure, and so runs none of the program's code."""
    return isinstance(form, Definition) and isinstance(form.value, Lambda)
