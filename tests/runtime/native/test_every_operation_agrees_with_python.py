"""Every operation in the table, applied to arguments of every type, gives in C what it gives in Python.

That is its value, what it prints, what it does to its arguments, and its error's type, kind, arguments, message and
hints. `make test-native` tries many more combinations of arguments.
"""

import re
import shutil
from contextlib import chdir, contextmanager
from functools import cache
from inspect import signature
from itertools import product
from math import prod
from random import Random

import pytest

from runtime import table
from runtime.data.values import HashTable, Promise
from runtime.machine.operations import ANY, Effect, Resource
from runtime.operations import closures
from runtime.operations.argument_types import SYMBOL
from runtime.operations.ports import InputPort, MemoryOutputPort
from runtime.operations.primitives.checks import POSITION
from runtime.table import GROUPS, PRIMITIVES
from tests.native import IS_EXHAUSTIVE, needs_compiler
from tests.runtime.native.operation_cases import HERE, PythonCaller, difference, run_natively

pytestmark = needs_compiler

SAMPLES = [line for line in (HERE / "samples-of-every-type.scm").read_text("utf-8").split("\n") if line[:1] not in ";"]
COMBINATIONS = 1000 if IS_EXHAUSTIVE else 32  # of suitable arguments, for each number of them
MISFITS = len(SAMPLES) if IS_EXHAUSTIVE else 4  # unsuitable arguments for each position
DIFFERS_IN_RACKET = re.compile(
    r"error|warn|display.*|write.*|pp|printf|format|string|symbol|.*>string|%shown|%print.*|mpair."
)


# What only the library and the code from -O3 handle. Their operations are given these too.
LIBRARY_SAMPLES = [
    "(%outermost-extent)",
    "(%extent-with-wind (given 0) (given 0))",
    "(%chain (make-promise 1))",
    "(%chain (%make-delay (given 0)))",
    "(make-closure (compiled-procedure-entry (given 0)))",
    "(make-closure (compiled-procedure-entry (given 0)) 1 'b)",
    "(list (given 0) (operation current-output-port) 'a)",
]
OF_THE_LIBRARY = {*closures.GROUP.operations, *(each for each in PRIMITIVES.values() if each.name.startswith("%"))}

# A check tests these only if it fails, so they have no declared types. Most cases should have suitable ones.
USUAL_TYPES = {"caller": SYMBOL, "position": POSITION, "first_position": POSITION}

# These depend on the process. C has only to survive them here.
INCOMPARABLE = re.compile(r"get-environment-variables|current-load-pathname")


def can_be_called(operation):
    """One that controls the machine needs a program around it, and so is tested with programs."""
    return operation.effect is not Effect.CONTROLS


def is_comparable(operation):
    return operation.touches is not Resource.CLOCK and not INCOMPARABLE.fullmatch(operation.name)


def usual_type(operation, position):
    declared = operation.argument_type(position)
    if declared is not ANY or not operation.name.startswith("%check-"):
        return declared
    parameters = list(signature(operation.function).parameters)
    return USUAL_TYPES.get(parameters[min(position, len(parameters) - 1)], ANY)


@cache
def sample_values():
    caller = PythonCaller()
    return {text: caller.step(text) for text in SAMPLES + LIBRARY_SAMPLES}


@cache
def samples_of(expected, *, is_for_library):
    """The samples that an argument type accepts, and those that it does not."""
    texts = SAMPLES + LIBRARY_SAMPLES if is_for_library else SAMPLES
    fitting = [text for text in texts if expected.accepts(sample_values()[text])]
    return fitting, [text for text in texts if text not in fitting]


def argument_lists(operation):
    random = Random(operation.name)
    most = operation.fewest + 3 if operation.most is None else operation.most
    if operation.fewest > 0:
        yield ["1"] * (operation.fewest - 1)
    if operation.most is not None:
        yield ["1"] * (most + 1)
    for count in range(operation.fewest, most + 1):
        types = [usual_type(operation, at) for at in range(count)]
        choices = [samples_of(each, is_for_library=operation in OF_THE_LIBRARY) for each in types]
        fitting = [each or others for each, others in choices]
        if count == 1 or prod(map(len, fitting)) <= COMBINATIONS:
            yield from map(list, product(*fitting))
        else:
            yield from ([random.choice(each) for each in fitting] for _ in range(COMBINATIONS))
            # Arguments that are alike, or are one object, are too rare to leave to chance.
            common = [text for text in fitting[0] if all(text in each for each in fitting)]
            for text in random.sample(common, min(len(common), COMBINATIONS // 4)):
                yield from ([text] * count, [text, *["(step 0)"] * (count - 1)])
        for position, (_, misfits) in enumerate(choices):
            if count == most or position == count - 1:
                for misfit in random.sample(misfits, min(len(misfits), MISFITS)):
                    yield [misfit if at == position else random.choice(each) for at, each in enumerate(fitting)]


def observer(value):
    """The operation that shows what `write` does not show of a value, if there is one."""
    match value:
        case HashTable():
            return "hash-table->alist"
        case Promise():
            return "%promise-content"
        case MemoryOutputPort():
            return "get-output-bytevector" if value.is_binary else "get-output-string"
        case InputPort():
            return "read-u8" if value.is_binary else "read-line"
    return None


def cases_of(operation, caller, undefined):
    """Each case with its result in Python. One that has no result to compare is added to `undefined` instead."""
    for arguments in argument_lists(operation):
        steps = [*arguments, f"({' '.join([operation.name, *(f'(step {at})' for at in range(len(arguments)))])})"]
        if is_comparable(operation):
            values = list(map(caller.step, steps))
            looks = [f"({name} (step {at}))" for at, name in enumerate(map(observer, values)) if name]
            yield steps + looks, caller.run(looks)
        else:
            undefined.append(steps)


@contextmanager
def empty_folder(path):
    shutil.rmtree(path, ignore_errors=True)
    (path / "lib").mkdir(parents=True)
    (path / "abc").write_text("(first line) λ\nsecond line\n", "utf-8")
    with chdir(path):
        yield


def operations_by_module():
    names = {module.GROUP: name for name, module in vars(table).items() if hasattr(module, "GROUP")}
    for group in GROUPS:
        yield pytest.param(list(filter(can_be_called, group.operations)), "mit", id=names[group])
    printing = [each for each in PRIMITIVES.values() if DIFFERS_IN_RACKET.fullmatch(each.name)]
    yield pytest.param(list(filter(can_be_called, printing)), "racket", id="in Racket")


@pytest.mark.parametrize(("operations", "dialect"), list(operations_by_module()))
def test_operations_agree(operations, dialect, tmp_path):
    undefined, file = [], tmp_path / "cases"
    with empty_folder(tmp_path / "work"):
        caller = PythonCaller(dialect)
        outcomes = [list(cases_of(operation, caller, undefined)) for operation in operations]
        caller.close()
    cases = [steps for each in outcomes for steps, _ in each]
    for stress in (False, True):
        with empty_folder(tmp_path / "work"):
            found = iter(run_natively(cases, file, dialect=dialect, stress=stress))
        report = "".join(difference(*zip(*each, strict=True), [next(found) for _ in each]) for each in outcomes if each)
        assert not report, report

    with empty_folder(tmp_path / "work"):
        results = run_natively(undefined, file, dialect=dialect)
    crashes = [f"{steps}: {text}" for steps, text in zip(undefined, results, strict=True) if text.startswith("CRASHED")]
    assert not crashes, "\n".join(crashes[:20])
