"""A whole Scheme program, expanded for checking. Loaded files are included, and a syntax error skips only its form."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from runtime.data.errors import Error, FileError
from runtime.data.source import Span
from runtime.data.values import Value, symbol
from runtime.machine.notation import head_of
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding, read_checked
from toolchain.linker.session import new_expander
from toolchain.optimiser.survey import EVALUATES_DATA, WRITES_FILES
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.languages import is_import
from toolchain.syntax.loading import LoadFollower, name_defined_by
from toolchain.syntax.mentions import symbols_in
from toolchain.syntax.trees import is_unassigned, parameters_of, takes_exactly, walk


class Place(NamedTuple):
    """Where a global variable is defined."""

    position: int  # among the top-level forms
    span: Span


class ExpandedProgram:
    """A program's core forms, what it defines, and the mistakes that were found while expanding it."""

    def __init__(self, data: Iterable[tuple[Value, Span]], *, fold_case: bool) -> None:
        self.expander = new_expander(fold_case=fold_case)
        self.forms: list[Form] = []
        self.findings: list[Finding] = []
        self.first_definitions: dict[str, Place] = {}  # of globals
        # Every value that each variable is given. None stands for a value that is not known.
        self.values: defaultdict[Variable, list[Form | None]] = defaultdict(list)
        self.perhaps_defined: set[str] = set()  # by a form with a syntax error, or through eval
        self.has_unseen_code = False  # it loads a file that cannot be read beforehand
        self._fold_case = fold_case
        self._loads = LoadFollower(once=True)
        self.globals_used: set[str] = set()
        self._add(data)
        self._add(self.expander.unused_modules())
        if any(name in self.globals_used and name not in self.first_definitions for name in EVALUATES_DATA):
            for constant in (part for form in self.forms for part in walk(form) if isinstance(part, Constant)):
                self.perhaps_defined |= _names_in(constant.value)

    def allow_support_procedures(self) -> None:
        """Let the program use the book's support procedures, such as `first-frame`, as a file of operations can."""
        from toolchain.linker.operations.book_support import definitions_for

        provided = (name_defined_by(datum) for datum, _ in definitions_for(map(symbol, self.globals_used), {}))
        self.perhaps_defined |= {name.name for name in provided if name}

    def _add(self, data: Iterable[tuple[Value, Span]]) -> None:
        for datum, span in data:
            try:
                whole = self.expander.expand(datum, span)
            except Error as error:
                self.findings += [Finding.of(each, "syntax-error") for each in (error, *error.others)]
                self.perhaps_defined |= _names_defined_by(datum)
                self.has_unseen_code |= is_import(datum)
                continue
            self.forms.append(whole)
            self._loads.notice(whole)
            position = len(self.forms) - 1
            for form in walk(whole):
                self._notice(form, position)

    def _notice(self, form: Form, position: int) -> None:
        """Record what a form uses, defines, binds or loads. `position` is that of the top-level form around it."""
        match form:
            case Reference(variable) if variable.is_global:
                self.globals_used.add(variable.name.name)
            case Definition(variable, value) | Assignment(variable, value):
                if not is_unassigned(value):
                    self.values[variable].append(value)
                if variable.is_global and isinstance(form, Definition):
                    self.first_definitions.setdefault(variable.name.name, Place(position, form.span))
            case Application(Lambda() as procedure, operands) if takes_exactly(procedure, len(operands)):
                for parameter, operand in zip(procedure.required, operands, strict=True):
                    self.values[parameter] += [] if is_unassigned(operand) else [operand]
            case Lambda():
                for parameter in parameters_of(form):
                    self.values.setdefault(parameter, [None])
            case Application() if self._loads.is_load(form):
                self._load(form)

    def _load(self, call: Form) -> None:
        """Add the forms of the files that a call of `load` names."""
        try:
            sources = self._loads.sources_loaded_by(call)
        except Error as error:
            may_be_written = isinstance(error, FileError) and self.globals_used & WRITES_FILES
            severity = WARNING if may_be_written else ERROR
            span = error.span or call.span
            self.findings.append(Finding("unreadable-file", severity, error.message, span, error.hints))
            sources = None
        self.has_unseen_code |= sources is None
        for source in sources or ():
            data = read_checked(source, self._fold_case, self.findings)
            self.has_unseen_code |= data is None
            self._add(data or ())


def _names_defined_by(datum: Value) -> set[str]:
    """The names that a form was probably meant to define, if it could not be expanded."""
    keyword, name = head_of(datum) or "", name_defined_by(datum, in_any_way=True)
    if name and keyword in ("define", "define-integrable", "define-syntax"):
        return {name.name}
    return _names_in(datum) if keyword.startswith(("def", "begin")) else set()


def _names_in(datum: Value) -> set[str]:
    return {each.name for each in symbols_in(datum, quoted_too=True)}
