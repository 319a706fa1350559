"""Mutation testing of the checker: how many of the slips that make a right machine wrong does it find?

`python -m tests.toolchain.analysis.mutation` prints the shares, and with `--missed` also each mutant that gets by.
"""

import re
import shlex
import sys
from collections import Counter
from dataclasses import replace
from io import StringIO
from itertools import pairwise
from numbers import Rational
from pathlib import Path
from typing import NamedTuple

from runtime.data.errors import LimitError
from runtime.machine.instructions import Assign, Branch, Const, Goto, Label, LabelRef, Op, Perform, Reg, Restore, Save
from runtime.machine.instructions import Test as Condition
from runtime.machine.machine import Observer
from runtime.table import OPERATIONS
from runtime.text.files import read_source
from runtime.text.printer import brief
from runtime.text.reader import read_all
from tests.folders import ROOT
from toolchain.analysis.checker.machines import check_controller
from toolchain.linker.machines.loaded_machines import load_machine
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import controller_of, read_controller
from toolchain.notations.inputs import parse_inputs

SOLUTIONS = sorted((Path(__file__).parent / "solutions").glob("*.rm"))
MACHINES = [*(path for path in sorted((ROOT / "programs/machines").glob("*.rm")) if "--set" in path.read_text())]
MACHINES += SOLUTIONS
_OPPOSITES = {"+": "-", "*": "/", "<": ">", "=": "<", "car": "cdr", "null?": "pair?"}
_OPPOSITES |= {value: key for key, value in _OPPOSITES.items() if value not in _OPPOSITES}
_PATIENCE = 5  # a mutant is taken to be endless once it has run this many times as long as the original


class Mutant(NamedTuple):
    kind: str
    description: str
    statements: tuple


def statements_in(path):
    return read_controller(read_all(read_source(str(path)))).statements


def findings_of(statements):
    return list(check_controller(controller_of(statements, None), OPERATIONS, "shared"))


def run(path, statements, max_steps=None):
    """Run statements on a file's example. Return the answer, or None if they fail, and the number of steps."""
    text = path.read_text()
    words = shlex.split(re.search(r"--set.*?(?= leaves|$)", text, re.MULTILINE)[0])
    inputs = parse_inputs(word for flag, word in pairwise(words) if flag == "--set")
    named = re.search(r"[Ll]eaves .*?\bin (\w+)", text)
    register = named[1] if named else next(iter(inputs))  # a machine that works in place
    controller = controller_of(statements, [register, *inputs])
    settings = Settings(engine="step", max_steps=max_steps)
    loaded = load_machine(controller, settings, Streams(StringIO(), StringIO(), StringIO()), inputs)
    loaded.machine.observers.append(_SizeGuard())
    answer = None if loaded.run().stop else brief(loaded.machine.registers[register], 200)
    return answer, loaded.machine.instructions


def mutants_of(statements):
    """Each instruction deleted, and each changed in every way that `_changes` knows."""
    registers = controller_of(statements, None).all_registers
    labels = [each.name for each in statements if isinstance(each, Label)]
    for index, each in enumerate(statements):
        if not isinstance(each, Label):
            before, after = statements[:index], statements[index + 1 :]
            yield Mutant("deleted", f"line {each.span.line}: no {each}", (*before, *after))
            for kind, changed in _changes(each, registers, labels):
                yield Mutant(kind, f"line {each.span.line}: {changed} for {each}", (*before, changed, *after))


def _changes(part, registers, labels):
    """The ways to get one word of an instruction, or of a part of it, wrong."""

    def within(field):
        changes = _changes(getattr(part, field), registers, labels)
        return [(kind, replace(part, **{field: changed})) for kind, changed in changes]

    def others(kind, field, names):
        return [(kind, replace(part, **{field: name})) for name in names if name != getattr(part, field)]

    match part:
        case Reg():
            return others("register", "name", registers)
        case LabelRef():
            return others("label", "name", labels)
        case Const(int(number)):
            return [("constant", Const(number + 1))]
        case Op(name, inputs):
            return others("operation", "name", [_OPPOSITES.get(name, name)]) + [
                (kind, Op(name, (*inputs[:position], changed, *inputs[position + 1 :])))
                for position, each in enumerate(inputs)
                for kind, changed in _changes(each, registers, labels)
            ]
        case Assign():
            return others("register", "target", registers) + within("source")
        case Condition():
            return within("condition")
        case Perform():
            return within("action")
        case Branch(label):
            return [("instruction", Goto(label, span=part.span)), *within("destination")]
        case Goto(LabelRef() as label):
            return [("instruction", Branch(label, span=part.span)), *within("destination")]
        case Goto():
            return within("destination")
        case Save(register) | Restore(register):
            opposite = Restore if isinstance(part, Save) else Save
            return [("instruction", opposite(register, span=part.span)), *others("register", "register", registers)]
    return []


def trials(every=1):
    """Each mutant with a wrong result, with its file, and whether it has a finding that the original lacks."""
    for path in MACHINES:
        statements = statements_in(path)
        right, steps = run(path, statements)
        usual = {finding.code for finding in findings_of(statements)}
        assert right is not None, path
        for mutant in list(mutants_of(statements))[::every]:
            if run(path, mutant.statements, _PATIENCE * steps)[0] != right:
                yield path, mutant, any(finding.code not in usual for finding in findings_of(mutant.statements))


class _SizeGuard(Observer):
    """Stops a mutant that squares a number in an endless loop, before the number fills the memory."""

    def after(self, machine, address):
        for name in address.instruction.writes:
            value = machine.registers[name]
            if isinstance(value, Rational) and max(abs(value.numerator), value.denominator) > 10**100:
                raise LimitError("the number is too large")


def main():
    wrong, caught = Counter(), Counter()
    for path, mutant, is_caught in trials():
        wrong.update([mutant.kind, "all"])
        caught.update([mutant.kind, "all"] * is_caught)
        if not is_caught and "--missed" in sys.argv:
            print(f"{mutant.kind}: {path.name}, {mutant.description}")
    for kind, count in wrong.most_common():
        print(f"{kind:12}{caught[kind]:6,} of {count:6,}{caught[kind] / count:6.0%}")


if __name__ == "__main__":
    main()
