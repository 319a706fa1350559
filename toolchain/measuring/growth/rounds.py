"""Measuring one round of a machine that reads its n, as that of exercise 5.14 does.

Such a machine initialises its stack, reads n, computes, prints the statistics, and goes back to do it all again. It is
given the number when it asks for it, and is stopped when it asks a second time.
"""

from collections.abc import Mapping, Sequence
from io import StringIO
from typing import TextIO

from runtime.data.errors import Error
from runtime.data.values import Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import Assign, Branch, Goto, Instruction, Label, Op, Statement, expression_of
from runtime.machine.machine import Counts, Machine, Observer
from runtime.memory.lowering import origin_of
from runtime.operations.actions import EndOfInput
from runtime.table import OPERATIONS
from runtime.text.printer import write
from toolchain.linker.machines.loaded_machines import LoadedMachine

_RESET = "initialize-stack"


class Round(Observer, StringIO):
    """The standard input of a machine, and the observer that knows which instruction is reading from it.

    An instruction that reads into one of the registers of `inputs` gets that register's value. Any other gets `stdin`.
    """

    def __init__(self, register: str, inputs: Mapping[str, Value], stdin: TextIO) -> None:
        super().__init__()
        self._register = register
        self._inputs = inputs
        self._stdin = stdin
        self._overwrite: Statement | None = None  # the instruction that sets the register before any has used it
        self._current: Instruction | None = None
        self._reads_of_n: set[int] = set()  # the ids of the instructions that may read n
        self._has_read_n = False
        self._finished: set[int] = set()  # the ids of the instructions that have been carried out
        self._before_reset = Counts()

    def follow(self, loaded: LoadedMachine) -> None:
        """Start to observe a machine, unless it has no need of that, since an observed machine is slower."""
        statements = loaded.controller.statements
        self._overwrite = _overwrite_of(self._register, statements)
        self._reads_of_n = {id(each) for each in statements if _may_read(each) and _target_of(each) == self._register}
        if must_be_observed(statements, self._register):
            loaded.machine.observers.append(self)

    def counts(self, at_the_end: Counts) -> Counts:
        """The counts of the round, even if the machine has since initialised its stack for the next one."""
        if at_the_end.pushes:
            return at_the_end
        return self._before_reset._replace(instructions=at_the_end.instructions)

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        target = _target_of(self._current)
        if target and target in self._inputs:
            self._has_read_n |= target == self._register
            return write(self._inputs[target]) + "\n"
        line = self._stdin.readline()
        if not line and self._current and target and id(self._current) not in self._finished:
            hint = f"give it a value with --set {target}=VALUE, or name it with --register {target} if it takes n"
            raise Error(f"the machine reads {target}, but there is no input", self._current.span, hints=[hint])
        return line

    def before(self, machine: Machine, address: Address) -> None:
        self._current, part = origin_of(address)  # over vector memory, one instruction may have several parts
        if part == 0 and self._has_read_n and id(self._current) in self._reads_of_n:
            raise EndOfInput
        if machine.counts.pushes and _operation_of(self._current) == _RESET:
            self._before_reset = machine.counts

    def after(self, machine: Machine, address: Address) -> None:
        self._finished.add(id(self._current))
        if not self._has_read_n and id(self._current) in self._reads_of_n:
            if _operation_of(self._current) == "read":  # it has taken what was left of a line of `stdin`
                machine.put(self._register, self._inputs[self._register])
                self._has_read_n = True
            elif self._current is self._overwrite:
                raise _cannot_vary(self._register, self._overwrite)


def must_be_observed(statements: Sequence[Statement], register: str) -> bool:
    """Whether a machine may read, or initialise its stack again. It is an error if it sets the register itself."""
    overwrite = _overwrite_of(register, statements)
    if overwrite and not _may_read(overwrite):
        raise _cannot_vary(register, overwrite)
    opening = next((n for n, each in enumerate(statements) if isinstance(each, Label | Branch | Goto)), 0)
    return any(map(_may_read, statements)) or any(_operation_of(each) == _RESET for each in statements[opening:])


def _cannot_vary(register: str, overwrite: Statement | None) -> Error:
    """Every n would give the same counts, and that would look like a result."""
    span = overwrite.span if overwrite else None
    hint = "remove this instruction, or name another register with --register REG"
    return Error(f"the machine sets {register} itself, so it cannot be varied", span, hints=[hint])


def _overwrite_of(register: str, statements: Sequence[Statement]) -> Statement | None:
    """The instruction that sets a register before any instruction uses it or jumps, if there is one."""
    for statement in statements:
        if register in statement.reads or isinstance(statement, Branch | Goto):
            break
        if _target_of(statement) == register:
            return statement
    return None


def _may_read(statement: Statement) -> bool:
    """Whether it fills a register by `read`, or by an operation of the user's that might prompt and read."""
    name = _operation_of(statement)
    if name is None or not isinstance(statement, Assign) or statement.reads:
        return False
    return name == "read" or name not in OPERATIONS


def _target_of(statement: Statement | None) -> str | None:
    return statement.target if isinstance(statement, Assign) else None


def _operation_of(statement: Statement | None) -> str | None:
    expression = expression_of(statement) if statement else None
    return expression.name if isinstance(expression, Op) else None
