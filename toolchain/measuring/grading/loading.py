"""Running a submission's top-level forms. One that fails or calls `exit` becomes a note, and the rest still run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from runtime.data.errors import Error, Exit, LimitError
from runtime.data.limits import LIMITS
from runtime.data.source import Span
from runtime.data.values import String, Symbol, Value, symbol
from runtime.machine.notation import parts_of
from toolchain.linker.results import Stop
from toolchain.linker.session import Session
from toolchain.linker.supervision import processor_time
from toolchain.measuring.grading.cases import DEFAULT_OPTIONS, LIMITS_OF_A_CASE, Case
from toolchain.measuring.grading.judging import described
from toolchain.measuring.grading.submissions import Forms

_LEAST_SECONDS = 0.25  # for one form
_FORMS_WAITED_FOR = 2  # after this many have reached a limit, the others get a tenth of the time
_MOST_RUNAWAYS = 20
_TIME_FOR_ALL_FORMS = 10  # as a multiple of the time for one


class Supervisor(Protocol):
    """What a worker tells the process that started it."""

    def note(self, text: str) -> None: ...

    def starting(self, seconds: float, form: tuple[str, str] | None = None) -> None:
        """Some work starts that may take this long. For a top-level form, `form` is its key and its description."""


class Runaway(Exception):
    """A top-level form has reached a limit. What it left is not fit to use, so loading must start again without it."""


@dataclass
class Loader:
    """Loads a submission for one case. `runaways` has the keys of the forms that earlier workers found not to end."""

    case: Case
    seconds: float  # for each form
    runaways: frozenset[str]
    supervisor: Supervisor

    def load(self, forms: Forms, session: Session) -> dict[Span, Stop]:
        """Run some forms, and return what stopped each one that did not finish."""
        runaways = sum(key.startswith(self._way) for key in self.runaways)
        if runaways >= _MOST_RUNAWAYS:
            raise LimitError(f"the submission cannot be loaded: {runaways} of its top-level forms do not end")
        seconds = max(self.seconds / (1 if runaways < _FORMS_WAITED_FOR else 10), _LEAST_SECONDS)
        deadline = processor_time() + _TIME_FOR_ALL_FORMS * max(self.seconds, 1)
        stops = {}
        for datum, span in self._with_loaded_files(forms, session):
            if processor_time() > deadline:
                raise LimitError("the submission takes too long to load: remove the calls at its top level")
            if stop := self._run(datum, span, session, seconds):
                stops[span] = stop
        return stops

    @property
    def _way(self) -> str:
        """The options under which the forms run. One that overflows a small stack or heap may end under others."""
        return repr(sorted(item for item in self.case.options.items() if item[0] not in LIMITS_OF_A_CASE))

    def _with_loaded_files(self, forms: Forms, session: Session) -> Iterator[tuple[Value, Span]]:
        """Each form of a loaded file is run by itself, so that one which fails does not hide the rest."""
        for datum, span in forms:
            match parts_of(datum):
                case [Symbol(name="load"), String(text=name)] if symbol("load") not in session.globals.defined:
                    try:
                        loaded = session.forms_to_load(name, span)
                    except Error as error:
                        self.supervisor.note(f"{self._title(span)} failed: {described(error, self.case)}")
                    else:
                        yield from self._with_loaded_files(loaded, session)
                case _:
                    yield datum, span

    def _run(self, datum: Value, span: Span, session: Session, seconds: float) -> Stop | None:
        key, title = f"{self._way} {span.source.name} {span.start}", self._title(span)
        if key in self.runaways:
            return LimitError("it did not end when it was last run")
        self.supervisor.starting(seconds, (key, title))
        try:
            with LIMITS.get().afresh(seconds, max(self.case.options["max_output"], DEFAULT_OPTIONS["max_output"])):
                stop = session.evaluate(datum, span).stop
        except LimitError as error:
            stop = error
        if isinstance(stop, LimitError):
            raise Runaway(described(stop, self.case, span))
        if isinstance(stop, Exit):
            self.supervisor.note(f"{title} calls exit, which was ignored")
        elif isinstance(stop, Error):
            self.supervisor.note(f"{title} failed: {described(stop, self.case, span)}")
        return stop

    def _title(self, span: Span) -> str:
        if not self.case.is_students(span):
            return "a form in a file that the submission loads"
        return f"{span}: {span.excerpt()}"
