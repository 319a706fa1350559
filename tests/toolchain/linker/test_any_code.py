"""Whatever register code does, it ends in a result or a located error, and both engines agree which."""

import subprocess
import sys
from contextlib import suppress
from io import StringIO
from itertools import product
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import schemec
from runtime.data.errors import Error, Exit
from runtime.data.source import Source
from runtime.data.values import NIL, Pair, String, symbol
from runtime.fast.engine import FastEngine
from runtime.machine.addresses import Site
from runtime.machine.procedures import CompiledProcedure
from runtime.operations import reflection
from runtime.table import OPERATIONS, PRIMITIVES
from runtime.text.printer import write
from runtime.text.reader import plain, read_all
from tests.toolchain.linker.operation_list import PAGE
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams

OF_MACHINES = sorted(
    name
    for name, operation in OPERATIONS.items()
    if not name.startswith("%") and (name not in PRIMITIVES or operation in reflection.GROUP.operations)
)
DATA = (
    "(1 2 3) (a . b) (0 0) (5 -1) (a a) ((a)) ((a 1) 2) (lambda) (define (f . 1)) (cond (else) 1) (cond (1 => 2)) "
    "(let ((a)) a) (let a) (let* 1 2) (if 1 . 2) ((goto (reg a))) "
    "#0=(a . #0#) (let #1=((a 1) . #1#) 1) (cond . #2=((1) . #2#))"
)


def samples(session):
    [(interpreted, span), (compiled, _), *data] = read_all(Source("test", f"(lambda (x) x) map {DATA}"))
    procedures = [session.evaluate(datum, span).value for datum in (interpreted, compiled)]
    machine, frame, context = session.machine, session.globals.frame, session.context
    context.machine, machine.site = machine, Site(span)
    inner = OPERATIONS["extend-environment"].function(Pair(symbol("a"), NIL), Pair(1, NIL), frame)
    made = [
        OPERATIONS[name].apply(context, inputs) for name, inputs in [("capture-stack", [1]), ("delay-it", [1, frame])]
    ]
    atoms = [0, -1, 1.5, True, False, NIL, symbol("a"), symbol("val"), String("a"), PRIMITIVES["car"], machine.done]
    odd = [CompiledProcedure(machine.done, 1), frame, inner, session.globals, *made]
    return [*atoms, *procedures, *odd, *(plain(datum) for datum, _ in data)]


def new_session():
    return Session(Settings(mode="interpreted"), Streams(StringIO(), StringIO(), StringIO()))


def results(name, session, values, most):
    """The values of an operation on at most so many choices of inputs. It may also signal errors of our own."""
    operation = OPERATIONS[name]
    count = operation.fewest
    fitting = [[value for value in values if operation.argument_type(place).accepts(value)] for place in range(count)]
    choices = list(product(*fitting))
    for inputs in Random(name).sample(choices, min(len(choices), most)):
        with suppress(Error, Exit):
            yield operation.apply(session.context, inputs)


@pytest.mark.parametrize("name", OF_MACHINES)
def test_an_operation_given_anything_gives_a_value_or_an_error(name):
    session = new_session()
    for value in results(name, session, samples(session), 400):
        assert value is not None and write(value)


def test_and_so_does_an_operation_of_the_library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session = new_session()
    values = samples(session)
    for name in OPERATIONS:
        if name.startswith("%"):
            assert all(value is not None for value in results(name, session, values, 60)), name


@pytest.mark.parametrize("call", ["%set-extent! x", "%route x", "%cdrs (list x)", "%settle! x x", "%check-list x x x"])
def test_the_engines_refuse_a_wrong_input_of_the_librarys_alike(call):
    program = f'(define (f x)\n  (sys:{call}))\n(f (read (open-input-string "5")))'
    with patch.object(FastEngine, "warm_up", 0):
        fast, step = (schemec.run(program, level=3, engine=engine).error for engine in ("fast", "step"))
    assert str(fast) == str(step) and fast.line == 2


registers = st.sampled_from(["a", "b", "env", "continue", "flag"])
labels = st.sampled_from(["(label one)", "(label two)"])
inputs = st.one_of(
    registers.map("(reg {})".format),
    st.sampled_from(["0", "2", "1.5", "#f", "x", "(x)", "(1 . 2)", "()", "(0 0)", "car"]).map("(const {})".format),
    labels,
)
names = st.sampled_from(OF_MACHINES) | st.sampled_from(["+", "-", "<", "=", "car", "cons", "eq?", "null?", "list"])
operations = names.flatmap(
    lambda name: st.lists(inputs, min_size=OPERATIONS[name].fewest, max_size=OPERATIONS[name].most or 2).map(
        lambda chosen: " ".join([f"(op {name})", *chosen[: OPERATIONS[name].most]])
    )
)
instructions = st.one_of(
    st.builds("(assign {} {})".format, registers, inputs | operations),
    st.builds("({} {})".format, st.sampled_from(["test", "perform"]), operations),
    st.builds("({} {})".format, st.sampled_from(["save", "save", "restore"]), registers),
    st.builds("({} {})".format, st.sampled_from(["branch", "goto"]), labels),
    registers.map("(goto (reg {}))".format),
)
block = st.lists(instructions, max_size=5).map("\n".join)
START = "(assign a (const 1)) (assign b (const (1 2))) (assign env (op get-global-environment)) (test (reg a))"


def outcome(code, engine):
    machine = schemec.Machine(code, engine=engine, max_steps=200)
    result = machine.run()
    assert result.error is None or result.error.line
    return repr(machine), repr(result), result.output, result.error and result.error.line


@given(block, block, block)
def test_the_engines_agree_on_random_code(first, second, third):
    code = f"{START}\n{first}\none\n{second}\ntwo\n{third}"
    with patch.object(FastEngine, "warm_up", 0):
        assert outcome(code, "fast") == outcome(code, "step")


words = st.sampled_from(
    [
        "controller",
        "define-machine",
        "data-paths",
        "registers",
        "operations",
        "name",
        "buttons",
        "source",
        "inputs",
        "register",
        "constant",
        "operation",
        "assign",
        "test",
        "branch",
        "goto",
        "save",
        "push",
        "perform",
        "reg",
        "const",
        "label",
        "op",
        "fetch",
        "quote",
        "a",
        "+",
        "1",
        "()",
    ]
)
trees = st.recursive(words, lambda parts: st.lists(parts, max_size=4).map(lambda items: f"({' '.join(items)})"))


@given(st.sampled_from(["{}", "(controller {})", "(define-machine m {})", "(data-paths {})"]), st.lists(trees))
def test_random_text_is_a_machine_or_a_located_mistake(wrapper, items):
    try:
        error = schemec.Machine(wrapper.format(" ".join(items)), max_steps=100).run().error
    except Error as mistake:
        error = mistake
    assert error is None or all(each.line for each in (error, *error.others))


def test_the_documented_operations_are_those_of_the_table():
    # In a process of its own, where the table holds just what a machine's does.
    script = "from tests.toolchain.linker.operation_list import current_page; print(current_page(), end='')"
    page = subprocess.run([sys.executable, "-c", script], cwd=PAGE.parents[1], capture_output=True, text=True).stdout
    assert PAGE.read_text() == page, "run python -m tests.toolchain.linker.operation_list"
