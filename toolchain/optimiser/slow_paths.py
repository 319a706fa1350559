"""The saves around the slow path of a guard at -O1, which runs once a primitive has been redefined.

The path saves the registers that it modifies and the fast path does not. Which of them are live is known only when the
whole form has been compiled. A dead one must not be saved, since the stack would keep its old value alive.
"""

from collections.abc import Sequence
from typing import NamedTuple

from runtime.machine.instructions import Branch, Goto, Label, LabelRef, Reg
from runtime.machine.liveness import PASSED_BY_CALL, PASSED_BY_RETURN
from toolchain.compiler.generators import CONTINUE
from toolchain.compiler.sequences import Code


class SlowPath(NamedTuple):
    """The `saves` before a slow path, and the `restores` after it, which are in the opposite order."""

    saves: Code
    restores: Code


def remove_dead_saves(sequence: Code, paths: Sequence[SlowPath], registers: frozenset[str]) -> None:
    """Remove from a form's slow paths each save whose register is dead after its restore.

    All the `registers` are live where control leaves the form. The code has no backward jump, so one pass is enough.
    """
    save_for = {
        id(restore): save
        for saves, restores in paths
        for save, restore in zip(saves.parts, reversed(restores.parts), strict=True)
    }
    dead: set[int] = set()
    live, at_label = registers, dict[str, frozenset[str]]()
    for statement in reversed(sequence.statements()):
        match statement:
            case Label(name):
                at_label[name] = live
            case Goto(Reg(name)):
                live = PASSED_BY_RETURN if name == CONTINUE else PASSED_BY_CALL
            case Goto(LabelRef(name)):
                live = at_label.get(name, registers)
            case Branch(LabelRef(name)):
                live |= at_label.get(name, registers)
            case _ if id(statement) in save_for and live.isdisjoint(statement.writes):
                dead |= {id(statement), id(save_for[id(statement)])}
        if id(statement) not in dead:
            live = (live - statement.writes) | statement.reads
    for path in paths:
        for half in path:
            half.parts = tuple([statement for statement in half.parts if id(statement) not in dead])
