"""Choosing a compiler by name, with the checker set to look over the code that a user's compiler makes."""

import re
from collections.abc import Callable, Mapping
from copy import copy
from os.path import exists
from typing import TextIO

from runtime.data.errors import suggestions
from runtime.data.source import Source
from runtime.machine.operations import Operation
from toolchain.compiler.choice import ChosenCompiler
from toolchain.compiler.sequences import Code
from toolchain.syntax.loading import COMPILERS, compiler_source


def choose_compiler(name: str, read: Callable[[str], Source], messages: TextIO) -> ChosenCompiler | None:
    """The compiler for `Settings`. It is None for the standard one, whose twin in Python is much quicker."""
    if name == "standard":
        return None
    if name in COMPILERS:
        return ChosenCompiler(name, compiler_source(name), messages)
    if re.fullmatch(r"(\w[\w-]*)?", name) and not exists(name):
        hints = suggestions(name, COMPILERS) or [f"the built-in compilers are {', '.join(COMPILERS)}"]
        raise ValueError(f"there is no compiler or file {name}: {hints[0]}")
    chosen = ChosenCompiler(name, read(name), messages)
    chosen.check = _CodeChecker(chosen).check
    return chosen


class _CodeChecker:
    """One mistake in a compiler shows wherever it is used, so each kind of finding is reported only once."""

    def __init__(self, compiler: ChosenCompiler) -> None:
        self._compiler = compiler
        self._reported: set[str] = set()

    def check(self, code: Code, operations: Mapping[str, Operation]) -> None:
        from toolchain.analysis.checker.machines import check_compiled

        # A finding has a place but no instruction, so each instruction gets a copy of its place to be known by.
        statements = [each.at(copy(each.span)) for each in code.statements() if each.span]
        for finding in check_compiled(statements, operations):
            if finding.code not in self._reported:
                self._reported.add(finding.code)
                culprit = next((str(each) for each in statements if each.span is finding.span), "this")
                hint = f"{culprit} is in the code that the compiler {self._compiler.name} made for this expression"
                print(finding._replace(hints=[*finding.hints, hint]), file=self._compiler.messages)
