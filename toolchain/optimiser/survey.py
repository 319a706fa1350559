"""Whole-program analysis. It takes a program before any of it runs, and gives the facts about its global variables.

The main question is whether the program is a closed world: whether it can run no code but what the analysis has seen.
If so, every definition and assignment is known, and optimised code needs no guards against redefinition.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.errors import Error
from runtime.data.source import Source, Span
from runtime.data.values import Pair, Symbol, Value, symbol
from runtime.text.printer import write
from runtime.text.reader import read_all
from toolchain.optimiser.global_facts import GlobalFacts, SurveyedForm
from toolchain.optimiser.unassigned import uses_unassigned_as_value
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Definition, Form, Lambda, Reference
from toolchain.syntax.languages import is_import
from toolchain.syntax.loading import LoadFollower
from toolchain.syntax.trees import in_sequence, is_unassigned, walk

# The procedures of the library that limit what can be known of a program that uses them.
_USES_VARIABLES_BY_NAME = {"environment-assign!", "environment-bound?", "environment-define", "environment-lookup"}
EVALUATES_DATA = frozenset(["eval", "compile-and-go", "compile-and-run"]) | _USES_VARIABLES_BY_NAME
RUNS_UNSEEN_CODE = EVALUATES_DATA | {"load", "load-relative", "make-machine"}
CAPTURES_CONTINUATIONS = frozenset(
    [
        *("call-with-current-continuation", "call/cc", "call-with-escape-continuation", "%choose"),
        *("ignore-errors", "with-simple-restart", "environment-bound?"),
    ]
)
WRITES_FILES = frozenset(["open-output-file", "call-with-output-file", "with-output-to-file", "delete-file"])


def survey(program: Sequence[tuple[Value, Span]]) -> GlobalFacts:
    """The facts about the global variables of a program, which is given as its top-level forms."""
    analysis = _WholeProgramAnalysis()
    with seldom_collecting():
        analysis.read(program)
    return analysis.result()


class _WholeProgramAnalysis:
    """Goes through the top-level forms in order, and tracks which globals the code run so far could have reached.

    Defining a procedure runs none of its body. So the globals in the body are reached only once its own name is.
    """

    def __init__(self) -> None:
        self._expander = Expander()
        self._has_unseen_includes = False  # an included file failed to expand, or depends on --fold-case
        self._facts = GlobalFacts()
        self._loads = LoadFollower()
        self._forms: list[SurveyedForm] = []
        self._sources: set[Source] = set()
        self._changes: Counter[Symbol] = Counter()  # how many forms define or assign each global
        self._values: dict[Symbol, Form] = {}  # each global's latest top-level definition
        # For each procedure that has not been reached, the globals that its body refers to.
        self._references: defaultdict[Symbol, list[Symbol]] = defaultdict(list)
        self._reached: set[Symbol] = set()
        self._reached_undefined: set[Symbol] = set()  # reached while it had the library's value, or none
        self._defined_exactly_once: set[Symbol] = set()  # no continuation can skip or repeat the definition
        # The procedures that are compiled in mixed mode too. Inlining an interpreted one would change operand order.
        self._always_compiled: set[Symbol] = set()

    def read(self, program: Iterable[tuple[Value, Span]], *, loaded: bool = False) -> None:
        """Analyse the top-level forms of the program or, with `loaded`, of a file that it loads."""
        for datum, span in program:
            try:
                whole = self._expander.expand(datum, span)
            except Error as error:
                self._has_unseen_includes |= error.span is not None and error.span.source is not span.source
                continue  # the error is reported when the program reaches this form
            others = {part.span.source for part in walk(whole)} - self._sources - {span.source}
            self._has_unseen_includes |= not all(
                source.built_in or _is_unchanged_by_case_folding(source) for source in others
            )
            self._sources |= {span.source, *others}
            self._forms.append(SurveyedForm(datum, span, whole, loaded))
            self._loads.notice(whole)
            self._changes.update(self._facts.record_changes(whole))
            self._facts.uses_unassigned_as_value |= uses_unassigned_as_value(whole)
            if isinstance(whole, Definition) and isinstance(whole.value, Lambda):
                if not loaded:
                    self._defined_exactly_once.add(whole.variable.name)
                if isinstance(datum, Pair) and datum.car is symbol("define"):
                    self._always_compiled.add(whole.variable.name)
            for form in in_sequence((whole,)):
                if isinstance(form, Definition) and is_import(datum):
                    self._always_compiled.add(form.variable.name)
                self._simulate(form)

    def result(self) -> GlobalFacts:
        """The facts that hold for all the forms that have been read."""
        facts = self._facts
        self._reach(list(self._values))
        if self._has_unseen_includes or self._reaches_library(RUNS_UNSEEN_CODE):
            return facts
        facts.closed_world, facts.forms, facts.used_before_definition = True, self._forms, self._reached_undefined
        facts.may_reenter = self._reaches_library(CAPTURES_CONTINUATIONS)
        for name, value in self._values.items():
            if self._changes[name] > 1 or is_unassigned(value):
                continue
            facts.defined_once.add(name)
            if name not in self._reached_undefined and (name in self._defined_exactly_once or not facts.may_reenter):
                facts.constants.add(name)
            if isinstance(value, Lambda):
                facts.single_lambdas.add(name)
                if name in facts.constants and name in self._always_compiled:
                    facts.inlinable[name] = value
        return facts

    def _simulate(self, form: Form) -> None:
        """Record what running a top-level form would define, reach or load."""
        match form:
            case Definition(variable, Lambda() as value):
                self._values[variable.name] = value
                self._references[variable.name] += _globals_in(value)
                if variable.name in self._reached:
                    self._reach(self._references.pop(variable.name))
            case Definition(variable, value):
                self._reach(_globals_in(value))
                self._values[variable.name] = value
            case _ if (loaded := self._loaded_by(form)) is not None:
                self.read(loaded, loaded=True)
            case _:
                self._reach(_globals_in(form))

    def _reach(self, names: list[Symbol]) -> None:
        """Mark these globals as reached, and in turn all that their procedures refer to."""
        while names:
            name = names.pop()
            if name not in self._reached:
                self._reached.add(name)
                names += self._references.pop(name, [])
                if name not in self._values:
                    self._reached_undefined.add(name)

    def _reaches_library(self, library_names: frozenset[str]) -> bool:
        """Whether the program could use the library's procedure of any of these names, rather than its own."""
        return any(name.name.removeprefix(LIBRARY_PREFIX) in library_names for name in self._reached_undefined)

    def _loaded_by(self, form: Form) -> list[tuple[Value, Span]] | None:
        """The forms that `(load "file")` will run, or None if the form is no load or they are not known beforehand."""
        if not self._loads.is_load(form) or self._reaches_library(WRITES_FILES):
            return None
        try:
            sources = self._loads.sources_loaded_by(form)
            if sources is None or not all(map(_is_unchanged_by_case_folding, sources)):
                return None
            return [each for source in sources for each in read_all(source)]
        except Error:
            return None


def _is_unchanged_by_case_folding(source: Source) -> bool:
    """Whether a file reads the same with and without --fold-case. The compiler does not know if that option is on."""
    try:
        plain, folded = [[write(datum) for datum, _ in read_all(source, fold_case=fold)] for fold in (False, True)]
    except Error:
        return False
    return plain == folded


def _globals_in(form: Form) -> list[Symbol]:
    return [part.variable.name for part in walk(form) if isinstance(part, Reference) and part.variable.is_global]
