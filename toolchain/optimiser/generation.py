"""Code generation at -O2. It takes a form and the decisions recorded in its scopes, and gives a control-flow graph."""

from collections.abc import Callable
from dataclasses import replace

from runtime.data.source import Span
from runtime.data.values import NIL, UNASSIGNED, UNSPECIFIC, make_list
from runtime.machine.instructions import Assign, Const, Expression, LabelRef, Note, Reg
from runtime.machine.procedures import Signature
from runtime.operations.optimised_calls import argument_registers, direct_entry_name
from toolchain.compiler.generators import (
    ARGL,
    ENV,
    OK,
    PROC,
    PROCEDURE_ENV,
    VAL,
    Linkage,
    op,
    setter_for,
)
from toolchain.optimiser.emitter import Condition, Destination, Emitter, Return
from toolchain.optimiser.forms import LateReference, Let, Primitive, is_simple
from toolchain.optimiser.generator import Generator
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.graph import Block, Graph, Jump, Leave, Routine
from toolchain.optimiser.late_lookups import GLOBALS, LateLookup, complete_late_lookups
from toolchain.optimiser.scopes import Binding, Kind, Scope, Scopes
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Form,
    If,
    Lambda,
    Reference,
    Variable,
)
from toolchain.syntax.trees import has_fixed_arity, parameters_of, takes_exactly


def generate(
    form: Form,
    target: str,
    linkage: Linkage,
    scopes: Scopes,
    facts: GlobalFacts,
    make_label: Callable[[str], LabelRef],
) -> Graph:
    """The graph of a top-level form, with one routine for the form itself and one for each of its procedures."""
    graph = _Generator(scopes, facts, Emitter(make_label)).generate(form, target, linkage)
    complete_late_lookups(graph)
    return graph


