"""Contification. A local procedure whose calls all return to the same place needs no calls: it can be a label.

The place to which a call returns is called its continuation. Here that is named by a form: the largest expression that
has the call in tail position, or the lambda whose tail call it is.
"""

from dataclasses import dataclass, field, replace

from runtime.data.source import Span
from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import Loop, LoopCall, Loops, Procedures, procedures_defined_by, sequence
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.places import moved_into
from toolchain.optimiser.whole_program.variables import evaluated_parts
from toolchain.syntax.forms import Application, Begin, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import takes_exactly


@dataclass(eq=False)
class _Group:
    """Procedures that are defined together, and that become labels together or not at all."""

    lambdas: dict[Variable, Lambda]
    home: Form  # the continuation of the sequence that defines them
    is_recursive: bool
    calls: list[tuple[Application, Form]] = field(default_factory=list)  # each with its continuation
    escapes: bool = False
    continuation: Form | None = None  # the one that all the calls from outside have, if there is one
    entry: Span | None = None  # the place of such a call


def make_loops(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with each group of procedures that always returns to one place as a `Loops` form."""
    contifier = _Contifier()
    contifier.visit(form, form)
    if not (names := contifier.decide()):
        return form
    remarks.add(" ".join(escaped(variable.name) for variable in names))
    return contifier.rewrite(form)


class _Contifier:
    def __init__(self) -> None:
        self._groups: dict[Form, _Group] = {}  # by the member of a sequence that defines them, outer ones first
        self._group_of: dict[Variable, _Group] = {}
        self._contified: dict[Form, _Group] = {}  # by each of their lambdas
        self._moved: dict[Form, list[_Group]] = {}  # by the continuation that they are put around, innermost first

    def visit(self, form: Form, continuation: Form) -> None:
        """Record the procedures that a form defines, and how they are used."""
        match form:
            case Reference(variable) if variable in self._group_of:
                self._group_of[variable].escapes = True
            case Application(Reference(variable), operands) if variable in self._group_of:
                group = self._group_of[variable]
                group.calls.append((form, continuation))
                group.escapes |= not takes_exactly(group.lambdas[variable], len(operands))
                for operand in operands:
                    self.visit(operand, operand)
            case If(predicate, consequent, alternative):
                self.visit(predicate, predicate)
                self.visit(consequent, continuation)
                self.visit(alternative, continuation)
            case Lambda(body=(body,)):
                self.visit(body, form)
            case Loops(body):
                for part in body:
                    self.visit(part, continuation)
            case Begin(body) if not isinstance(form, Procedures):
                for member in body[:-1]:
                    self._notice(member, continuation)
                    self.visit(member, member)
                self.visit(body[-1], continuation)
            case _:
                for part in evaluated_parts(form):
                    self.visit(part, part)

    def _notice(self, member: Form, continuation: Form) -> None:
        if lambdas := procedures_defined_by(member):
            group = self._groups[member] = _Group(lambdas, continuation, isinstance(member, Procedures))
            self._group_of |= dict.fromkeys(lambdas, group)

    def decide(self) -> list[Variable]:
        """Choose the groups that become labels, and give their names.

        Callers come first, because a tail call from a procedure that has become a label has that one's continuation. A
        procedure with a single call is left for inlining, which can do more with it.
        """
        for group in reversed(self._groups.values()):
            own = group.lambdas.values()
            entries = [(call, place) for call, place in group.calls if self._resolved(place) not in own]
            continuations = {self._resolved(place) for _, place in entries}
            if group.escapes or len(continuations) != 1 or not (group.is_recursive or len(entries) > 1):
                continue
            call, place = entries[0]
            group.continuation = continuations.pop()
            group.entry = self._contified[place].entry if place in self._contified else call.span
            self._contified |= dict.fromkeys(own, group)
            if group.continuation is not self._resolved(group.home):
                self._moved.setdefault(group.continuation, []).append(group)
        return [variable for group in self._groups.values() if group.continuation for variable in group.lambdas]

    def _resolved(self, continuation: Form) -> Form:
        while continuation in self._contified:
            continuation = self._contified[continuation].continuation or continuation
        return continuation

    def rewrite(self, form: Form) -> Form:
        match form:
            case Lambda(body=(body,)):
                return replace(form, body=(self._around(form, self.rewrite(body)),))
            case Application(Reference(variable) as operator, operands, span) if self._is_label(variable):
                rewritten: Form = LoopCall(operator, tuple([self.rewrite(each) for each in operands]), span)
            case Begin(body) if type(form) is Begin:
                rewritten = self._sequence(body)
            case _:
                rewritten = rewrite_parts(form, self.rewrite)
        return self._around(form, rewritten)

    def _is_label(self, variable: Variable) -> bool:
        return variable in self._group_of and self._group_of[variable].continuation is not None

    def _sequence(self, members: tuple[Form, ...]) -> Form:
        rest: list[Form] = []  # in reverse
        for member in reversed(members):
            group = self._groups.get(member)
            if not (group and group.continuation):
                rest.append(self.rewrite(member))
            elif group not in self._moved.get(group.continuation, ()):
                rest = [self._loops(group, sequence(reversed(rest)))]
        return sequence(reversed(rest))

    def _around(self, continuation: Form, form: Form) -> Form:
        for group in self._moved.get(continuation, ()):
            form = self._loops(group, form)
        return form

    def _loops(self, group: _Group, form: Form) -> Loops:
        assert group.entry
        loops = []
        for variable, procedure in group.lambdas.items():
            body = moved_into(self._around(procedure, self.rewrite(procedure.body[0])), group.entry)
            loops.append(Loop((body,), group.entry, variable, procedure.required))
        return Loops((*loops, form), form.span)
