"""What the page asks for: a program, and one or two setups under which to run it.

A request may come from a link that anyone has made, so nothing in it is trusted, and no name in it is ever a path.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TextIO, TypeVar

from runtime.data.errors import Error
from runtime.evaluator.controllers import EVALUATORS
from runtime.machine.stack import DISCIPLINES
from runtime.text.phrases import cut
from toolchain.analysis.compilers import choose_compiler
from toolchain.interactive.playground import examples
from toolchain.linker.settings import LEVELS, MEMORIES, MODES, Settings
from toolchain.reports.page.study import MOST_STACK, MOST_STEPS
from toolchain.syntax.loading import COMPILERS

Kind = TypeVar("Kind")

LIMITED = Settings(
    engine="fast",
    may_move=False,  # so no run starts a C compiler
    sandbox=True,
    max_seconds=3,
    max_memory=500,
    max_output=100_000,
    max_steps=MOST_STEPS,
    max_stack=MOST_STACK,
)
"""The settings that every run starts from."""

LONGEST_TEXT = 500_000
_LARGEST_HEAP = 100_000


def choices() -> dict[str, list[str]]:
    """The values that each menu of a setup offers. The first is its default."""
    return {
        "mode": list(reversed(MODES)),
        "level": [str(level) for level in LEVELS],
        "evaluator": [*EVALUATORS, *examples.evaluators()],
        "compiler": [*COMPILERS, *examples.compilers()],
        "memory": ["ordinary", *MEMORIES],
        "stack": list(DISCIPLINES),
    }


@dataclass(frozen=True)
class Setup:
    """One row of the page's settings."""

    chosen: Mapping[str, str]  # a value for each of the `choices`
    heap: str  # as it was typed
    machine: str  # the name of the machine to run, or "" for the program itself
    inputs: Mapping[str, str]  # the text that was typed for each register

    @classmethod
    def from_json(cls, given: object) -> "Setup":
        menus = choices()
        chosen = {name: _field(given, name, values[0]) for name, values in menus.items()}
        for name, value in chosen.items():
            if value not in menus[name]:
                raise Error(f"there is no {name} {cut(value, 40)}", hints=[f"choose from {', '.join(menus[name])}"])
        inputs = _field(given, "inputs", dict[str, Any]())
        typed = {name: _field(inputs, name, "") for name in inputs}
        return cls(chosen, _field(given, "heap", ""), _field(given, "machine", ""), typed)

    def for_machine(self) -> dict[str, Any]:
        """The settings that apply to register code."""
        return {**self._memory(), "stack": self.chosen["stack"]}

    def for_scheme(self, messages: TextIO) -> dict[str, Any]:
        """The settings that apply to Scheme in this mode. The page disables the menus of the others."""
        mode, evaluator = self.chosen["mode"], self.chosen["evaluator"]
        settings = {**self._memory(), "mode": mode}
        if mode != "compiled":
            is_built_in = evaluator in EVALUATORS
            settings |= {"evaluator": evaluator, "controller": None if is_built_in else examples.source(evaluator)}
        if mode != "interpreted":
            compiler = choose_compiler(self.chosen["compiler"], examples.source, messages)
            settings |= {"compiler": compiler} if compiler else {"level": int(self.chosen["level"])}
        return settings

    def _memory(self) -> dict[str, Any]:
        if self.chosen["memory"] not in MEMORIES:
            return {}
        digits = self.heap.strip().replace(",", "") or str(_LARGEST_HEAP)
        if not (digits.isdecimal() and len(digits) < 10 and 1 <= int(digits) <= _LARGEST_HEAP):
            raise Error(f"the heap must be from 1 to {_LARGEST_HEAP:,} pairs, not {cut(self.heap, 40)}")
        return {"memory": self.chosen["memory"], "heap": int(digits)}


@dataclass(frozen=True)
class Request:
    name: str  # of the program, for messages
    text: str
    expression: str  # to run after the program, as -e is
    stdin: str
    seed: int  # the same for all the runs, so that they agree
    setups: tuple[Setup, ...]
    shown: int  # the index of the setup whose views are wanted, or -1 for none

    @classmethod
    def from_json(cls, given: object) -> "Request":
        setups, shown = _field(given, "setups", [dict[str, Any]()]), _field(given, "shown", 0)
        if not (1 <= len(setups) <= 2 and -1 <= shown < len(setups)):
            raise Error("a request has one setup or two, and shows one of them or none")
        return cls(
            _field(given, "name", "program.scm"),
            _field(given, "text", ""),
            _field(given, "expression", ""),
            _field(given, "stdin", ""),
            _field(given, "seed", 0),
            tuple(map(Setup.from_json, setups)),
            shown,
        )


def _field(document: object, name: str, default: Kind) -> Kind:
    """A field of a JSON object, which must have the type of its default."""
    value = document.get(name, default) if isinstance(document, dict) else None
    if not isinstance(value, type(default)):
        raise Error(f"the request's {cut(name, 40)} is not of the right type")
    if isinstance(value, str) and len(value) > LONGEST_TEXT:
        message = f"the playground takes at most {LONGEST_TEXT:,} characters of {cut(name, 40)}"
        raise Error(message, hints=["schemec run takes larger programs"])
    return value
