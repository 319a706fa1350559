"""Reading a cases file. Every mistake in it is reported with its place, before any submission runs."""

import math
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from runtime.data.errors import Error, ErrorKind, suggestions
from runtime.data.source import Source, Span
from runtime.data.values import Symbol
from runtime.evaluator.controllers import EVALUATORS
from runtime.machine.stack import DISCIPLINES
from runtime.text.files import LARGEST_SOURCE, decode_data, read_bytes
from runtime.text.printer import write
from toolchain.linker.settings import LEVELS, MEMORIES, MODES, Settings
from toolchain.measuring.grading.cases import BOUNDS, DEFAULT_OPTIONS, SUBMISSION, Assignment, Case
from toolchain.measuring.grading.judging import is_opaque
from toolchain.measuring.grading.toml_places import Path, Places
from toolchain.syntax.loading import COMPILERS


class _Type(NamedTuple):
    description: str
    accepts: Callable[[Any], bool]


def _one_of(*choices: str | int) -> _Type:
    shown = ", ".join(f'"{each}"' if isinstance(each, str) else str(each) for each in choices)
    return _Type(f"one of {shown}", lambda value: type(value) in (str, int) and value in choices)


_TEXT = _Type("a string", lambda value: type(value) is str)
_TEXTS = _Type("a list of strings", lambda value: type(value) is list and all(map(_TEXT.accepts, value)))
_BOOLEAN = _Type("true or false", lambda value: type(value) is bool)
_COUNT = _Type("a whole number from 0 up", lambda value: type(value) is int and value >= 0)
_AMOUNT = _Type("a number from 0 up", lambda value: type(value) in (int, float) and 0 <= value < math.inf)
_POSITIVE = _Type("a number above 0", lambda value: _AMOUNT.accepts(value) and value > 0)
_DATUM = _Type('Scheme data in a string, such as "(1 2)"', lambda value: type(value) in (str, int, float, bool))
_REGISTERS = _Type(
    'a table of registers, such as { a = "206", b = "(1 2)" }',
    lambda value: type(value) is dict and all(map(_DATUM.accepts, value.values())),
)

_OPTIONS = {
    "mode": _one_of(*MODES),
    "level": _one_of(*LEVELS),
    "engine": _one_of("fast", "step"),  # a case needs a session that goes on after the submission has been loaded
    "evaluator": _TEXT,
    "compiler": _TEXT,
    "ops": _Type("a file's name, or a list of them", lambda value: _TEXT.accepts(value) or _TEXTS.accepts(value)),
    "stack": _one_of(*DISCIPLINES),
    "memory": _one_of(*MEMORIES),
    "heap": _COUNT,
    "max_steps": _COUNT,
    "max_stack": _COUNT,
    "max_seconds": _POSITIVE,
    "max_memory": _Type("a whole number of megabytes, from 1 up", lambda value: _COUNT.accepts(value) and value > 0),
    "max_output": _COUNT,
    "fold_case": _BOOLEAN,
    "seed": _Type("a whole number", lambda value: type(value) is int),
    "sandbox": _Type("true, since submissions always run in the sandbox", lambda value: value is True),
}
_SHARED = {  # the keys that may stand before the first case, for all the cases
    **_OPTIONS,
    **dict.fromkeys(BOUNDS, _COUNT),
    "provide": _TEXTS,
    "defines": _TEXTS,
    "setup": _TEXT,
    "stdin": _TEXT,
    "machine": _TEXT,
    "set": _REGISTERS,
    "tolerance": _AMOUNT,
    "points": _AMOUNT,
}
_KEYS = {
    **_SHARED,
    "name": _TEXT,
    "expr": _TEXT,
    "value": _DATUM,
    "output": _TEXT,
    "error": _BOOLEAN,
    "registers": _REGISTERS,
}
_USUAL_SLIPS = {
    **dict.fromkeys(("expected", "expect", "result", "answer"), "did you mean value?"),
    **dict.fromkeys(("e", "expression", "code"), "did you mean expr?"),
    **dict.fromkeys(("trace", "watch", "stats", "json"), "that option of run has no use in marking"),
    **dict.fromkeys(("test", "tests", "cases"), "each case starts with the line [[case]]"),
    "timeout": "did you mean max_seconds?",
    "stdout": "did you mean output?",
    "input": "did you mean stdin, or set?",
    "O": "did you mean level?",
}


def read_cases(path: str, options: Mapping[str, Any]) -> Assignment:
    """The cases in a file. `options` replace those at the top of the file, but not a case's own."""
    for name, value in options.items():
        if not _OPTIONS[name].accepts(value):
            raise ValueError(f"{name} must be {_OPTIONS[name].description}, not {value!r}")
    text = decode_data(read_bytes(path, LARGEST_SOURCE)).removeprefix("\ufeff").replace("\r\n", "\n")
    source = Source(path, text)
    return Assignment(path, _CasesFile(source, _parsed(source), options).cases())


