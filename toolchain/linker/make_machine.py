"""The machines that Scheme programs make: the primitives beneath the prelude's machines.scm.

An operation that is a Scheme procedure is not called from here. The machine stops and hands the call to the prelude,
which makes it like any other, so that continuations, handlers and deep recursion all work inside an operation.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from runtime.data.errors import (
    Error,
    ErrorKind,
    MachineFault,
    SchemeError,
    suggestions,
    symbol_suggestions,
    warn,
)
from runtime.data.values import UNSPECIFIC, Pair, Symbol, Value, elements, is_list, make_list, symbol
from runtime.machine.addresses import Address, LabelValue, Segment
from runtime.machine.assembler import Mistake
from runtime.machine.breakpoints import Breakpoint, Paused
from runtime.machine.context import Context
from runtime.machine.execution import UNSET
from runtime.machine.instructions import FLAG, Perform
from runtime.machine.instruments import Instruments
from runtime.machine.machine import Machine
from runtime.machine.notation import head_of, located_parts, parse_statements, parts_of
from runtime.machine.operations import ANY, ArgumentType, Effect, Operation, wrong_count, wrong_type
from runtime.machine.procedures import CompiledProcedure, Signature, is_procedure
from runtime.operations.actions import EndOfInput, print_line, print_statistics
from runtime.operations.argument_types import EXACT_INTEGER, LIST, SYMBOL
from runtime.operations.reflection import current_span
from runtime.table import OPERATIONS
from runtime.text.printer import brief, write
from toolchain.linker.machine_setup import new_machine
from toolchain.linker.nested_calls import call_nested, session_of
from toolchain.notations.assembling import assemble_controller, check_register, reset_continue
from toolchain.notations.controllers import controller_of, read_items
from toolchain.notations.quotations import Quotations, Unwritten

DONE = symbol("done")
_OUTSIDE = "outside the machine"  # where an entry that the program pushed was saved from


class _Call(Exception):
    """Raised by an operation that is a Scheme procedure, to stop the machine and have the prelude call it."""

    def __init__(self, procedure: Value, arguments: Value) -> None:
        self.procedure = procedure
        self.arguments = arguments


class MachineListener:
    """Something that is told what a program does with its machines. A run has one, as `context.state` gives it."""

    def __init__(self, context: Context) -> None:
        pass

    def made(self, machine: "SchemeMachine") -> None:
        """A machine has been made. It has yet to be assembled, which may fail."""

    def may_start(self, machine: "SchemeMachine") -> bool:
        """The program has called `start`. If the answer is no, that call returns at once."""
        return True


class SchemeMachine:
    """The state behind the procedure that `make-machine` gives."""

    def __init__(self, context: Context, registers: Sequence[str] | None, operations: Value, text: Value) -> None:
        self.context = context
        self.given_operations = operations
        self.machine = new_machine(context, session_of(context).settings)
        self.counted_from = 0
        self.procedures = _procedures(operations)
        items = context.state(Quotations).locate(text, current_span(context))
        read = read_items(items[1:] if _is_wrapped(text) else items)
        self.controller = controller_of(read.statements, registers or read.registers, mistakes=read.mistakes)
        self.registers = [*self.controller.all_registers, FLAG]
        self.is_assembled = False

    def assemble(self) -> None:
        context, controller = self.context, self.controller
        own = {name: _operation(name, procedure) for name, procedure in self.procedures.items()}
        table = {**OPERATIONS, "compiled-procedure-entry": self._own_entries(), **own}
        try:
            segment = assemble_controller(controller, table)
        except Mistake as mistake:
            raise _for_the_program(context, mistake) from None
        for warning in controller.warnings:
            shown = _for_the_program(context, warning)
            warn(context.stderr, shown.message, shown.span, shown.hints)
        self.stand_for(self.machine, segment)

    def add_code(self, text: Value) -> LabelValue:
        """Assemble more statements with the machine's operations, as section 5.5.7 does, and return their label."""
        statements = parse_statements(located_parts(text, current_span(self.context)))
        try:
            return LabelValue("assembled", self.machine.assemble(statements, self.segment.operations).start)
        except Mistake as mistake:
            raise _for_the_program(self.context, mistake) from None

    def stand_for(self, machine: Machine, segment: Segment) -> None:
        """Make the program's messages go to this machine, in which the controller is assembled as `segment`."""
        self.machine, self.segment = machine, segment
        self.instruments = Instruments(machine, segment, partial(print_line, self.context))
        self.is_assembled = True

    def run(self) -> Value:
        """Run on from `pc`. The value is `done`, `breakpoint`, or a call to make: (procedure arguments . address)."""
        try:
            self.machine.run()
        except _Call as call:
            return make_list([call.procedure, call.arguments], self.machine.pc)
        except Paused as pause:
            print_line(self.context, f"(breakpoint {pause.breakpoint.label} {pause.breakpoint.offset})")
            return symbol("breakpoint")
        except EndOfInput:
            pass
        except Error as error:
            if error.kind is ErrorKind.UNSET_REGISTER:
                (name,) = error.arguments
                is_set = [each for each in self.controller.all_registers if self.machine.registers[each] is not UNSET]
                error.hints += symbol_suggestions(name, is_set)
                error.hints.append(f"if it is an input, give it a value with (set-register-contents! ... '{name} ...)")
            raise _for_the_program(self.context, error) from None
        return DONE

    def answer(self, address: Address, value: Value) -> Value:
        """Finish the instruction that asked for a call, and run on."""
        machine = self.machine
        if address.instruction and not isinstance(address.instruction, Perform):
            machine.registers.update(dict.fromkeys(address.instruction.writes, value))
        machine.pc = address.next
        machine.instructions += 1
        for observer in machine.observers:
            observer.after(machine, address)
        return self.run()

    def _own_entries(self) -> Operation:
        """A `compiled-procedure-entry` that refuses the program's own procedures, whose code is in another machine."""

        def entry(procedure: Value) -> LabelValue:
            label: LabelValue = OPERATIONS["compiled-procedure-entry"].function(procedure)
            if (
                type(procedure) is not CompiledProcedure
                or label.address.segment.operations is not self.segment.operations
            ):
                raise MachineFault(f"cannot enter {brief(procedure)}: its code is not in this machine")
            return label

        return Operation("compiled-procedure-entry", entry, effect=Effect.READS)


