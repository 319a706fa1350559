"""A look over a whole program before any of it runs, to find out which global variables can change, and when."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.errors import Error
from runtime.data.source import Source, Span
from runtime.data.values import Pair, Symbol, Value, symbol
from runtime.text.printer import write
from runtime.text.reader import read_all
from toolchain.optimiser.knowledge import Knowledge
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Definition, Form, Lambda, Reference
from toolchain.syntax.loading import LoadFollower
from toolchain.syntax.trees import in_sequence, is_unassigned, passes_unassigned, walk

EVALUATES_DATA = frozenset(["eval", "compile-and-go", "compile-and-run"])
RUNS_UNSEEN_CODE = EVALUATES_DATA | {"load", "make-machine"}
REENTERS = frozenset(["call-with-current-continuation", "call/cc", "call-with-escape-continuation", "%choose"])
WRITES_FILES = frozenset(["open-output-file", "call-with-output-file", "with-output-to-file", "delete-file"])


def survey(program: Sequence[tuple[Value, Span]]) -> Knowledge:
    surveyor = _Surveyor()
    with seldom_collecting():
        surveyor.read(program)
    return surveyor.conclusion()


class _Surveyor:
    """It follows the top-level forms in order, and keeps track of the globals that the code run so far could reach."""

    def __init__(self) -> None:
        self._expander = Expander()
        self._misread = False  # an included file may be other than it was taken for
        self._knowledge = Knowledge()
        self._loads = LoadFollower()
        self._sources: set[Source] = set()
        self._changes: Counter[Symbol] = Counter()
        self._values: dict[Symbol, Form] = {}  # from the top-level definitions so far
        self._mentions: defaultdict[Symbol, list[Symbol]] = defaultdict(list)  # by procedures not yet reached
        self._reached: set[Symbol] = set()
        self._early: set[Symbol] = set()  # reached before any definition, when the value is the library's or none
        self._unavoidable: set[Symbol] = set()  # no continuation can skip its definition, or run it again
        self._always_compiled: set[Symbol] = set()  # in mixed mode too, which matters to the order of its operands

    def read(self, program: Iterable[tuple[Value, Span]], *, loaded: bool = False) -> None:
        for datum, span in program:
            try:
                whole = self._expander.expand(datum, span)
            except Error as error:
                self._misread |= error.span is not None and error.span.source is not span.source
                continue  # it is reported when its turn comes
            others = {part.span.source for part in walk(whole)} - self._sources - {span.source}
            self._misread |= not all(source.built_in or _is_indifferent_to_case(source) for source in others)
            self._sources |= {span.source, *others}
            self._loads.notice(whole)
            self._changes.update(self._knowledge.notice(whole))
            self._knowledge.passes_unassigned |= passes_unassigned(whole)
            if isinstance(whole, Definition) and isinstance(whole.value, Lambda):
                if not loaded:
                    self._unavoidable.add(whole.variable.name)
                if isinstance(datum, Pair) and datum.car is symbol("define"):
                    self._always_compiled.add(whole.variable.name)
            for form in in_sequence((whole,)):
                self._run(form)

    def conclusion(self) -> Knowledge:
        knowledge = self._knowledge
        self._reach(list(self._values))
        if self._misread or self._borrows(RUNS_UNSEEN_CODE):
            return knowledge
        knowledge.complete = True
        knowledge.reenters = self._borrows(REENTERS)
        for name, value in self._values.items():
            if self._changes[name] > 1 or is_unassigned(value):
                continue
            if name not in self._early and (name in self._unavoidable or not knowledge.reenters):
                knowledge.settled.add(name)
            if isinstance(value, Lambda):
                knowledge.sole.add(name)
                if name in knowledge.settled and name in self._always_compiled:
                    knowledge.definitions[name] = value
        return knowledge

    def _run(self, form: Form) -> None:
        match form:
            case Definition(variable, Lambda() as value):
                self._values[variable.name] = value
                self._mentions[variable.name] += _globals_in(value)
                if variable.name in self._reached:
                    self._reach(self._mentions.pop(variable.name))
            case Definition(variable, value):
                self._reach(_globals_in(value))
                self._values[variable.name] = value
            case _ if (loaded := self._loaded_by(form)) is not None:
                self.read(loaded, loaded=True)
            case _:
                self._reach(_globals_in(form))

    def _reach(self, names: list[Symbol]) -> None:
        while names:
            name = names.pop()
            if name not in self._reached:
                self._reached.add(name)
                names += self._mentions.pop(name, [])
                if name not in self._values:
                    self._early.add(name)

    def _borrows(self, library_names: frozenset[str]) -> bool:
        """Whether the program could get hold of any of these procedures of the library."""
        return any(name.name.removeprefix(LIBRARY_PREFIX) in library_names for name in self._early)

    def _loaded_by(self, form: Form) -> list[tuple[Value, Span]] | None:
        """The forms that `(load "file")` will run, if they can be told beforehand."""
        if not self._loads.is_load(form) or self._borrows(WRITES_FILES):
            return None
        try:
            sources = self._loads.sources_loaded_by(form)
            if sources is None or not all(map(_is_indifferent_to_case, sources)):
                return None
            return [each for source in sources for each in read_all(source)]
        except Error:
            return None


def _is_indifferent_to_case(source: Source) -> bool:
    """Whether a file reads the same with --fold-case and without. A compiler is not told which the run has."""
    try:
        plain, folded = [[write(datum) for datum, _ in read_all(source, fold_case=fold)] for fold in (False, True)]
    except Error:
        return False
    return plain == folded


def _globals_in(form: Form) -> list[Symbol]:
    return [part.variable.name for part in walk(form) if isinstance(part, Reference) and part.variable.is_global]
