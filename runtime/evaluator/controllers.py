"""Finding an evaluator's controller, and loading it into a machine."""

from collections.abc import Mapping
from os.path import dirname, join
from typing import NamedTuple

import runtime.evaluator.syntax  # noqa: F401  (declares its operations)
from runtime.machine.addresses import LabelValue, Segment
from runtime.machine.assembler import assemble
from runtime.machine.notation import parse_statements
from runtime.operations import Operation
from runtime.reader import read_all
from runtime.source import Source


class Evaluator(NamedTuple):
    segment: Segment
    eval_dispatch: LabelValue
    compound_entry: LabelValue
    native_forms: frozenset[str]  # the derived forms that it wants unexpanded


def load_evaluator(name: str, operations: Mapping[str, Operation]) -> Evaluator:
    with open(join(dirname(__file__), f"{name}.rm"), encoding="utf-8") as file:
        source = Source(f"{name}.rm", file.read(), built_in=True)
    segment = assemble(parse_statements(read_all(source)), operations, located=False, results=frozenset(["val"]))
    return Evaluator(segment, segment.labels["eval-dispatch"], segment.labels["compound-entry"], frozenset())
