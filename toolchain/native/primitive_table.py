"""The C for the table of operations: a `Primitive` for each, whose code checks the arguments and calls the body.

The checks are generated from the declarations in Python, so their order and their messages are the other engines'.
"""

import re
from collections.abc import Iterable, Iterator

from runtime.machine.operations import ANY, Operation, Resource
from runtime.operations.pointers import POINTER
from runtime.text.sandbox import READERS
from toolchain.native.c_names import Identifiers, c_string, primitive_name
from toolchain.native.marks import CFunction, Marks

NEEDS_TOOLCHAIN = frozenset(["compile", "assemble", "%compiled-thunk"])
"""The operations that have no body in C. A program that can reach one is refused before it runs."""

_HEADING = """\
// The table of operations, which toolchain/native/primitive_table.py generates.

#include "primitive_code.h"\
"""
_GATED = {Resource.FILES: "files", Resource.ENVIRONMENT: "environment variables"}


class PrimitiveTable:
    def __init__(self, marks: Marks, operations: Iterable[Operation]) -> None:
        self._marks = marks
        self._declarations: dict[str, None] = {}
        self._functions: dict[str, str] = {}  # their names, by their statements. Synonyms share one
        self._names = Identifiers("code_of")
        self.lacking: list[str] = []  # the operations that fail for want of a function in C
        self._entries = [self._entry(operation) for operation in operations]

    def text(self) -> str:
        functions = [
            f"static Value {name}(const Primitive *self, size_t count, const Value *arguments) {{\n{statements}}}"
            for statements, name in self._functions.items()
        ]
        declarations = "\n".join(sorted(self._declarations))
        return "\n\n".join([_HEADING, declarations, *functions, "\n".join(self._entries)]) + "\n"

    def _entry(self, operation: Operation) -> str:
        lines = list(self._statements(operation))
        words = re.findall(r'"[^"]*"|\w+', " ".join(lines))
        unused = [name for name in ("self", "count", "arguments") if name not in words]
        statements = "".join(f"    {line}\n" for line in [*(f"(void){name};" for name in unused), *lines])
        if statements not in self._functions:
            self._functions[statements] = self._names.new(operation.name)
        most = "ANY_NUMBER" if operation.most is None else operation.most
        parts = f"{c_string(operation.name)}, {self._functions[statements]}, {operation.fewest}, {most}"
        return f"const Primitive {primitive_name(operation.name)} = BUILT_IN_PRIMITIVE({parts});"

    def _statements(self, operation: Operation) -> Iterator[str]:
        body = self._marks.bodies.get(operation.name)
        never_runs = POINTER in operation.argument_types  # there is no vector memory, so that check always fails
        has_tests = all(each is ANY or self._marks.test_for(each) for each in operation.argument_types)
        if has_tests:
            yield from self._checks(operation)
        if has_tests and body:
            if operation.touches in _GATED and operation.name not in READERS:
                yield f"refuse_in_sandbox(self, {c_string(_GATED[operation.touches])});"
            yield f"return {self._call(operation, body)};"
        else:
            self.lacking += [] if has_tests and never_runs else [operation.name]
            yield "fail_without_body(self);"

    def _checks(self, operation: Operation) -> Iterator[str]:
        for position, expected in enumerate(operation.argument_types):
            if expected is ANY:
                continue
            test = self._marks.test_for(expected)
            assert test
            self._declarations[test.declaration] = None
            family = f"FAMILY_{expected.family.name}" if expected.family else "NO_FAMILY"
            wanted = f"{test.name}, {c_string(expected.description)}, {family}"
            if operation.most is None and position == len(operation.argument_types) - 1:
                yield f"for (size_t i = {position}; i < count; i++)"
                yield f"    check_argument(self, arguments, i, {wanted});"
            elif position >= operation.fewest:
                yield f"if (count > {position})"
                yield f"    check_argument(self, arguments, {position}, {wanted});"
            else:
                yield f"check_argument(self, arguments, {position}, {wanted});"

    def _call(self, operation: Operation, body: CFunction) -> str:
        self._declarations[body.declaration] = None
        arguments, position = [], 0
        for parameter in body.parameters:
            if parameter.startswith("const char *"):
                arguments.append("self->name")
            elif parameter.startswith("Arguments"):
                arguments.append(f"rest_arguments(count, arguments, {position})")
            else:
                given = f"arguments[{position}]"
                arguments.append(given if position < operation.fewest else f"count > {position} ? {given} : ABSENT")
                position += 1
        call = f"{body.name}({', '.join(arguments)})"
        return f"make_boolean({call})" if body.result == "bool" else call