def _is_wrapped(text: Value) -> bool:
    """Whether a list starts with the word `controller` as a heading, and not as a label that something jumps to."""
    return head_of(text) == "controller" and "(label controller)" not in write(text)


def _for_the_program(context: Context, first: Error) -> Error:
    """A machine's error as one that the program can catch. If its instruction has no place, the call's is used."""
    for error in (first, *first.others):
        if error.span is None or isinstance(error.span.source, Unwritten):
            quoted = [f"in the controller, at {error.span.text}"] if error.span else []
            gives_a_line = isinstance(error, Mistake) and error.code == "duplicate-label"  # and there are no lines
            error.hints = [*quoted, *([] if gives_a_line else error.hints)]
            error.span = current_span(context)
    if not isinstance(first, Mistake | MachineFault):
        return first
    catchable = SchemeError(first.message, first.span, hints=first.hints, kind=first.kind, arguments=first.arguments)
    catchable.others = first.others
    return catchable


def _procedures(entries: Value) -> Mapping[str, Value]:
    """The procedures of a list of operations, by name."""
    procedures: dict[str, Value] = {}
    for entry in elements(entries):
        match parts_of(entry):
            case [Symbol(name=name), procedure, *_] if is_procedure(procedure):
                procedures.setdefault(name, procedure)
            case [Symbol(name=name), other]:
                hint = f"a quoted list holds names, not procedures: write (list (list '{name} {brief(other, 30)}) ...)"
                message = f"make-machine: the operation {name} must be a procedure, but it is {brief(other)}"
                raise SchemeError(message, hints=[hint] if isinstance(other, Symbol | Pair) else [])
            case _:
                message = f"make-machine: an operation is a list of a name and a procedure, not {brief(entry)}"
                raise SchemeError(message, hints=["for example: (list (list 'rem remainder) (list '= =))"])
    return procedures