class _Generator(Generator):
    def __init__(self, scopes: Scopes, facts: GlobalFacts, emitter: Emitter) -> None:
        super().__init__(emitter)
        self._scopes = scopes
        self._facts = facts
        self._scope = scopes.top
        self._worklist: list[Scope] = []  # procedures whose code is still to be generated
        self._entries: dict[Scope, LabelRef] = {}  # where the book's call enters each closure, with `argl`
        self._bodies: dict[Scope, Block] = {}  # where a call enters that has put the arguments in registers
        self._global_names: dict[Lambda, str] = {}  # of the lambdas that are stored straight into a global

    def generate(self, form: Form, target: str, linkage: Linkage) -> Graph:
        if isinstance(form, Definition) and is_simple(form.value):
            self._scope.environment = ENV  # the form makes no call, so `env` keeps the global environment
        elif isinstance(form, Lambda) and self._facts.library:
            self._global_names[form] = form.name or ""
        graph = self._compile_top_level(form, target, linkage)
        while self._worklist:
            self._compile_procedure(self._worklist.pop())
        return graph

    # Forms

    def _compile_compound(self, form: Form, destination: Destination) -> None:
        match form:
            case Begin():
                self._compile_sequence(form.body, destination)
            case Let():
                self._compile_let(form, destination)
            case Application():
                self._compile_call(form, destination)

    def _compile_let(self, form: Let, destination: Destination) -> None:
        if isinstance(destination, Condition) and (rest := self._rest_of_or(form)):
            otherwise = self._out.block("false-branch")
            self.compile(form.operands[0], Condition(destination.yes, otherwise))
            self._out.start(otherwise)
            self.compile(rest, destination)
            return
        for variable, operand in reversed(list(zip(form.operator.required, form.operands, strict=True))):
            self._store(self._scopes.bindings[variable], operand)
        self._compile_body(self._scopes.of[form.operator], destination)

    def _rest_of_or(self, form: Let) -> Form | None:
        """The `rest` of (let ((value first)) (if value value rest)), which is how `or` expands, or else None.

        When the result is only tested, the variable is not needed.
        """
        match form.operator:
            case Lambda((variable,), (), None, (), (If(Reference(tested), Reference(given), rest),)):
                binding = self._scopes.bindings[variable]
                if tested is given is variable and len(binding.uses) == 2 and binding.position is None:
                    return None if binding.procedure else rest
        return None

    def _compile_body(self, scope: Scope, destination: Destination) -> None:
        """Generate a scope's body. Its parameters are in registers, and any that live in a frame are moved there."""
        form = scope.form
        assert form
        if scope.frame and scope.environment:
            defined = set(form.defined)
            values = [Const(UNASSIGNED) if each.variable in defined else Reg(each.register) for each in scope.frame]
            names = Const(Signature([each.variable.name for each in scope.frame]))
            self._out.assign(ARGL, op("list", *values), form.span)
            around = self._environment(scope.outer_environment, form.span)
            self._out.assign(scope.environment, op("extend-environment", names, ARGL, around), form.span)
        outer, self._scope = self._scope, scope
        self._compile_sequence(form.body, destination)
        self._scope = outer

    # Values

    def _expression(self, form: Form) -> Expression:
        match form:
            case Constant(value):
                return Const(value)
            case LateReference(variable) if self._scope.environment and not self._facts.library:
                return LateLookup("lookup-variable-value", (Const(variable.name),), self._scope.environment)
            case Reference(variable) if variable.is_global:
                return op("lookup-variable-value", Const(variable.name), self._current_environment(form.span))
            case Reference(variable):
                binding = self._scopes.bindings[variable]
                if binding.position is None:
                    return Reg(binding.register)
                return op("lexical-address-lookup", self._address(binding), self._current_environment(form.span))
            case Lambda():
                return op(
                    "make-compiled-procedure", self._entry(self._scopes.of[form]), self._current_environment(form.span)
                )
            case Primitive():
                return op(form.operation, *self._inputs(form.operands[::-1])[::-1])
            case Assignment() | Definition():
                self._compile_assignment(form)
                return Const(UNSPECIFIC) if form.span.source.dialect.is_racket else OK
        raise AssertionError("this form's value is not a single expression")

    def _note(self, form: Form) -> Note | None:
        in_frame = isinstance(form, Reference) and not form.variable.is_global and self._in_frame(form.variable)
        return Note("{}", (form.span,)) if in_frame or isinstance(form, Primitive) else None

    def _compile_assignment(self, form: Assignment | Definition) -> None:
        variable = form.variable
        if variable.is_global:
            if isinstance(form.value, Lambda):
                self._global_names[form.value] = variable.name.name
            operation, place = setter_for(form), Const(variable.name)
        elif self._in_frame(variable):
            operation, place = "lexical-address-set!", self._address(self._scopes.bindings[variable])
        else:
            self._store(self._scopes.bindings[variable], form.value)
            return
        value = self._input(form.value, VAL)
        self._out.assign(None, op(operation, place, value, self._current_environment(form.span)), form.span)

    def _store(self, binding: Binding, value: Form) -> None:
        """Evaluate a form into a variable's register. A subroutine or a loop is only a label, so nothing is stored."""
        if binding.register:
            self._compile_into(binding.register, value)

    def _can_be_delayed(self, form: Form, call: Application | None) -> bool:
        if not isinstance(form, Reference) or not form.variable.is_global:
            return False
        return self._facts.is_constant(form.variable, is_operator=call is not None and form is call.operator)

    def _register_of(self, variable: Variable, *, must_survive: bool) -> str | None:
        if variable.is_global or self._in_frame(variable):
            return None
        binding = self._scopes.bindings[variable]
        return None if must_survive and binding.assigned else binding.register

    def _in_frame(self, variable: Variable) -> bool:
        return self._scopes.bindings[variable].position is not None

    def _address(self, binding: Binding) -> Const:
        return Const(make_list([self._scope.frame_depth - binding.scope.frame_depth, binding.position]))

    def _current_environment(self, span: Span) -> str:
        return self._environment(self._scope.environment, span)

    def _environment(self, register: str | None, span: Span) -> str:
        """The register that holds an environment. For None, code is emitted to fetch the global environment."""
        if register is None:
            self._out.assign(GLOBALS, op("get-global-environment"), span)
        return register or GLOBALS

    # Calls

    def _compile_call(self, form: Application, destination: Destination) -> None:
        operator, callee = form.operator, self._known_callee(form)
        if callee and callee.kind is Kind.LOOP:
            self._compile_loop_call(form, callee, destination)
            return
        if callee:
            leave = self._set_up_known_call(form, callee)
        elif isinstance(operator, Reference) and self._facts.may_have_direct_entry(operator.variable):
            leave = self._set_up_unknown_call(form)
        else:
            procedure, *arguments = self._call_inputs(form, with_operator=True)
            self._out.assign(ARGL, op("list", *arguments) if arguments else Const(NIL), form.span)
            self._out.assign(PROC, procedure, form.span)
            leave = self._out.general_call(form.span)
        self._out.call(leave, destination, form.span)

    def _known_callee(self, form: Application) -> Scope | None:
        """The procedure of this top-level form that a call is sure to enter, with the right number of arguments."""
        if not isinstance(form.operator, Reference):
            return None
        variable = form.operator.variable
        if variable.is_global:
            callee = self._enclosing_global(variable)
        else:
            binding = self._scopes.bindings[variable]
            callee = None if binding.assigned else binding.procedure
        return callee if callee and callee.form and takes_exactly(callee.form, len(form.operands)) else None

    def _enclosing_global(self, variable: Variable) -> Scope | None:
        """The global procedure that is being compiled, if this variable always holds it. Its call is then recursive."""
        closures = self._closures()
        if not closures or not closures[-1].form or self._global_names.get(closures[-1].form) != variable.name.name:
            return None
        certain = len(closures) == 1 if self._facts.library else variable.name in self._facts.single_lambdas
        return closures[-1] if certain else None

    def _closures(self) -> list[Scope]:
        """The closures around the current code, innermost first."""
        return [scope for scope in self._scope.enclosing() if scope.kind is Kind.CLOSURE]

    def _parameters(self, procedure: Scope) -> list[str]:
        assert procedure.form
        return [self._scopes.bindings[variable].register for variable in procedure.form.required]

    def _compile_loop_call(self, form: Application, loop: Scope, destination: Destination) -> None:
        """Generate a call of a loop as a jump. The loop's body is generated at the first call, which is its entry."""
        arguments = self._inputs(form.operands[::-1])[::-1]
        self._out.move(dict(zip(self._parameters(loop), arguments, strict=True)), form.span)
        if loop in self._bodies:
            self._out.end(Jump(self._bodies[loop], form.span, Note("a tail call, as a loop")))
            return
        body = self._bodies[loop] = self._out.block(_label_stem(loop))
        self._out.end(Jump(body, form.span))
        self._out.start(body)
        self._compile_body(loop, destination)

    def _set_up_known_call(self, form: Application, callee: Scope) -> Leave:
        """Put the arguments in the parameter registers of a known procedure, and return the exit that jumps to it.

        The operator is evaluated only if its closure's environment is needed, or if it may not be defined yet.
        """
        assert isinstance(form.operator, Reference)
        binding = self._scopes.bindings.get(form.operator.variable)
        elsewhere = callee.kind is Kind.CLOSURE and self._closures()[:1] != [callee]
        needs_closure = bool(binding and elsewhere and (callee.outer_environment or binding.may_be_unassigned))
        inputs = self._call_inputs(form, with_operator=needs_closure)
        if needs_closure:
            self._out.assign(ENV, op("compiled-procedure-env", inputs.pop(0)), form.span)
        self._out.move(dict(zip(self._parameters(callee), inputs, strict=True)), form.span)
        return Leave(form.span, callee=self._body(callee), note=Note("a direct call: {}", (form.span,)))

    def _adapter_routine(self, label: LabelRef, count: int) -> Routine:
        gather = Assign(ARGL, op("list", *argument_registers(count)), note=Note("for a procedure with no direct entry"))
        return Routine(Block("", label.name, False, [gather], self._out.general_call(None)))

    # Procedures

    def _body(self, procedure: Scope) -> Block:
        """The first block of a procedure's body. The first request for it puts the procedure on the worklist."""
        if procedure not in self._bodies:
            self._bodies[procedure] = Block(_label_stem(procedure))
            self._worklist.append(procedure)
        return self._bodies[procedure]

    def _entry(self, closure: Scope) -> LabelRef:
        """The label at which the book's call enters a closure."""
        if closure not in self._entries:
            self._entries[closure] = self._out.make_label("entry")
        self._body(closure)
        return self._entries[closure]

    def _compile_procedure(self, scope: Scope) -> None:
        assert scope.form
        entry = body = self._bodies[scope]
        if scope.kind is Kind.CLOSURE:
            entry = Block("entry", self._entry(scope).name)
            self._out.start(entry)
            self._compile_entry(scope.form, self._entry(scope))
            self._out.end(Jump(body, scope.form.span))
        self._routines.append(Routine(entry, scope.form))
        self._out.start(body)
        self._compile_body(scope, Return())

    def _compile_entry(self, form: Lambda, entry: LabelRef) -> None:
        """Generate a closure's entry. It binds `argl` as the book does, which checks the arity, and loads the
        registers.

        A global procedure of fixed arity also gets its direct entry here.
        """
        out, span, signature = self._out, form.span, replace(form, defined=()).signature()
        parameters = [self._scopes.bindings[variable] for variable in parameters_of(form)]
        direct = form in self._global_names and has_fixed_arity(form)
        registers = argument_registers(len(parameters)) if direct else [each.register for each in parameters]
        used = [position for position, each in enumerate(parameters) if each.uses or each.position is not None]
        out.assign(ENV, PROCEDURE_ENV, span)
        out.assign(VAL if used else None, op("extend-environment", Const(signature), ARGL, ENV), span)
        for position in used:
            out.assign(registers[position], op("lexical-address-lookup", Const(make_list([0, position])), VAL), span)
        if direct:
            block = Block("entry", direct_entry_name(entry.name, len(parameters)))
            out.end(Jump(block, span))
            out.start(block)
            out.assign(ENV, PROCEDURE_ENV, span)
            for position in used:
                out.assign(parameters[position].register, Reg(registers[position]), span)


def _label_stem(procedure: Scope) -> str:
    """The start of the label of a procedure's body, such as `factorial-`. A number completes it."""
    return f"{(procedure.form and procedure.form.name) or 'body'}-"
