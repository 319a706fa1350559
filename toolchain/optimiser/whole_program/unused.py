"""Removing the bindings that nothing uses, and the expressions that have neither a use nor an effect."""

from collections import Counter
from dataclasses import replace

from toolchain.optimiser.forms import Primitive, rewrite_parts
from toolchain.optimiser.liveness import REMOVABLE_OPERATIONS
from toolchain.optimiser.whole_program.forms import ConstantGlobal, Loop, Loops, Procedures, members_of, sequence
from toolchain.optimiser.whole_program.variables import FreeVariables, in_groups
from toolchain.syntax.forms import Assignment, Begin, Constant, Definition, Form, If, Lambda, Reference, Variable


def without_unused(form: Form) -> Form:
    """Take a form, and give it without its unused bindings. Inlining does this to each copy that it makes."""
    return _Pruner().prune(form)


class _Pruner:
    """Goes through each sequence from its end, so that all the uses of a variable are counted before its definition."""

    def __init__(self) -> None:
        self._uses: Counter[Variable] = Counter()
        self._free = FreeVariables()

    def prune(self, form: Form) -> Form:
        match form:
            case Reference(variable):
                self._uses[variable] += 1
                return form
            case Assignment(variable):
                self._uses[variable] += 1
            case Loops(body):
                entry = self.prune(body[-1])
                loops = self._reached({loop.variable: loop for loop in form.loops})
                return replace(form, body=(*loops, entry)) if loops else entry
            case Begin(body) if not isinstance(form, Loop):
                return self._sequence(body)
        return rewrite_parts(form, self.prune)

    def _sequence(self, members: tuple[Form, ...]) -> Form:
        kept = [self.prune(members[-1])]  # in reverse
        pending = list(members[:-1])
        while pending:
            match member := pending.pop():
                case Procedures(body):
                    reached = self._reached({each.variable: each for each in body})
                    procedures = {each.variable: each for each in reached if isinstance(each, Definition)}
                    kept += reversed(in_groups(procedures, procedures, self._free))
                case Definition(variable, value) if not variable.is_global and not self._uses[variable]:
                    pending += members_of(value)
                case Definition(variable, value) if self._uses[variable] == 1 and _first_tests(kept[-1], variable):
                    kept[-1] = _testing(kept[-1], self.prune(value))
                case Primitive(operands=operands) if member.operation in REMOVABLE_OPERATIONS:
                    pending += [each for operand in reversed(operands) for each in members_of(operand)]
                case Constant() | Lambda() | ConstantGlobal() | Reference(Variable(is_global=False)):
                    pass
                case _:
                    kept.append(self.prune(member))
        return sequence(reversed(kept))

    def _reached(self, procedures: dict[Variable, Form]) -> list[Form]:
        """Those of some recursive procedures that are used from outside, or by others that are. Each is pruned."""
        pruned: dict[Variable, Form] = {}
        while used := [each for each in procedures if self._uses[each] and each not in pruned]:
            pruned |= {each: self.prune(procedures[each]) for each in used}
        return [pruned[each] for each in procedures if each in pruned]


def _first_tests(form: Form, variable: Variable) -> bool:
    """Whether the first thing that a form does is to test a local variable. It could then test its value instead."""
    match form:
        case If(Reference(tested)):
            return tested is variable and not variable.is_global
        case If(predicate):
            return _first_tests(predicate, variable)
    return False


def _testing(form: Form, value: Form) -> Form:
    """The form with `value` in place of the variable that it tests first."""
    return replace(form, predicate=_testing(form.predicate, value)) if isinstance(form, If) else value