def _operation(name: str, procedure: Value) -> Operation:
    if isinstance(procedure, Operation):
        return procedure

    def request(*inputs: Value) -> Value:
        raise _Call(procedure, make_list([each.datum if isinstance(each, Signature) else each for each in inputs]))

    return Operation(name, request, effect=Effect.CONTROLS)


MACHINE_PRIMITIVES: dict[str, Operation] = {}
"""Only the prelude calls these. They are not in the table of operations, so most runs need not import them."""

MACHINE = ArgumentType("a machine's state", lambda value: isinstance(value, SchemeMachine))
_ADDRESS = ArgumentType("an address", lambda value: isinstance(value, Address))


def _primitive(
    name: str, *argument_types: ArgumentType, uses_context: bool = False
) -> Callable[[Callable[..., Value]], None]:
    def declare(function: Callable[..., Value]) -> None:
        MACHINE_PRIMITIVES[f"%machine-{name}"] = Operation(
            name, function, argument_types, Effect.CONTROLS, uses_context=uses_context
        )

    return declare


@_primitive("make", ANY, uses_context=True)
def _make(context: Context, arguments: Value) -> SchemeMachine:
    given = parts_of(arguments)
    if len(given) not in (2, 3):
        raise wrong_count("make-machine", 2, 3, len(given))
    *registers, operations, text = given
    if registers and not (is_list(registers[0]) and all(map(SYMBOL.accepts, elements(registers[0])))):
        raise wrong_type("make-machine", 1, "a list of register names", registers[0])
    if not is_list(operations):
        raise wrong_type("make-machine", len(given) - 1, "a list of operations", operations)
    if not is_list(text):
        raise wrong_type("make-machine", len(given), "a controller, as a list", text)
    names = [each.name for each in elements(registers[0])] if registers else None
    machine = SchemeMachine(context, names, operations, text)
    context.state(MachineListener).made(machine)
    machine.assemble()
    return machine


@_primitive("start", MACHINE)
def _start(machine: SchemeMachine) -> Value:
    if not machine.context.state(MachineListener).may_start(machine):
        return DONE
    machine.instruments.rewind()
    reset_continue(machine.machine, machine.segment)
    return machine.run()


@_primitive("proceed", MACHINE)
def _proceed(machine: SchemeMachine) -> Value:
    return machine.run()


@_primitive("answer", MACHINE, _ADDRESS, ANY)
def _answer(machine: SchemeMachine, address: Address, value: Value) -> Value:
    return machine.answer(address, value)


@_primitive("assemble", MACHINE, LIST)
def _assemble(machine: SchemeMachine, statements: Value) -> Value:
    return machine.add_code(statements)


@_primitive("operations", MACHINE)
def _given_operations(machine: SchemeMachine) -> Value:
    return machine.given_operations


@_primitive("check-register", MACHINE, ANY)
def _check_register(machine: SchemeMachine, name: Value) -> Value:
    check_register(_name_of("a register", name), machine.registers)
    return name


@_primitive("allocate-register", MACHINE, ANY)
def _allocate_register(machine: SchemeMachine, name: Value) -> Value:
    machine.registers.append(_name_of("a register", name))
    return symbol("register-allocated")


@_primitive("get", MACHINE, SYMBOL)
def _get(machine: SchemeMachine, name: Symbol) -> Value:
    return _visible(machine.machine.value_in(name.name))


@_primitive("set!", MACHINE, SYMBOL, ANY)
def _set(machine: SchemeMachine, name: Symbol, value: Value) -> Value:
    machine.instruments.set_register(name.name, value)
    return DONE


