"""The compiler of section 5.5: one code generator for each core form.

Each takes a target, the register for the value, and a linkage, which says where to go next. Labels are made, and parts
are compiled, in the order in which MIT Scheme runs the book's compiler, so that label numbers match figure 5.17.
"""

from collections.abc import Mapping, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from runtime.data.source import Span
from runtime.data.values import NIL, symbol
from runtime.machine.instructions import Assign, Branch, Const, Goto, Input, Label, LabelRef, Op, Perform, Reg, Test
from runtime.machine.operations import Operation
from toolchain.compiler.sequences import EMPTY, Code, append, code, parallel, preserving, tack_on
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Application, Assignment, Begin, Constant, Definition, Form, If, Lambda, Reference

ENV, PROC, VAL, ARGL, CONTINUE = "env", "proc", "val", "argl", "continue"
OK = Const(symbol("ok"))


class _LinkageKeyword(Enum):
    NEXT = "next"
    RETURN = "return"


NEXT, RETURN = _LinkageKeyword.NEXT, _LinkageKeyword.RETURN
Linkage: TypeAlias = _LinkageKeyword | LabelRef


class Procedure(NamedTuple):
    """A lambda that has been compiled. `body` is its code from the entry label on."""

    form: Lambda
    entry: str
    body: Code


def op(name: str, *inputs: Input | str) -> Op:
    """The expression that applies an operation to some inputs. An input that is a string names a register."""
    return Op(name, tuple([_register(each) if isinstance(each, str) else each for each in inputs]))


_register = lru_cache(Reg)  # shared, because a large program mentions the same few registers a million times

# The operations and instructions that every call, test and procedure uses.
IS_FALSE = op("false?", VAL)
IS_PRIMITIVE = op("primitive-procedure?", PROC)
APPLY_PRIMITIVE = op("apply-primitive-procedure", PROC, ARGL)
PROCEDURE_ENTRY = op("compiled-procedure-entry", PROC)
PROCEDURE_ENV = op("compiled-procedure-env", PROC)
LAST_ARGUMENT, NEXT_ARGUMENT = op("list", VAL), op("cons", VAL, ARGL)
START_ARGUMENTS, ADD_ARGUMENT = Assign(ARGL, LAST_ARGUMENT), Assign(ARGL, NEXT_ARGUMENT)
ENTER_PROCEDURE = (Assign(VAL, PROCEDURE_ENTRY), Goto(Reg(VAL)))
GOTO_CONTINUE = Goto(Reg(CONTINUE))


def end_with(linkage: Linkage, span: Span, sequence: Code) -> Code:
    """The book's `end-with-linkage`: a sequence, followed by the jump that its linkage asks for."""
    if linkage is NEXT:
        return sequence
    jump = Goto(linkage) if isinstance(linkage, LabelRef) else GOTO_CONTINUE
    return preserving([CONTINUE], sequence, code(span, jump))


def setter_for(form: Assignment | Definition) -> str:
    """The name of the operation that defines or assigns a variable by its name."""
    return "define-variable!" if isinstance(form, Definition) else "set-variable-value!"


