"""Which form of the program each statement was made for.

A compiler in Scheme takes lists and gives lists, and knows nothing of places in the source. So its calls of `compile`
are recorded. When a call returns, those of its statements that no inner call has made are its own.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from runtime.data.errors import LimitError
from runtime.data.source import Span
from runtime.data.values import NIL, UNASSIGNED, Pair, Symbol, Value, elements, is_list, make_list
from runtime.machine.assembler import Mistake
from runtime.machine.instructions import Assign, Const, Label, LabelRef, Op, Statement
from runtime.machine.notation import book_notation, parts_of
from runtime.text.printer import brief
from toolchain.compiler.generators import Procedure
from toolchain.compiler.sequences import Code, RegisterUse, append, code
from toolchain.linker.user_compilers.expressions import UNASSIGNED_STAND_IN, Expression
from toolchain.syntax.forms import Form, Lambda

_DEEPEST_REWRITING = 5000  # calls of `compile` within each other, beyond what the size of the form accounts for


class _Call:
    """One call of `compile`. It has no `form` if the compiler has made the expression up, by rewriting another."""

    def __init__(self, datum: Value, form: Form | None, caller: _Call | None, enclosing: Form) -> None:
        self.datum = datum
        self.form = form
        self.caller = caller
        self.enclosing = enclosing  # the innermost form of the program that was being compiled at the time
        self.depth: int = caller.depth + 1 if caller else 0
        self.needs: Value = NIL
        self.modifies: Value = NIL
        self.parts: list[Code | Statement] = []

    @property
    def nearest_form(self) -> Form:
        return self.form or self.enclosing


class _Claimed(Pair):
    """An instruction, copied for the call that made it. The original may be a constant that many calls share."""

    __slots__ = ("call",)

    def __init__(self, instruction: Pair, call: _Call) -> None:
        super().__init__(instruction.car, instruction.cdr)
        self.call = call


class Origins:
    """The record of compiling one top-level form. `enter` and `leave` are called round each call of `compile`."""

    def __init__(self, expression: Expression) -> None:
        self._expression = expression
        self._top = self._current = _Call(expression.datum, None, None, expression.form)
        self._labels: dict[Symbol, _Call] = {}
        self.procedures: list[Procedure] = []
        self.odd_result: str | None = None  # describes the first result that did not look like an instruction sequence

    @property
    def span(self) -> Span:
        """The place of the form that is being compiled now."""
        return self._current.nearest_form.span

    def describe_current(self) -> str:
        """The expression that is being compiled now, and where it comes from."""
        place = f"{self.span.excerpt()} at {self.span}"
        return place if self._current.form or self._current is self._top else f"{brief(self._current.datum)} in {place}"

    def enter(self, datum: Value) -> None:
        # Each call keeps a record here, so do not wait for the machine's limit on the stack.
        if self._current.depth > _DEEPEST_REWRITING + 10 * self._expression.size:
            raise LimitError("compile calls itself without end")
        self._current = _Call(datum, self._expression.form_of(datum), self._current, self._current.nearest_form)

    def leave(self, sequence: Value) -> Value:
        """The sequence that a call returns, with its new statements claimed.

        If the compiler does not represent sequences as the book does, nothing is claimed.
        """
        call = self._current
        match parts_of(sequence):
            case [needs, modifies, statements, *more] if all(map(is_list, (needs, modifies, statements))):
                call.needs, call.modifies = needs, modifies
                claimed = [each if type(each) is _Claimed else self._claim(each, call) for each in elements(statements)]
                sequence = make_list([needs, modifies, make_list(claimed), *more])
            case _ if self.odd_result is None:
                self.odd_result = f"for {self.describe_current()}, compile gave {brief(sequence)}"
        self._current = call.caller or call
        return sequence

    def _claim(self, statement: Value, call: _Call) -> Value:
        if isinstance(statement, Symbol):
            self._labels.setdefault(statement, call)
        return _Claimed(statement, call) if isinstance(statement, Pair) else statement

    def code_of(self, needs: Value, modifies: Value, statements: Iterable[Value]) -> Code:
        """The compiler's result as nested sequences, one for each call, as the Python compiler would give it."""
        self._top.needs, self._top.modifies = needs, modifies
        path = {self._top: None}  # the calls whose statements we are among, outermost first
        for datum in statements:
            call = self._maker_of(datum)
            entered = []
            outer = call
            while outer.caller and outer not in path:
                entered.append(outer)
                outer = outer.caller
            self._finish_calls_inside(outer, path)
            for each in reversed(entered):
                each.form = each.form or self._expression.take_atom(each.datum, each.enclosing)
                path[each] = None
            call.parts.append(_parsed(datum, call))
        self._finish_calls_inside(self._top, path)
        return self._finished(self._top)

    def _maker_of(self, statement: Value) -> _Call:
        if isinstance(statement, _Claimed):
            return statement.call
        return self._labels.get(statement, self._top) if isinstance(statement, Symbol) else self._top

    def _finish_calls_inside(self, outer: _Call, path: dict[_Call, None]) -> None:
        while next(reversed(path)) is not outer:
            call, _ = path.popitem()
            next(reversed(path)).parts.append(self._finished(call))

    def _finished(self, call: _Call) -> Code:
        parts, call.parts = call.parts, []
        span = call.nearest_form.span
        if isinstance(call.form, Lambda):
            self._name_procedure(call.form, parts)
        return Code(_registers(call.needs, span), _registers(call.modifies, span), tuple(parts), call.form)

    def _name_procedure(self, form: Lambda, parts: list[Code | Statement]) -> None:
        """Find the entry label among the parts of a lambda's code, and give it the procedure's name."""
        entry = None
        for position, part in enumerate(parts):
            match part:
                case Assign(_, Op("make-compiled-procedure", (LabelRef(name), *_))):
                    entry = name
                case Label(name) if name == entry:
                    parts[position] = replace(part, procedure=form.name)
                    body = [each if isinstance(each, Code) else code(form.span, each) for each in parts[position:]]
                    self.procedures.append(Procedure(form, name, append(*body)))


def _parsed(datum: Value, call: _Call) -> Statement:
    """A statement, at the place of the form that it was made for."""
    form = call.nearest_form
    try:
        (statement,) = book_notation(datum, form.span)
    except Mistake as mistake:
        mistake.span = form.span
        raise
    match statement, form:
        # A signature also has the procedure's name and the body's definitions, which a list of parameters lacks.
        case Assign(target, Op("extend-environment" as name, (Const(parameters), *others))), Lambda():
            if call.form and parameters is call.datum.cdr.car:
                return Assign(target, Op(name, (Const(form.signature()), *others)), span=form.span)
        case Assign(target, Const(value)), _ if value is UNASSIGNED_STAND_IN:
            return Assign(target, Const(UNASSIGNED), span=form.span)
    return statement


def _registers(names: Value, span: Span) -> RegisterUse:
    return {name.name: span for name in elements(names) if isinstance(name, Symbol)}
