"""Code generation at -O3. It takes a form after closure conversion, and gives a control-flow graph.

Every variable is in a register that is named after it, and a procedure's own closure is in `proc`.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import symbol
from runtime.machine.addresses import LibrarySpan
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Expression,
    Goto,
    Input,
    Label,
    LabelRef,
    Note,
    Reg,
    Test,
)
from runtime.operations.optimised_calls import argument_registers
from runtime.table import PRIMITIVES
from toolchain.compiler.generators import (
    ARGL,
    CONTINUE,
    ENTER_PROCEDURE,
    GOTO_CONTINUE,
    IS_PRIMITIVE,
    PROC,
    VAL,
    Linkage,
    op,
    setter_for,
)
from toolchain.optimiser.emitter import Destination, Emitter, Return
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.generator import Generator
from toolchain.optimiser.graph import Block, Graph, Jump, Leave, Routine
from toolchain.optimiser.late_lookups import GLOBALS
from toolchain.optimiser.registers import RegisterNames
from toolchain.optimiser.whole_program.entries import ProcedureCode, compile_entries
from toolchain.optimiser.whole_program.forms import (
    Closed,
    ConstantGlobal,
    KnownCall,
    LoopCall,
    Loops,
    MakeClosure,
    Procedures,
    library_operator,
    members_of,
    sequence,
)
from toolchain.optimiser.whole_program.variables import FreeVariables, bound_by
from toolchain.syntax.forms import Application, Assignment, Begin, Constant, Definition, Form, Reference, Variable
from toolchain.syntax.trees import parameters_of


class Directory:
    """The code of all the procedures in some top-level forms, so that a call can name code that is yet to come."""

    def __init__(self, forms: Iterable[Form], make_label: Callable[[str], LabelRef]) -> None:
        self._code: dict[Hashable, ProcedureCode] = {}
        for form in forms:
            for variable, procedure in _procedures_of(form).items():
                entry = make_label("entry") if procedure.is_value else None
                stem, names = f"{procedure.name or 'body'}-", RegisterNames()
                body = Block(stem, make_label(stem).name if variable.is_global else None)
                parameters = [names.fresh(each.name.name) for each in parameters_of(procedure)]
                self._code[_key(variable)] = ProcedureCode(procedure, entry, body, parameters)

    def __getitem__(self, variable: Variable) -> ProcedureCode:
        return self._code[_key(variable)]


def _key(variable: Variable) -> Hashable:
    return variable.name if variable.is_global else variable


def _procedures_of(form: Form) -> dict[Variable, Closed]:
    first = members_of(form)[0]
    lambdas = first.lambdas if isinstance(first, Procedures) else {}
    return {variable: each for variable, each in lambdas.items() if isinstance(each, Closed)}


def generate(
    form: Form, target: str, linkage: Linkage, directory: Directory, make_label: Callable[[str], LabelRef]
) -> Graph:
    """The graph of a top-level form, with one routine for the form itself and one for each of its procedures."""
    procedures = [directory[variable] for variable in _procedures_of(form)]
    own_code = sequence(members_of(form)[1:]) if procedures else form
    return _Generator(directory, procedures, Emitter(make_label)).generate(own_code, target, linkage)


class _Generator(Generator):
    def __init__(self, directory: Directory, procedures: list[ProcedureCode], emitter: Emitter) -> None:
        super().__init__(emitter)
        self._directory = directory
        self._procedures = {code.body: code for code in procedures}  # those of this top-level form
        self._names = RegisterNames()
        self._registers: dict[Variable, str] = {}
        self._loops: dict[Variable, tuple[Block, list[str]]] = {}  # where each starts, and its parameters

    def generate(self, form: Form, target: str, linkage: Linkage) -> Graph:
        graph = self._compile_top_level(form, target, linkage)
        for code in self._procedures.values():
            self._compile_procedure(code)
        return graph

    def _compile_procedure(self, code: ProcedureCode) -> None:
        parameters, body = parameters_of(code.form), code.form.body[0]
        free = FreeVariables().of(body)
        self._routines += compile_entries(code, [each in free for each in parameters], self._out)
        self._out.start(code.body)
        if code.form.closure:
            self._registers[code.form.closure] = PROC
        with self._in_registers(parameters):
            self.compile(body, Return())

    @contextmanager
    def _in_registers(self, variables: Iterable[Variable]) -> Iterator[list[str]]:
        """A context in which each of these variables has a register. The registers are free again when it ends."""
        taken = {variable: self._names.fresh(variable.name.name) for variable in variables}
        self._registers |= taken
        yield list(taken.values())
        for variable, register in taken.items():
            self._names.release(register, variable.name.name)

    # Forms

    def _compile_compound(self, form: Form, destination: Destination) -> None:
        match form:
            case Loops():
                self._compile_loops(form, destination)
            case Begin(body):
                with self._in_registers(bound_by(form)):
                    self._compile_sequence(body, destination)
            case LoopCall(Reference(variable), operands, span):
                start, parameters = self._loops[variable]
                self._move(parameters, self._inputs(operands[::-1])[::-1], form)
                self._out.end(Jump(start, span))
            case Application(span=span):
                leave = self._set_up_call(form)
                self._out.call(leave, destination, span)
                if leave.returns_to:  # only its own label tells who its callers are
                    leave.returns_to.label = self._out.make_label("after-call").name

    def _compile_loops(self, form: Loops, destination: Destination) -> None:
        with self._in_registers([each for loop in form.loops for each in loop.parameters]):
            for loop in form.loops:
                parameters = [self._registers[each] for each in loop.parameters]
                self._loops[loop.variable] = self._out.block(f"{loop.variable.name.name}-"), parameters
            self.compile(form.body[-1], destination)
            for loop in form.loops:
                self._out.start(self._loops[loop.variable][0])
                self.compile(loop.body[0], destination)

    def _compile_into(self, register: str | None, form: Form) -> None:
        match form:
            case Definition(variable, value) | Assignment(variable, value) if not variable.is_global:
                super()._compile_into(self._registers[variable], value)
            case _:
                super()._compile_into(register, form)

    def _expression(self, form: Form) -> Expression:
        match form:
            case Constant(value):
                return Const(value)
            case ConstantGlobal(Variable(name)) if name.name.startswith(LIBRARY_PREFIX):
                return op("library-constant", Const(symbol(name.name.removeprefix(LIBRARY_PREFIX))))
            case ConstantGlobal(Variable(name)):
                return op("global-constant", Const(name))
            case Reference(variable) if not variable.is_global:
                return Reg(self._registers[variable])
            case Reference(variable):
                return op("lookup-variable-value", Const(variable.name), self._global_environment(form))
            case MakeClosure(Reference(variable), operands):
                entry = self._directory[variable].entry
                assert entry
                return op(form.operation, entry, *self._inputs(operands))
            case Primitive(operands=operands):
                return op(form.operation, *self._inputs(operands[::-1])[::-1])
            case Assignment(variable, value) | Definition(variable, value):
                stored = self._input(value, VAL)
                return op(setter_for(form), Const(variable.name), stored, self._global_environment(form))
        raise AssertionError("closure conversion has left no lambda")

    def _global_environment(self, form: Form) -> str:
        self._out.assign(GLOBALS, op("get-global-environment"), form.span)
        return GLOBALS

    def _note(self, form: Form) -> Note | None:
        is_written = (
            isinstance(form, Primitive) and form.operation in PRIMITIVES and not isinstance(form.span, LibrarySpan)
        )
        return Note("{}", (form.span,)) if is_written else None

    def _register_of(self, variable: Variable, *, must_survive: bool) -> str | None:
        return None if variable.is_global or (must_survive and variable.assigned) else self._registers[variable]

    def _can_be_delayed(self, form: Form, call: Application | None) -> bool:
        return isinstance(form, ConstantGlobal)

    # Calls

    def _move(self, registers: Sequence[str], inputs: Sequence[Input], form: Form) -> None:
        self._out.move(dict(zip(registers, inputs, strict=True)), form.span)

    def _set_up_call(self, form: Application) -> Leave:
        if isinstance(form, KnownCall):
            return self._set_up_known_call(form)
        if library_operator(form) == "apply" and len(form.operands) >= 2:
            return self._set_up_apply(form)
        return self._set_up_unknown_call(form)

    def _set_up_apply(self, form: Application) -> Leave:
        """Make the book's call with the list that `apply` is given. No procedure keeps or changes `argl`."""
        procedure, *arguments = self._call_inputs(form, with_operator=False)
        caller, span = Const(symbol("apply")), form.span
        self._out.assign(None, op("%check-procedure", caller, Const(1), procedure), span)
        self._out.assign(None, op("%check-list", caller, Const(len(form.operands)), arguments[-1]), span)
        self._out.assign(ARGL, op("cons*", *arguments) if arguments[1:] else arguments[0], span)
        self._out.assign(PROC, procedure, span)
        return self._out.general_call(span)

    def _set_up_known_call(self, form: KnownCall) -> Leave:
        """Put the operands in the registers of a known procedure, and return the exit that jumps to its body."""
        code, span = self._directory[form.operator.variable], form.span
        registers = [PROC, *code.parameters] if code.form.closure else code.parameters
        self._move(registers, self._call_inputs(form, with_operator=False), form)
        note = Note("a direct call: {}", (span,))
        if code.body in self._procedures:
            return Leave(span, callee=code.body, note=note)
        jump = Goto(LabelRef(code.body.label or ""), span=span, note=note)
        return Leave(span, (jump,), frozenset([*registers, CONTINUE]))

    def _adapter_routine(self, label: LabelRef, count: int) -> Routine:
        arguments, primitive_branch = argument_registers(count), self._out.make_label("primitive-branch")
        statements = (
            Test(IS_PRIMITIVE, note=Note("for a procedure with no direct entry")),
            Branch(primitive_branch),
            Assign(ARGL, op("list", *arguments)),
            *ENTER_PROCEDURE,
            Label(primitive_branch.name),
            Assign(VAL, op("call-primitive", PROC, *arguments)),
            GOTO_CONTINUE,
        )
        return Routine(Block("", label.name, exit=Leave(None, statements, frozenset([PROC, CONTINUE, *arguments]))))
