"""The facts that an operation declares are true of it. Engines and analyses rely on them without checking."""

import inspect
import os
import sys
import time
from io import StringIO
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

import pytest

import schemec
from runtime import prelude
from runtime.data.errors import Error, Exit
from runtime.data.source import Source, SourcePair
from runtime.data.values import Bytevector, Pair, Promise, Record, RecordType, String, Vector, make_list
from runtime.machine.operations import Effect, Inspects, Resource, Returns
from runtime.operations.argument_types import NUMBER
from runtime.operations.pointers import Pointer
from runtime.operations.primitives import control
from runtime.operations.primitives.tables import HashTable
from runtime.table import OPERATIONS, PRIMITIVES
from runtime.text.printer import write
from runtime.text.reader import plain, read_at
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams

MOST_CALLS = 60  # for each number of arguments
TEXTS = r"""0 1 2 -3 1/2 2.5 #t #f () a b #\a "" "x" "abc" (1 2) (3 4 5) ((a . 1)) (a . b) #(a) #(1 2 3)
    1+2i #u8(7 8 9)"""

POINT = RecordType("point", ("x", "y"))


class PairPointer(Pointer):
    letter = "p"


def table():
    return PRIMITIVES["alist->hash-table"].function(make_list([Pair(key, 9) for key in (0, 1, 2, True, False)]))


def sample_makers(context):
    source, makers, position = Source("samples", TEXTS), [], 0
    while found := read_at(source, position):
        makers.append(lambda datum=found[0]: plain(datum))
        position = found[1].end
    return [
        *makers,
        table,
        lambda: PRIMITIVES["%racket:box"].function(9),
        lambda: PRIMITIVES["list"],
        lambda: POINT,
        lambda: Record(POINT, [8, 9]),
        lambda: PairPointer(1),
        lambda: Promise(Pair(False, PRIMITIVES["list"])),
        lambda: PRIMITIVES["stream"].function(1),
        lambda: PRIMITIVES["open-input-string"].function(String("(a #(b))")),
        PRIMITIVES["open-output-string"].function,
        lambda: PRIMITIVES["open-input-bytevector"].function(Bytevector(b"ab")),
        PRIMITIVES["open-output-bytevector"].function,
        lambda: context.global_frame,
    ]


def argument_lists(operation, context):
    """Fresh arguments of the declared types: every combination, or a random sample if there are too many."""
    random, makers = Random(operation.name), sample_makers(context)
    most = operation.fewest + 2 if operation.most is None else operation.most
    for count in range(operation.fewest, most + 1):
        fitting = [[make for make in makers if operation.argument_type(at).accepts(make())] for at in range(count)]
        if prod(map(len, fitting)) <= MOST_CALLS:
            choices = list(product(*fitting))
        else:
            choices = [[random.choice(each) for each in fitting] for _ in range(MOST_CALLS)]
            # Arguments that are all alike, such as two lists, are too rare to leave to chance.
            choices += [[make] * count for make in makers if all(make in each for each in fitting)]
            if operation.mutates:  # so is the one first argument that it can change
                choices += [[make, *(each[0] for each in fitting[1:])] for make in fitting[0]]
        yield from ([make() for make in choice] for choice in choices)


class Call(NamedTuple):
    value: object  # None if it signalled an error
    changed_an_argument: bool
    resources: set


def contents(value):
    return repr(value.entries) if isinstance(value, HashTable) else write(value)


def resource_of(frame, event, function):
    """What an event of Python's profiler shows to be in use, if anything."""
    if event == "call" and frame.f_locals.get("self") is os.environ:
        return Resource.ENVIRONMENT
    if event != "c_call" or function is os.fspath or _is_pythons_own_business(frame):
        return None
    if function is open or function.__self__ is sys.modules[os.name]:
        return Resource.FILES
    return Resource.CLOCK if function.__self__ is time else None


def _is_pythons_own_business(frame):
    """An import reads files, and hypothesis reads the clock whenever the garbage collector runs."""
    return frame.f_globals["__name__"].startswith(("importlib", "_frozen_importlib", "hypothesis"))


def observed(operation, context, arguments):
    before, resources, value = list(map(contents, arguments)), set(), None
    sys.setprofile(lambda *event: resources.add(resource_of(*event)))
    try:
        value = operation.apply(context, arguments)
    except (Error, Exit):
        pass
    finally:
        sys.setprofile(None)
        control.reset(context)
    return Call(value, list(map(contents, arguments)) != before, resources - {None})


@pytest.fixture
def context(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session = Session(Settings(seed=0), Streams(StringIO("(a)"), StringIO(), StringIO()))
    session.context.machine = session.machine
    # These are made on first use, which reads schemec's own files.
    _ = session.context.random, prelude.variable_names()
    yield session.context
    session.close()


def can_be_observed(operation):
    """The others run the compiler, which reads the prelude's files, or act on the machine in the middle of a run."""
    return operation.effect is not Effect.CONTROLS or operation.touches or operation.returns is not Returns.ANYTHING


IS_AS_DECLARED = {
    Returns.ANYTHING: lambda value: True,
    Returns.BOOLEAN: lambda value: type(value) is bool,
    Returns.NUMBER: NUMBER.accepts,
    Returns.DATUM: lambda value: not isinstance(value, SourcePair),
    Returns.NEVER: lambda value: False,
}


def test_what_operations_return_change_and_touch(context):
    for operation in filter(can_be_observed, OPERATIONS.values()):
        calls = [observed(operation, context, arguments) for arguments in argument_lists(operation, context)]
        values = [call.value for call in calls if call.value is not None]
        assert all(map(IS_AS_DECLARED[operation.returns], values)), operation
        assert any(call.changed_an_argument for call in calls) == operation.mutates, operation
        assert not operation.mutates or operation.effect >= Effect.WRITES, operation
        assert set().union(*(call.resources for call in calls)) == {operation.touches} - {None}, operation


def test_an_operation_uses_the_context_if_it_says_so():
    for operation in OPERATIONS.values():
        first = next(iter(inspect.signature(operation.function).parameters), None)
        assert (first == "context") == operation.uses_context, operation


def test_an_operation_that_inspects_no_structure_cannot_tell_a_pointer_from_a_pair(context):
    for operation in OPERATIONS.values():
        if operation.inspects is Inspects.STRUCTURE:
            continue
        for arguments in argument_lists(operation, context):
            if any(isinstance(each, Pointer) for each in arguments):
                continue
            pointers = [PairPointer(at) if isinstance(each, Pair) else each for at, each in enumerate(arguments)]
            with_pairs, with_pointers = (_outcome(operation, each) for each in (arguments, pointers))
            assert with_pairs == with_pointers, (operation, list(map(write, arguments)))


def _outcome(operation, arguments):
    """What the operation gives, in terms that do not depend on how its arguments are represented."""
    context = Session(Settings(), Streams(None, None, None)).context if operation.uses_context else None
    try:
        value = operation.apply(context, arguments)
    except Error as error:
        return error.kind
    positions = [at for at, each in enumerate(arguments) if each is value and isinstance(each, Pair | Pointer)]
    assert positions or not isinstance(value, Pair | Vector) or value in arguments, f"{operation} makes new data"
    return positions or write(value)


def test_a_symbol_is_made_from_the_text_of_a_list_in_vector_memory(engine):
    result = schemec.run("(list (symbol (list 1)) (gensym (list 2)))", memory="stop-and-copy", level=2, engine=engine)
    assert result.text == "(|(1)| |(2)1|)"