@_primitive("trace!", MACHINE, ANY)
def _trace(machine: SchemeMachine, on: bool) -> Value:
    machine.instruments.trace(on)
    return DONE


@_primitive("watch!", MACHINE, SYMBOL, ANY)
def _watch(machine: SchemeMachine, name: Symbol, on: bool) -> Value:
    machine.instruments.watch(name.name, on)
    return DONE


@_primitive("count", MACHINE)
def _count(machine: SchemeMachine) -> int:
    return machine.machine.instructions - machine.counted_from


@_primitive("reset-count!", MACHINE)
def _reset_count(machine: SchemeMachine) -> Value:
    machine.counted_from = machine.machine.instructions
    return DONE


@_primitive("initialize-stack!", MACHINE)
def _initialize_stack(machine: SchemeMachine) -> Value:
    machine.machine.stack.initialize()
    return DONE


@_primitive("stack-statistics", MACHINE)
def _stack_statistics(machine: SchemeMachine) -> Value:
    return Pair(machine.machine.monitor.pushes, machine.machine.monitor.max_depth)


@_primitive("print-statistics", MACHINE)
def _print_statistics(machine: SchemeMachine) -> Value:
    print_statistics(machine.context, machine.machine.monitor.pushes, machine.machine.monitor.max_depth)
    return UNSPECIFIC


@_primitive("push!", MACHINE, ANY)
def _push(machine: SchemeMachine, value: Value) -> Value:
    machine.machine.stack.push(_OUTSIDE, value)
    return DONE


@_primitive("pop!", MACHINE)
def _pop(machine: SchemeMachine) -> Value:
    if not machine.machine.stack.depth:
        raise SchemeError("cannot pop: the stack is empty")
    return _visible(machine.machine.stack.drop())


@_primitive("breakpoint!", MACHINE, ANY, ANY, ANY)
def _set_or_cancel(machine: SchemeMachine, label: Value, offset: Value, on: bool) -> Value:
    if not EXACT_INTEGER.accepts(offset):
        raise SchemeError(f"a breakpoint's offset must be an exact integer, but it is {brief(offset)}")
    change = machine.instruments.set_breakpoint if on else machine.instruments.cancel_breakpoint
    change(Breakpoint(_name_of("a label", label), offset))
    return DONE


@_primitive("cancel-all-breakpoints!", MACHINE)
def _cancel_all(machine: SchemeMachine) -> Value:
    machine.instruments.cancel_all_breakpoints()
    return DONE


@_primitive("refuse", ANY, ANY, ANY)
def _refuse(receiver: Value, message: Value, known: Value) -> Value:
    names = [brief(each) for each in elements(known)]
    hints = suggestions(brief(message), names) or [f"its messages are: {' '.join(names)}"]
    raise SchemeError(f"a {brief(receiver)} has no message {brief(message)}", hints=hints)


@_primitive("print-result", ANY, uses_context=True)
def _print_result(context: Context, thunk: Value) -> Value:
    """What the book's driver loop does with an expression: the statistics are those of the thunk alone."""
    value, counts = call_nested(session_of(context), thunk, [], context.machine.site)
    print_statistics(context, counts.pushes, counts.max_depth)
    print_line(context, ";;; EC-Eval value:")
    print_line(context, write(value))
    return value


@_primitive("interpreted-thunk", ANY, uses_context=True)
def _interpreted_thunk(context: Context, datum: Value) -> Value:
    return context.toolchain.as_thunk(datum, current_span(context), compiled=False)


def _name_of(what: str, name: Value) -> str:
    if not isinstance(name, Symbol):
        raise SchemeError(f"the name of {what} must be a symbol, but it is {brief(name)}")
    return name.name


def _visible(value: Value) -> Value:
    """As in the book, a program sees a symbol in a register that has not been set."""
    return symbol("*unassigned*") if value is UNSET else value
