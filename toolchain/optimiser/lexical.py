"""-O1: the book's compiler with exercises 5.38 to 5.44 done.

It has a compile-time environment and lexical addresses, scans out internal definitions, and open-codes primitives.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from runtime.data.values import UNASSIGNED, make_list
from runtime.machine.instructions import (
    Assign,
    Branch,
    Const,
    Label,
    LabelRef,
    Note,
    Op,
    Restore,
    Save,
    Test,
)
from runtime.machine.procedures import Signature
from runtime.operations.optimised_calls import argument_registers
from toolchain.compiler.generators import (
    ENV,
    NEXT,
    RETURN,
    VAL,
    Compiler,
    Linkage,
    end_with,
    op,
)
from toolchain.compiler.sequences import EMPTY, Code, append, code, parallel, preserving
from toolchain.optimiser.forms import Guarded, Primitive, is_simple
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.open_coding import open_code_primitives
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.slow_paths import SlowPath, remove_dead_saves
from toolchain.python_limits import deep_recursion
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import parameters_of

ARGUMENTS = argument_registers(4)


class CompileTimeEnvironment:
    """The frames that code will run in (exercises 5.40 and 5.41), kept as a table of each variable's place."""

    def __init__(self) -> None:
        self._depth = 0
        self._places: dict[Variable, tuple[int, int]] = {}

    @contextmanager
    def extended(self, *frames: Sequence[Variable]) -> Iterator[None]:
        for frame in frames:
            self._depth += 1
            self._places.update({variable: (self._depth, position) for position, variable in enumerate(frame)})
        yield
        self._depth -= len(frames)

    def address(self, variable: Variable) -> Const:
        """A variable's lexical address: its frame number and its displacement in that frame."""
        depth, position = self._places[variable]
        return Const(make_list([self._depth - depth, position]))


class LexicalCompiler(Compiler):
    """The -O1 compiler. It overrides only the code generators that the exercises change."""

    all_registers = (*Compiler.all_registers, *ARGUMENTS)

    def __init__(self, facts: GlobalFacts) -> None:
        super().__init__()
        self.facts = facts
        self._environment = CompileTimeEnvironment()
        self._slow_paths: list[SlowPath] = []

    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        self.facts.record_changes(form)
        self._environment, self._slow_paths = CompileTimeEnvironment(), []
        remarks = Remarks("open-code primitives", [])
        with deep_recursion():
            form = open_code_primitives(form, self.facts, remarks, max_operands=len(ARGUMENTS), allow_lets=False)
            sequence = self.compile(form, target, linkage)
        if self._slow_paths:
            remove_dead_saves(sequence, self._slow_paths, frozenset([*self.all_registers, target]))
        return replace(sequence, remarks=tuple(remarks.notes))

    # Lexical addressing: exercises 5.39 and 5.42

    def compile_variable(self, form: Reference, target: str, linkage: Linkage) -> Code:
        if form.variable.is_global:
            return super().compile_variable(form, target, linkage)
        lookup = op("lexical-address-lookup", self._environment.address(form.variable), ENV)
        return end_with(linkage, form.span, code(form.span, Assign(target, lookup, note=Note("{}", (form.span,)))))

    def store_operation(self, form: Assignment | Definition) -> Op:
        if form.variable.is_global:
            return super().store_operation(form)
        return op("lexical-address-set!", self._environment.address(form.variable), VAL, ENV)

    # Scanning out definitions: exercise 5.43

    def compile_lambda_body(self, form: Lambda, entry: LabelRef) -> Code:
        """A procedure's code. Its internal definitions get a frame, as from the exercise's `let`, but with no call."""
        frames = [parameters_of(form)]
        bind = self.bind_arguments(replace(form, defined=()), entry)
        if form.defined:
            frames.append(form.defined)
            names = Const(Signature([variable.name for variable in form.defined]))
            extend = op("extend-environment", names, Const(make_list([UNASSIGNED] * len(form.defined))), ENV)
            bind = append(bind, code(form.span, Assign(ENV, extend, note=Note("the body's definitions, scanned out"))))
        with self._environment.extended(*frames):
            return append(bind, self.compile_sequence(form.body, VAL, RETURN))

    # Open-coded primitives: exercises 5.38 and 5.44

    def compile_application(self, form: Application, target: str, linkage: Linkage) -> Code:
        if not isinstance(form, Primitive) or _is_cheaper_as_a_call(form):
            return super().compile_application(form, target, linkage)
        apply = code(form.span, Assign(target, op(form.operation, *ARGUMENTS[: len(form.operands)])))
        return end_with(linkage, form.span, append(self.spread_arguments(form), apply))

    def spread_arguments(self, form: Primitive) -> Code:
        """The code that evaluates each operand into its argument register, from right to left as for any other call.

        No register is saved more than once.
        """
        rest = EMPTY
        for register, operand in zip(ARGUMENTS, form.operands, strict=False):
            value = self.compile(operand, register, NEXT)
            # The note on a save should name the whole operand, and not some part of it.
            value = replace(value, modifies=dict.fromkeys(value.modifies, operand.span))
            rest = preserving([ENV], value, preserving([register], rest, code(form.span, needs=[register])))
        return rest

    def compile_if(self, form: If, target: str, linkage: Linkage) -> Code:
        """The code of a conditional. A guard falls through to its fast path, and branches to the ordinary calls."""
        if not isinstance(form, Guarded):
            return super().compile_if(form, target, linkage)
        assert isinstance(form.predicate, Primitive)
        span, after, redefined = form.span, self.make_label("after-guard"), self.make_label("redefined")
        names = [Const(name.value) for name in form.predicate.operands if isinstance(name, Constant)]
        guard = code(span, Test(op(form.predicate.operation, *names)), Branch(redefined))
        fast = self.compile(form.alternative, target, after if linkage is NEXT else linkage)
        slow = self._compile_slow_path(form.consequent, target, linkage, fast)
        return append(
            guard, parallel(fast, append(code(span, Label(redefined.name)), slow)), code(span, Label(after.name))
        )

    def _compile_slow_path(self, form: Form, target: str, linkage: Linkage, fast_path: Code) -> Code:
        """The code for when a guard fails.

        It saves and restores the registers that only it modifies, so that it adds no saves to the fast path.
        """
        if linkage is RETURN:
            return self.compile(form, target, linkage)
        body = self.compile(form, target, NEXT)
        saved = [register for register in body.modifies if register not in fast_path.modifies]
        saves = code(form.span, *[Save(register) for register in saved])
        restores = code(form.span, *[Restore(register) for register in reversed(saved)])
        self._slow_paths.append(SlowPath(saves, restores))
        return end_with(linkage, form.span, Code(body.needs, fast_path.modifies, (saves, body, restores)))


def _is_cheaper_as_a_call(form: Primitive) -> bool:
    """Whether open-coding a call would save more registers than the book's call does.

    In (list (f) a b c), three registers would be saved around (f), where the book saves only `proc` and `argl`.
    """
    match form.operands:
        case [first, second, third, _]:
            return not is_simple(first) and is_simple(second) and is_simple(third)
    return False