class Compiler:
    """The book's compiler. It numbers its labels from 1, and keeps a list of the procedures that it has compiled."""

    all_registers: tuple[str, ...] = (ENV, PROC, VAL, ARGL, CONTINUE)
    is_built_in = True  # its code keeps the book's conventions, which a user's compiler need not
    native_forms: frozenset[str] = frozenset()  # the derived forms that it takes without their being rewritten

    def __init__(self) -> None:
        self.own_operations: Mapping[str, Operation] = {}  # those that its code may use besides the built-in ones
        self._labels_made = 0
        self.procedures: list[Procedure] = []

    def make_label(self, name: str) -> LabelRef:
        self._labels_made += 1
        return LabelRef(f"{name}{self._labels_made}")

    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        """The code of a top-level form. It expects the global environment in `env`."""
        with deep_recursion():
            return self.compile(form, target, linkage)

    def compile_together(self, forms: Sequence[tuple[Form, Linkage]], target: str) -> list[Code]:
        """The code of each of some top-level forms, which must all be assembled as one segment."""
        return [self.compile_top_level(form, target, linkage) for form, linkage in forms]

    def compile(self, form: Form, target: str, linkage: Linkage) -> Code:
        """The code that puts a form's value in `target`, and then goes where `linkage` says."""
        match form:
            case Constant():
                sequence = self.compile_constant(form, target, linkage)
            case Reference():
                sequence = self.compile_variable(form, target, linkage)
            case Assignment() | Definition():
                sequence = self.compile_assignment(form, target, linkage)
            case If():
                sequence = self.compile_if(form, target, linkage)
            case Lambda():
                sequence = self.compile_lambda(form, target, linkage)
            case Begin():
                sequence = self.compile_sequence(form.body, target, linkage)
            case Application():
                sequence = self.compile_application(form, target, linkage)
            case _:
                raise AssertionError("derived forms are for evaluators alone")
        return Code(sequence.needs, sequence.modifies, sequence.parts, form)

    def compile_constant(self, form: Constant, target: str, linkage: Linkage) -> Code:
        return end_with(linkage, form.span, code(form.span, Assign(target, Const(form.value))))

    def compile_variable(self, form: Reference, target: str, linkage: Linkage) -> Code:
        lookup = code(form.span, Assign(target, op("lookup-variable-value", Const(form.variable.name), ENV)))
        return end_with(linkage, form.span, lookup)

    def compile_assignment(self, form: Assignment | Definition, target: str, linkage: Linkage) -> Code:
        value = self.compile(form.value, VAL, NEXT)
        store = code(form.span, Perform(self.store_operation(form)), Assign(target, OK))
        return end_with(linkage, form.span, preserving([ENV], value, store))

    def store_operation(self, form: Assignment | Definition) -> Op:
        return op(setter_for(form), Const(form.variable.name), VAL, ENV)

    def compile_if(self, form: If, target: str, linkage: Linkage) -> Code:
        after_if = self.make_label("after-if")
        false_branch = self.make_label("false-branch")
        true_branch = self.make_label("true-branch")
        alternative = self.compile(form.alternative, target, linkage)
        consequent = self.compile(form.consequent, target, after_if if linkage is NEXT else linkage)
        predicate = self.compile(form.predicate, VAL, NEXT)
        choice = append(
            code(form.span, Test(IS_FALSE), Branch(false_branch)),
            parallel(
                append(code(form.span, Label(true_branch.name)), consequent),
                append(code(form.span, Label(false_branch.name)), alternative),
            ),
            code(form.span, Label(after_if.name)),
        )
        return preserving([ENV, CONTINUE], predicate, choice)

    def compile_sequence(self, forms: tuple[Form, ...], target: str, linkage: Linkage) -> Code:
        rest = self.compile(forms[-1], target, linkage)
        for form in reversed(forms[:-1]):
            rest = preserving([ENV, CONTINUE], self.compile(form, target, NEXT), rest)
        return rest

    def compile_lambda(self, form: Lambda, target: str, linkage: Linkage) -> Code:
        after_lambda = self.make_label("after-lambda")
        entry = self.make_label("entry")
        body = self.compile_lambda_body(form, entry)
        self.procedures.append(Procedure(form, entry.name, body))
        make = code(form.span, Assign(target, op("make-compiled-procedure", entry, ENV)))
        return append(
            tack_on(end_with(after_lambda if linkage is NEXT else linkage, form.span, make), body),
            code(form.span, Label(after_lambda.name)),
        )

    def compile_lambda_body(self, form: Lambda, entry: LabelRef) -> Code:
        return append(self.bind_arguments(form, entry), self.compile_sequence(form.body, VAL, RETURN))

    def bind_arguments(self, form: Lambda, entry: LabelRef) -> Code:
        """A procedure's entry point, which extends its environment with the arguments in `argl`."""
        return code(
            form.span,
            Label(entry.name, procedure=form.name),
            Assign(ENV, PROCEDURE_ENV),
            Assign(ENV, op("extend-environment", Const(form.signature()), ARGL, ENV)),
        )

    def compile_application(self, form: Application, target: str, linkage: Linkage) -> Code:
        operands = [self.compile(operand, VAL, NEXT) for operand in form.operands]
        operator = self.compile(form.operator, PROC, NEXT)
        call = self.compile_procedure_call(form.span, target, linkage)
        return preserving(
            [ENV, CONTINUE],
            operator,
            preserving([PROC, CONTINUE], self.construct_arglist(form.span, operands), call),
        )

    def construct_arglist(self, span: Span, operands: list[Code]) -> Code:
        """The code that builds the argument list in `argl`. It starts from the end, so operands run right to left."""
        if not operands:
            return code(span, Assign(ARGL, Const(NIL)))
        later = EMPTY
        for operand in operands[:-1]:
            add = preserving([ARGL], operand, code(span, ADD_ARGUMENT))
            later = preserving([ENV], add, later)
        return preserving([ENV], append(operands[-1], code(span, START_ARGUMENTS)), later)

    def compile_procedure_call(self, span: Span, target: str, linkage: Linkage) -> Code:
        """The code that applies the procedure in `proc`, primitive or compiled, to the arguments in `argl`."""
        after_call = self.make_label("after-call")
        compiled_branch = self.make_label("compiled-branch")
        primitive_branch = self.make_label("primitive-branch")
        compiled = self.compile_proc_appl(span, target, after_call if linkage is NEXT else linkage)
        primitive = end_with(linkage, span, code(span, Assign(target, APPLY_PRIMITIVE)))
        return append(
            code(span, Test(IS_PRIMITIVE), Branch(primitive_branch)),
            parallel(
                append(code(span, Label(compiled_branch.name)), compiled),
                append(code(span, Label(primitive_branch.name)), primitive),
            ),
            code(span, Label(after_call.name)),
        )

    def compile_proc_appl(self, span: Span, target: str, linkage: Linkage) -> Code:
        """The jump to a compiled procedure. With linkage `return` it inherits our `continue`: that is a tail call."""
        if not isinstance(linkage, LabelRef):
            assert target == VAL, "a procedure returns its value in val"
            return code(span, *ENTER_PROCEDURE, needs=[CONTINUE], modifies=self.all_registers)
        if target == VAL:
            return code(span, Assign(CONTINUE, linkage), *ENTER_PROCEDURE, modifies=self.all_registers)
        proc_return = self.make_label("proc-return")
        return code(
            span,
            Assign(CONTINUE, proc_return),
            *ENTER_PROCEDURE,
            Label(proc_return.name),
            Assign(target, Reg(VAL)),
            Goto(linkage),
            modifies=self.all_registers,
        )
