"""What each instruction does: the execution procedures of section 5.2.3. This is the definition of the machine.

An execution procedure carries out one instruction and returns the address of the next. One that fails leaves the
registers and the stack as they were.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from runtime.data.errors import ErrorKind, MachineFault
from runtime.data.values import Unique, Value
from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Test,
)
from runtime.text.printer import brief

if TYPE_CHECKING:
    from runtime.machine.machine import Machine

UNSET = Unique("*unassigned*")
"""The contents of a register that nothing has set. It can be saved and restored, but any other use is a fault."""


def execution_procedure(machine: Machine, address: Address) -> Callable[[], Address]:
    """The procedure that carries out the instruction at an address, on this machine's registers and stack."""
    registers, stack, following = machine.registers, machine.stack, address.next
    match address.instruction:
        case Assign(target, LabelRef(name)) if not address.segment.located:
            # The label remembers which expression of the program the machine will be returning to: see `Site`.
            label = address.segment.labels[name]

            def execute() -> Address:
                registers[target] = label.at(machine.site.after)
                return following

        case Assign(target, source):
            compute = _expression(machine, address, source)

            def execute() -> Address:
                registers[target] = compute()
                return following

        case Perform(action):
            compute = _expression(machine, address, action)

            def execute() -> Address:
                compute()
                return following

        case Test(condition):
            compute = _expression(machine, address, condition)

            def execute() -> Address:
                registers[FLAG] = compute()
                return following

        case Branch(LabelRef(name)):
            destination = address.segment.labels[name].address

            def execute() -> Address:
                if registers[FLAG] is UNSET:
                    raise MachineFault("this branch comes before any test, so the flag has not been set")
                return following if registers[FLAG] is False else destination

        case Goto(source):
            compute = _expression(machine, address, source)

            def execute() -> Address:
                label = compute()
                if type(label) is not LabelValue:
                    raise MachineFault(f"cannot go to {brief(label)}: it is not a label")
                if label.site:
                    machine.site = label.site
                return label.address

        case Save(register):

            def execute() -> Address:
                if registers[register] is UNSET:
                    machine.note_unset_on_stack()
                stack.push(register, registers[register])
                return following

        case Restore(register):

            def execute() -> Address:
                registers[register] = stack.pop(register)
                return following

    return execute


def _expression(machine: Machine, address: Address, expression: Expression) -> Callable[[], Value]:
    """A procedure that computes the value of a constant, a label, a register or an operation."""
    match expression:
        case Const(value):
            return lambda: value
        case LabelRef(name):
            label = address.segment.labels[name]
            return lambda: label
        case Reg(name):
            return _register(machine, name)
        case Op():
            return _operation(machine, address, expression)


def _register(machine: Machine, name: str) -> Callable[[], Value]:
    registers = machine.registers

    def contents() -> Value:
        value = registers[name]
        if value is UNSET:
            message = f"the register {name} is read before it is set"
            raise MachineFault(message, kind=ErrorKind.UNSET_REGISTER, arguments=(name,))
        return value

    return contents


def _operation(machine: Machine, address: Address, op: Op) -> Callable[[], Value]:
    operation, context = address.segment.operations[op.name], machine.context
    inputs = [_expression(machine, address, each) for each in op.inputs]
    apply, locate = operation.apply, operation.locate
    match inputs:  # nearly all operations have one input or two, and a loop over them would double their cost
        case [only] if locate is None:
            return lambda: apply(context, (only(),))
        case [first, second] if locate is None:
            return lambda: apply(context, (first(), second()))

    def compute() -> Value:
        arguments = [each() for each in inputs]
        value = apply(context, arguments)
        if locate:
            machine.site = locate(*arguments) or machine.site
        return value

    return compute
