"""The C that calls the run-time system for an operation: straight to its body if possible, and else by its table."""

from collections.abc import Sequence
from functools import cache

from runtime.machine.operations import ANY, Operation
from runtime.table import is_built_in
from toolchain.native.c_names import c_string
from toolchain.native.inlining.code import Code, Operand, all_of, boolean
from toolchain.native.marks import CFunction, Marks, find_marks
from toolchain.native.numbering import Numbering
from toolchain.native.runtime_sources import files

# A guard must make no call. In place of these tests it has stricter ones, which leave rare cases to the stepper.
_STRICTER_TESTS = {"is_list": "is_plainly_list", "is_index": "IS_NATURAL", "is_length": "IS_NATURAL"}

# The bodies of these find a wrong argument as they walk along it, and a guard would walk along it once more.
_TEST_THEIR_OWN = ("%cars", "%cdrs")


@cache
def _marks() -> Marks:
    return find_marks(files())


class RuntimeCalls:
    def __init__(self, names: Numbering) -> None:
        self._names = names
        self._declarations: dict[str, None] = {}
        self._longest_array = 0

    def declarations(self) -> str:
        """What the calls so far refer to."""
        array = [f"static Value argument_array[{self._longest_array}];"] if self._longest_array else []
        return "\n".join([*sorted(self._declarations), *array])

    def call(self, operation: Operation, operands: Sequence[Operand], *, may_guard: bool = True) -> Code:
        """If an argument has the wrong type, the guard fails, and it is the stepper that reports it."""
        body, tests = _marks().bodies.get(operation.name), _type_tests(operation, len(operands))
        if (
            not (body and is_built_in(operation) and not operation.touches)
            or tests is None
            or (tests and not may_guard)
        ):
            return Code(call=f"operate(&{self._names.primitive(operation)}, {self.array(operands)})")
        self._declarations |= {each.declaration: None for each in [body, *tests.values()]}
        guard = all_of(
            *(f"{_STRICTER_TESTS.get(test.name, test.name)}({operands[position]})" for position, test in tests.items())
        )
        call = f"{body.name}({', '.join(self._arguments(operation, body, list(operands)))})"
        return Code(guard=guard, call=boolean(call) if body.result == "bool" else call)

    def array(self, operands: Sequence[Operand]) -> str:
        """An `Arguments`. Its items are static, since a function that has a local array can make no tail call."""
        self._longest_array = max(self._longest_array, len(operands), 1)
        stores = "".join(f"argument_array[{index}] = {each}, " for index, each in enumerate(operands))
        return f"({stores}(Arguments){{{len(operands)}, argument_array}})"

    def _arguments(self, operation: Operation, body: CFunction, rest: list[Operand]) -> list[str]:
        arguments = []
        for parameter in body.parameters:
            if parameter.startswith("const char *"):
                arguments.append(c_string(operation.name))
            elif parameter.startswith("Arguments"):
                arguments.append(self.array(rest))
            else:
                arguments.append(rest.pop(0).c if rest else "ABSENT")
        return arguments


def _type_tests(operation: Operation, count: int) -> dict[int, CFunction] | None:
    """The tests of the arguments, by their positions, or None if one of them may not be used in a guard."""
    types = [] if operation.name in _TEST_THEIR_OWN else list(operation.argument_types)
    if operation.most is None:
        types += types[-1:] * count
    tests = {}
    for position, expected in enumerate(types[:count]):
        if expected is not ANY:
            test = _marks().test_for(expected)
            if not test or not (test.file.endswith(".h") or test.name in _STRICTER_TESTS):
                return None
            tests[position] = test
    return tests
