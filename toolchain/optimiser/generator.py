"""The part of code generation that -O2 and -O3 share: tests, sequences, operands, and calls through a direct entry.

The code has no `save` or `restore` yet. It is written as if calls changed no register, and `saves` later makes it so.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from runtime.machine.instructions import Const, Expression, Goto, Input, LabelRef, Note, Reg
from runtime.operations.optimised_calls import argument_registers
from toolchain.compiler.generators import CONTINUE, NEXT, PROC, RETURN, VAL, Linkage, op
from toolchain.optimiser.emitter import Condition, Destination, Emitter, IntoRegister, Return
from toolchain.optimiser.forms import Guarded, LateReference, Primitive, is_simple
from toolchain.optimiser.graph import Block, Graph, Leave, Routine
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, If, Lambda, Reference, Variable

_SingleExpression = Constant | Reference | Lambda | Primitive | Assignment | Definition
"""The forms whose value is one expression of the machine, once their parts have been evaluated."""


class Generator(ABC):
    """Builds the graph of one top-level form. A subclass says where variables are, and how procedures are called."""

    def __init__(self, emitter: Emitter) -> None:
        self._out = emitter
        self._routines = [Routine(emitter.current)]
        self._adapters: dict[int, LabelRef] = {}  # by number of arguments

    def _compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Graph:
        """Generate the form's own routine, and give the graph to which its procedures' routines are then added."""
        end = Block("after-form")
        onward = (Goto(linkage, span=form.span),) if isinstance(linkage, LabelRef) else ()
        end.exit = Leave(form.span, onward, frozenset([target]))
        self.compile(form, Return() if linkage is RETURN else IntoRegister(target, end))
        return Graph(self._routines, end if linkage is NEXT else Block("nowhere"))

    @abstractmethod
    def _compile_compound(self, form: Form, destination: Destination) -> None:
        """Generate a form that is neither an `if` nor a single expression."""

    @abstractmethod
    def _expression(self, form: Form) -> Expression:
        """The machine expression for a form's value. The code that computes its inputs is emitted first."""

    @abstractmethod
    def _note(self, form: Form) -> Note | None:
        """What `--annotate` shows beside the instruction that gives a single expression's value."""

    @abstractmethod
    def _register_of(self, variable: Variable, *, must_survive: bool) -> str | None:
        """The register that holds a variable, if one does. With `must_survive`, it is None for one that is assigned."""

    @abstractmethod
    def _can_be_delayed(self, form: Form, call: Application | None) -> bool:
        """Whether a form is a global whose look-up gives the same result if it is done after the other operands."""

    @abstractmethod
    def _adapter_routine(self, label: LabelRef, count: int) -> Routine:
        """The code that stands in for a missing direct entry, and calls `proc` with this many arguments.

        Its instructions have no span, so an error in them is reported at the caller's place.
        """

    # Forms

    def compile(self, form: Form, destination: Destination) -> None:
        """Generate a form's code, starting in the current block. Every path through it ends at the destination."""
        with self._out.temporaries():
            match form:
                case Primitive(operation="not" | "false?", operands=[operand]) if isinstance(destination, Condition):
                    self.compile(operand, Condition(destination.no, destination.yes))
                case If():
                    self._compile_if(form, destination)
                case _ if isinstance(form, _SingleExpression):
                    self._out.deliver(self._expression(form), destination, form.span, self._note(form))
                case _:
                    self._compile_compound(form, destination)

    def _compile_into(self, register: str | None, form: Form) -> None:
        """Generate a form's code with its value in a register, and leave a block open for the code that follows."""
        if isinstance(form, _SingleExpression):
            with self._out.temporaries():
                self._out.assign(register, self._expression(form), form.span, self._note(form))
        else:
            after = self._out.block("after-if" if isinstance(form, If) else "after")
            self.compile(form, IntoRegister(register, after))
            self._out.start(after)

    def _compile_if(self, form: If, destination: Destination) -> None:
        out, seldom = self._out, self._out.seldom
        choice = Condition(out.block("true-branch"), out.block("false-branch"))
        self.compile(form.predicate, choice)
        for outcome, block, branch in (True, choice.yes, form.consequent), (False, choice.no, form.alternative):
            if isinstance(form, Guarded) and outcome != form.fast_when:
                block.stem, block.seldom = "redefined", True
            out.seldom = block.seldom
            out.start(block)
            self.compile(branch, destination)
        out.seldom = seldom

    def _compile_sequence(self, forms: Sequence[Form], destination: Destination) -> None:
        for form in forms[:-1]:
            self._compile_into(None, form)
        self.compile(forms[-1], destination)

    # Operands

    def _inputs(self, forms: Sequence[Form], *, call: Application | None = None) -> list[Input]:
        """Evaluate forms in the order given, and return a register or a constant for each.

        A constant global is looked up last, so that its value need not be saved. If the forms are the parts of a
        `call`, those after the last one that may itself call are evaluated in the call's setup, after its saves.
        """
        order = sorted(range(len(forms)), key=lambda index: self._can_be_delayed(forms[index], call))
        simple_from = max([turn + 1 for turn, index in enumerate(order) if not is_simple(forms[index])], default=0)
        inputs: dict[int, Input] = {}
        for turn, index in enumerate(order[:simple_from], 1):
            inputs[index] = self._input(forms[index], VAL if turn == simple_from else None, must_survive=True)
        if call:
            self._out.start_setup()
        for index in order[simple_from:]:
            form = forms[index]
            if type(form) is Reference and simple_from and index < order[simple_from - 1]:
                form = LateReference(form.variable, form.span)  # it has been put off until after a call
            inputs[index] = self._input(form)
        return [inputs[index] for index in range(len(forms))]

    def _input(self, form: Form, register: str | None = None, *, must_survive: bool = False) -> Input:
        """A constant or a register that has a form's value. Any code puts it in `register`, or else in a temporary.

        With `must_survive`, other forms run before the value is used, so a variable that they might assign is copied.
        """
        match form:
            case Constant(value):
                return Const(value)
            case Reference(variable) if own := self._register_of(variable, must_survive=must_survive):
                return Reg(own)
        register = register or self._out.temporary()
        self._compile_into(register, form)
        return Reg(register)

    # Calls

    def _call_inputs(self, form: Application, *, with_operator: bool) -> list[Input]:
        """The inputs of a call, in source order.

        They are evaluated in the book's order: the operator first, and then the operands from right to left.
        """
        operator = [form.operator] if with_operator else []
        inputs = self._inputs([*operator, *form.operands[::-1]], call=form)
        return [*inputs[: len(operator)], *inputs[len(operator) :][::-1]]

    def _set_up_unknown_call(self, form: Application) -> Leave:
        """Put the arguments in `arg1`, `arg2`..., and return the exit that jumps to the procedure's direct entry.

        The entry is looked up at run time in whatever the operator's value is, so redefining a global needs no guard.
        """
        count, span = len(form.operands), form.span
        registers = [PROC, *argument_registers(count)]
        self._out.move(dict(zip(registers, self._call_inputs(form, with_operator=True), strict=True)), span)
        entry = op("direct-entry", PROC, Const(count), self._adapter(count))
        self._out.assign(VAL, entry, span, Note("arguments in registers: {}", (span,)))
        return Leave(span, (Goto(Reg(VAL), span=span),), frozenset([*registers, VAL, CONTINUE]))

    def _adapter(self, count: int) -> LabelRef:
        if count not in self._adapters:
            label = self._adapters[count] = self._out.make_label(f"call-with-{count}-")
            self._routines.append(self._adapter_routine(label, count))
        return self._adapters[count]
