"""Every name that a released version could put in a listing still means something."""

from pathlib import Path

import pytest

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import symbol
from runtime.memory.table import HEAP_OPERATIONS, RENAMED
from runtime.table import OPERATIONS
from toolchain.linker.library import Library


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*/names")), ids=lambda folder: folder.parent.name)
def names(request):
    """A function that gives the lines of one of a release's lists."""
    return lambda file: (request.param / file).read_text(encoding="utf-8").splitlines()


def still_takes(name, fewest=None, most=None):
    operation = OPERATIONS.get(name)
    if fewest is None:  # the release refused it, whatever its inputs
        return operation is not None
    if operation is None or not operation.takes(int(fewest)):
        return False
    return operation.most is None if most == "any" else operation.takes(int(most))


def test_every_operation_takes_as_many_inputs_as_it_did(names):
    assert [line for line in names("operations.txt") if not still_takes(*line.split())] == []


def test_every_operation_of_lowered_code_is_there(names):
    assert set(names("vector-operations.txt")) - {*HEAP_OPERATIONS, *RENAMED.values()} == set()


def test_every_library_variable_is_bound(names):
    top_level = Library(level=0).globals
    public = [name for name in names("library.txt") if not name.startswith("%")]
    prefixed = [LIBRARY_PREFIX + name for name in names("library.txt")]
    assert [name for name in [*public, *prefixed] if top_level.cell(symbol(name)) is None] == []
