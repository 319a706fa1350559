"""Finding the C functions that are marked with OPERATION or ARGUMENT_TYPE. See runtime/native/operations.h."""

import re
import sys
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from runtime.machine.operations import ArgumentType

_STRING = r'"(?:[^"\\]|\\.)*"'
_MARKED = re.compile(
    rf"""^(?P<mark>OPERATION|ARGUMENT_TYPE) \( (?P<strings>(?:\s*{_STRING})+) \) .*\n
        (?:\s*//.*\n)*
        (?:static\ inline\ )? (?P<result>Value|bool)\ (?P<name>\w+) \( (?P<parameters>[^)]*) \)""",
    re.MULTILINE | re.VERBOSE,
)


class CFunction(NamedTuple):
    file: str
    result: str
    name: str
    parameters: tuple[str, ...]  # as they are declared, such as `Value pair`

    @property
    def declaration(self) -> str:
        """The line that another file needs before it can call this function."""
        if self.file.endswith(".h"):
            return f'#include "{self.file}"'
        return f"{self.result} {self.name}({', '.join(self.parameters) or 'void'});"


class Marks(NamedTuple):
    bodies: dict[str, CFunction]  # by the name of the operation
    type_tests: dict[str, CFunction]  # by the type's description, or its name in Python

    def test_for(self, expected: ArgumentType) -> CFunction | None:
        """A test is marked with its type's name in Python if another type has the same description."""
        named = (
            test for name, test in self.type_tests.items() if name.isidentifier() and _type_named(name) is expected
        )
        return next(named, self.type_tests.get(expected.description))


@cache
def _type_named(name: str) -> ArgumentType | None:
    modules = [vars(module) for path, module in list(sys.modules.items()) if path.startswith("runtime.")]
    return next((module[name] for module in modules if isinstance(module.get(name), ArgumentType)), None)


def find_marks(files: Mapping[str, str]) -> Marks:
    marks = Marks({}, {})
    for file, text in files.items():
        for match in _MARKED.finditer(text):
            parameters = [" ".join(each.split()) for each in match["parameters"].split(",") if each != "void"]
            function = CFunction(file, match["result"], match["name"], tuple(parameters))
            literals = re.findall(_STRING, match["strings"])
            label = re.sub(r"\\(.)", r"\1", "".join(literal[1:-1] for literal in literals))
            if match["mark"] == "OPERATION":
                marks.bodies.update(dict.fromkeys(label.split(), function))
            else:
                marks.type_tests[label] = function
    return marks
