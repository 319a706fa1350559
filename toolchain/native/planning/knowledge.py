"""What is known before a run about the registers of code from the book's compiler.

That code looks up every variable by name, and tests every procedure for being primitive. But its environments have the
shape of the lambdas around it, and most programs never redefine `+`. So a lookup can go straight to its variable, and a
call of `+` can be an addition. The code jumps only forwards and nests its saves, so one pass finds all this out.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from runtime.data.values import NIL, Symbol
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    LabelRef,
    Op,
    Reg,
    Restore,
    Save,
    Test,
)
from runtime.machine.operations import Operation
from runtime.machine.procedures import Signature, signature_of
from toolchain.native.image import Image


@dataclass(frozen=True)
class Environment:
    """An environment whose frames have these signatures, innermost first, and then are global."""

    signatures: tuple[Signature, ...] = ()

    def address_of(self, name: Symbol) -> tuple[int, int] | None:
        """The lexical address of a variable, or None if it is global."""
        for distance, signature in enumerate(self.signatures):
            if name in signature.names:
                return distance, len(signature.names) - 1 - signature.names[::-1].index(name)
        return None


@dataclass(frozen=True)
class Closure:
    environment: Environment


@dataclass(frozen=True)
class ArgumentList:
    length: int


Fact = Environment | Closure | ArgumentList | Operation | bool | None
"""What a register holds: an operation is that primitive procedure, and None is anything."""


class _State(NamedTuple):
    registers: dict[str, Fact]
    stack: tuple[Fact, ...]

    def merged(self, other: "_State") -> "_State":
        registers = {name: fact for name, fact in self.registers.items() if other.registers.get(name) == fact}
        return _State(registers, tuple(a if a == b else None for a, b in zip(self.stack, other.stack, strict=True)))


@dataclass
class Knowledge:
    facts: dict[Address, dict[str, Fact]] = field(default_factory=dict)  # before each instruction that can run
    unused_labels: set[LabelValue] = field(default_factory=set)  # only code that never runs puts these in a register

    def about(self, register: str, address: Address) -> Fact:
        return self.facts[address].get(register) if address in self.facts else None

    def always_jumps(self, address: Address) -> bool:
        return isinstance(address.instruction, Branch) and self.about(FLAG, address) is True


def find_knowledge(image: Image) -> Knowledge:
    knowledge = Knowledge()
    for segment in image.compiled_code if image.level == 0 else ():
        _Pass(image, segment, knowledge).run()
    return knowledge


class _Pass:
    def __init__(self, image: Image, segment: Segment, knowledge: Knowledge) -> None:
        self._image = image
        self._segment = segment
        self._knowledge = knowledge
        self._arriving = {segment.start: _State({"env": Environment(), "proc": Closure(Environment())}, ())}
        self._used_labels: set[str] = set()

    def run(self) -> None:
        unreached = set()
        for address in self._segment.addresses:
            if state := self._arriving.pop(address, None):
                self._knowledge.facts[address] = state.registers
                self._step(address, state)
            elif isinstance(address.instruction, Assign) and isinstance(address.instruction.source, LabelRef):
                unreached.add(address.instruction.source.name)
        self._knowledge.unused_labels.update(self._segment.labels[name] for name in unreached - self._used_labels)

    def _go(self, destination: Address | str, state: _State) -> None:
        address = self._segment.labels[destination].address if isinstance(destination, str) else destination
        self._arriving[address] = state.merged(self._arriving[address]) if address in self._arriving else state

    def _step(self, address: Address, state: _State) -> None:
        registers, stack = state
        match address.instruction:
            case None | Goto(Reg()):
                return
            case Goto(LabelRef(name)):
                self._go(name, state)
                return
            case Branch(LabelRef(name)):
                self._go(name, state)
                if self._knowledge.always_jumps(address):
                    return
            case Save(register):
                stack = (*stack, registers.get(register))
            case Restore(register):
                registers, stack = {**registers, register: stack[-1]}, stack[:-1]
            case Assign(target, source):
                registers = {**registers, target: self._value(source, state)}
            case Test(condition):
                registers = {**registers, FLAG: self._value(condition, state)}
        self._go(address.next, _State(registers, stack))

    def _value(self, expression: Expression, state: _State) -> Fact:
        known = state.registers.get
        match expression:
            case Reg(name):
                return known(name)
            case Const(value) if value is NIL:
                return ArgumentList(0)
            case LabelRef(name):  # a call returns there with the stack as it is now
                self._used_labels.add(name)
                self._go(name, _State({}, state.stack))
            case Op("list", inputs):
                return ArgumentList(len(inputs))
            case Op("cons", (_, Reg(name))) if isinstance(rest := known(name), ArgumentList):
                return ArgumentList(rest.length + 1)
            case Op("primitive-procedure?", (Reg(name),)) if isinstance(known(name), Operation):
                return True
            case Op("make-compiled-procedure", (LabelRef(entry), Reg(name))):
                outer = known(name)
                self._go(entry, _State({"proc": Closure(outer) if isinstance(outer, Environment) else None}, ()))
            case Op("compiled-procedure-env", (Reg(name),)) if isinstance(closure := known(name), Closure):
                return closure.environment
            case Op("extend-environment", (Const(names), _, Reg(name))) if isinstance(
                outer := known(name), Environment
            ):
                return Environment((signature_of(names), *outer.signatures))
            case Op("lookup-variable-value", (Const(variable), Reg(name))):
                return self._primitive(variable, known(name))
        return None

    def _primitive(self, name: Symbol, environment: Fact) -> Operation | None:
        if not isinstance(environment, Environment) or environment.address_of(name):
            return None
        value = self._image.fixed_value((self._image.segments[self._segment], name))
        return value if isinstance(value, Operation) else None
