"""The table in C is generated from the one in Python, and from the marks on the C functions."""

import re

import pytest

from runtime.table import OPERATIONS
from toolchain.native.c_names import primitive_name
from toolchain.native.marks import find_marks
from toolchain.native.primitive_table import NEEDS_TOOLCHAIN, PrimitiveTable
from toolchain.native.runtime_sources import files

MARKS = find_marks(files())


def test_every_operation_has_a_function_in_c_or_needs_the_toolchain():
    assert set(PrimitiveTable(MARKS, OPERATIONS.values()).lacking) == NEEDS_TOOLCHAIN


def test_every_mark_is_found_and_names_an_operation():
    assert MARKS.bodies.keys() <= OPERATIONS.keys()
    for mark, found in (("OPERATION", MARKS.bodies), ("ARGUMENT_TYPE", MARKS.type_tests)):
        written = sum(len(re.findall(rf"^{mark}\(", text, re.MULTILINE)) for text in files().values())
        assert written == len(set(found.values()))


def test_each_function_takes_what_its_operation_takes():
    for name, body in MARKS.bodies.items():
        operation = OPERATIONS[name]
        named = sum(each.startswith("Value") for each in body.parameters)
        takes_rest = any(each.startswith("Arguments") for each in body.parameters)
        assert named <= (operation.most or named) if takes_rest else named == operation.most, name


def test_no_two_operations_have_one_name_in_c():
    assert len(set(map(primitive_name, OPERATIONS))) == len(OPERATIONS)


@pytest.mark.parametrize("name", ["car", "vector-fill!"])
def test_an_operation_without_a_function_fails_by_name(name):
    table = PrimitiveTable(MARKS._replace(bodies={}), [OPERATIONS[name]])
    assert table.lacking == [name] and "fail_without_body(self);" in table.text()