def _parsed(source: Source) -> dict[str, Any]:
    try:
        source.text.encode()
        return tomllib.loads(source.text)
    except UnicodeEncodeError as problem:
        message, offset = "it is not UTF-8", problem.start
    except (ValueError, RecursionError) as problem:
        message, _, place = str(problem).partition(" (at ")  # before Python 3.14, the place is only in the message
        numbers = [int(each) for each in re.findall(r"\d+", place)]
        offset = source.line_starts[numbers[0] - 1] + numbers[1] - 1 if numbers else len(source.text.rstrip())
    span = Span(source, offset, offset + 1)
    hints = ["Scheme goes in quotes, as in expr = \"(f 1)\", or between ''' and ''' if it has quotes of its own"]
    message = f"this is not valid TOML: {message[:1].lower()}{message[1:]}"
    raise Error(message, span, hints=hints * ("=" in span.line_of_code()[0]), kind=ErrorKind.SYNTAX)


class _CasesFile:
    """Checks the tables of a cases file, and collects their mistakes."""

    def __init__(self, source: Source, document: dict[str, Any], options: Mapping[str, Any]) -> None:
        self._folder = os.path.dirname(source.name)
        self._document = document
        self._options = options
        self._places = Places(source)
        self._mistakes: dict[tuple[int, str], Error] = {}  # one at the top of the file is found again for each case

    def cases(self) -> list[Case]:
        tables = self._document.pop("case", [])
        shared = self._checked(self._document, ()) | dict(self._options)
        if type(tables) is not list or not all(type(each) is dict for each in tables):
            self._mistake("each case starts with [[case]], in double brackets", self._places.key(("case",)))
        elif not tables and not self._mistakes:
            self._mistake("there are no cases", self._places.key(()), "each case starts with the line [[case]]")
        cases: dict[str, Case] = {}
        for index, table in enumerate(tables if type(tables) is list else []):
            if type(table) is dict:
                case = self._case(shared, table, ("case", index))
                if case.name in cases and "name" not in table:
                    case = replace(case, name=f"{case.name} (case {index + 1})")
                if cases.setdefault(case.name, case) is not case:
                    place = self._places.value(("case", index, "name"))
                    self._mistake(f"another case is already called {case.name}", place, "give each a name of its own")
        if self._mistakes:
            first, *others = (self._mistakes[key] for key in sorted(self._mistakes))
            first.others = others
            raise first
        return list(cases.values())

    def _mistake(self, message: str, span: Span, *hints: str) -> None:
        self._mistakes[span.start, message] = Error(message, span, hints=hints, kind=ErrorKind.SYNTAX)

    def _checked(self, table: Mapping[str, Any], path: Path) -> dict[str, Any]:
        """The entries of a table that are right, with data as text and files as paths."""
        entries = {}
        for key, value in table.items():
            place = self._places.key((*path, key))
            if key not in _KEYS:
                hints = [_USUAL_SLIPS[key]] if key in _USUAL_SLIPS else suggestions(key.lower(), [*_KEYS, "case"])
                hints = [f"did you mean {key.lower()}?"] if key.lower() in _KEYS else hints
                self._mistake(f"there is no key {key}", place, *hints or [f"the keys are {', '.join(sorted(_KEYS))}"])
            elif not path and key not in _SHARED:
                self._mistake(f"{key} belongs to one case", place, "put it below a line [[case]]")
            elif not _KEYS[key].accepts(value):
                self._mistake(f"{key} must be {_KEYS[key].description}", self._places.value((*path, key)))
            else:
                entries[key] = self._converted(key, value, (*path, key))
        return entries

    def _converted(self, key: str, value: Any, path: Path) -> Any:
        match key:
            case "value":
                return self._datum_text(value, path, is_expected=True)
            case "set" | "registers":
                for name in value:
                    self._check_name(name, (*path, name))
                is_expected = key == "registers"
                return {name: self._datum_text(value[name], (*path, name), is_expected=is_expected) for name in value}
            case "defines":
                for index, name in enumerate(value):
                    self._check_name(name, (*path, index))
            case "expr" | "setup":
                self._check_scheme(value, path)
            case "provide" | "ops":
                names = [value] if isinstance(value, str) else value
                return tuple(self._file(name, (*path, index)) for index, name in enumerate(names))
            case "evaluator" | "compiler":
                names = [*(EVALUATORS if key == "evaluator" else COMPILERS), SUBMISSION]
                hints = suggestions(value, names) or [f"{key} is a file, or one of {', '.join(names)}"] * (
                    "." not in value
                )
                return value if value in names else self._file(value, path, *hints)
        return value

    def _file(self, name: str, path: Path, *hints: str) -> str:
        file = os.path.join(self._folder, name)
        try:
            read_bytes(file, 0)
        except Error as error:
            self._mistake(error.message, self._places.value(path), *hints or error.hints)
        return os.path.abspath(file)

    def _datum_text(self, value: str | float, path: Path, *, is_expected: bool) -> str:
        if not isinstance(value, str):
            return write(value)
        text = value.strip() if is_expected else value.strip().removeprefix("'")
        if not (is_expected and is_opaque(text)):
            forms = self._read(text, path)
            if forms is not None and len(forms) != 1:
                hint = "a list needs parentheses, and a Scheme string needs quotes of its own, as in '\"a b\"'"
                self._mistake(f"{path[-1]} must be one datum, but has {len(forms)}", self._places.value(path), hint)
        return text

    def _check_name(self, name: str, path: Path) -> None:
        forms = self._read(name, path)
        if forms is not None and [type(datum) for datum, _ in forms] != [Symbol]:
            self._mistake(f'"{name}" is not a name', self._places.key(path))

    def _check_scheme(self, text: str, path: Path) -> None:
        if self._read(text, path) == [] and path[-1] == "expr":
            self._mistake("expr is empty", self._places.value(path))

    def _read(self, text: str, path: Path) -> list[Any] | None:
        """The forms in a string, or None if it cannot be read."""
        try:
            return Case("", {}).forms(text)
        except Error as error:
            place = self._places.value(path)
            start = place.text.find(text)  # it is not there if the string has escapes
            if start >= 0 and error.span:
                place = Span(place.source, place.start + start + error.span.start, place.start + start + error.span.end)
            self._mistake(f"in {path[-1]}: {error.message}", place)
            return None

    def _case(self, shared: Mapping[str, Any], table: Mapping[str, Any], path: Path) -> Case:
        own = self._checked(table, path)
        given = {**DEFAULT_OPTIONS, **shared, **own}
        given["provide"] = (*shared.get("provide", ()), *own.get("provide", ()))
        given["setup"] = "\n".join(filter(None, [shared.get("setup"), own.get("setup")]))
        given.setdefault("name", " ".join(own.get("expr", "").split()) or f"case {int(path[1]) + 1}")
        options = {key: given.pop(key) for key in _OPTIONS if key in given}
        bounds = {key: given.pop(key) for key in BOUNDS if key in given}
        case = Case(options=options, bounds=bounds, **given)
        if own.keys() == table.keys():  # or else a key that is misspelt would also be reported as missing
            self._check_together(case, own, path)
        return case

    def _check_together(self, case: Case, own: Mapping[str, Any], path: Path) -> None:
        """Find the keys that contradict each other, or that would be ignored."""

        def refuse(key: str, message: str, *hints: str) -> None:
            is_shared = key not in own and key in self._document
            self._mistake(message, self._places.key((key,) if is_shared else (*path, key)), *hints)

        if case.expr is not None:
            for key in own.keys() & {"machine", "set", "registers"}:
                refuse(key, f"{key} cannot go with expr: a case runs either an expression or a machine")
        elif case.role:
            refuse("expr", f"this case needs an expr, for the submitted {case.role} to run")
        elif not case.is_for_a_machine and case.output is None:
            hint = "give it an expr; or machine, set or registers; or just the output of the whole submission"
            refuse("expr", "this case has nothing to run", hint)
        for key in own.keys() & {"setup", "defines"} if case.expr is None else ():
            refuse(key, f"{key} needs an expr")
        for key in own.keys() & {"value", "registers"} if case.error else ():
            refuse(key, f"{key} cannot go with error = true: a run that fails has no result")
        if "tolerance" in own and not own.keys() & {"value", "output", "registers"}:
            refuse("tolerance", "tolerance needs a value, an output or registers to compare")
        if conflict := _conflict(case.options):
            refuse(*conflict)


def _conflict(options: Mapping[str, Any]) -> tuple[str, str] | None:
    """An option that cannot go with the others, and the reason."""
    evaluator, compiler = options.get("evaluator", "standard"), options.get("compiler", "standard")
    if evaluator == compiler == SUBMISSION:
        return "compiler", "a submission cannot be both the evaluator and the compiler"
    if evaluator != "standard" and options.get("mode") == "compiled":
        return "evaluator", 'evaluator does not apply: mode = "compiled" interprets nothing'
    if compiler != "standard" and options.get("mode") == "interpreted":
        return "compiler", 'compiler does not apply: mode = "interpreted" compiles nothing'
    if compiler != "standard" and options.get("level"):
        return "level", "level cannot go with compiler: each of them chooses the compiler"
    for key in ("memory", "heap"):
        try:
            Settings(**{name: options[name] for name in (key, "memory", "stack") if name in options})
        except ValueError as problem:
            return key, re.sub(r"--(?=\w)", "", str(problem))
    return None
