"""Choosing the C for an operation: inline code for a common one, and otherwise a call of the run-time system."""

from collections.abc import Callable, Sequence

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol
from runtime.machine.addresses import Address
from runtime.machine.instructions import Const, Input, LabelRef, Op, Reg
from runtime.machine.operations import Operation
from runtime.table import PRIMITIVES, is_built_in
from toolchain.native.inlining.arithmetic import arithmetic
from toolchain.native.inlining.calls import RuntimeCalls
from toolchain.native.inlining.closures import closure_operation
from toolchain.native.inlining.code import Code, Operand, after_pairs, all_of, test
from toolchain.native.inlining.known_checks import without_known_checks
from toolchain.native.inlining.rules import OFTEN_IN_FULL, by_rule
from toolchain.native.inlining.variables import VariableInliner
from toolchain.native.numbering import Numbering
from toolchain.native.planning.flonums import where_flonums_are_expected
from toolchain.native.planning.knowledge import ArgumentList
from toolchain.native.planning.plan import Plan

_MOST_IN_FULL = 3  # the inputs that a `Request` has room for
_MOST_PRIMITIVES = 10  # that a call of an unknown one tests for
_LONGEST_ARGUMENT_LIST = 4  # that is taken apart inline, for a primitive that is known


class Inliner:
    def __init__(self, plan: Plan, names: Numbering) -> None:
        self._image, self._knowledge, self._names = plan.image, plan.knowledge, names
        self.expecting_flonums = where_flonums_are_expected(plan)
        self._calls = RuntimeCalls(names)
        variables = VariableInliner(plan, names)
        self._special: dict[str, Callable[..., Code | None]] = {
            "lookup-variable-value": variables.lookup,
            "set-variable-value!": variables.assignment,
            "define-variable!": variables.definition,
            "lexical-address-lookup": variables.lexical_lookup,
            "lexical-address-set!": variables.lexical_assignment,
            "extend-environment": variables.extension,
            "global-constant": variables.global_constant,
            "library-constant": variables.library_constant,
            "get-global-environment": lambda address: Code(names.value(self._image.program_globals.frame)),
            "make-compiled-procedure": self._closure,
            "compiled-procedure-env": self._closure_environment,
            "compiled-procedure-entry": self._entry,
            "apply-primitive-procedure": self._application,
            "call-primitive": self._call_of_primitive,
            "primitive-procedure?": self._primitive_test,
            "direct-entry": self._direct_entry,
            "redefined?": self._redefined,
            "primitive-named?": self._primitive_named,
        }

    def declarations(self) -> list[str]:
        """What the code so far refers to."""
        return [self._calls.declarations()]

    def code(self, address: Address, op: Op) -> Code:
        operation = address.segment.operations[op.name]
        special = self._special.get(operation.name) if is_built_in(operation) else None
        code = special(address, *op.inputs) if special else None
        if code:
            return code
        operands = [self._operand(address, each) for each in op.inputs]
        code = self._applied(address, operation, operands)
        return without_known_checks(code, op, operands) if op.known_types else code

    def _operand(self, address: Address, each: Input) -> Operand:
        return Operand(self._names.input(address, each), each.value if isinstance(each, Const) else None)

    def _applied(self, address: Address, operation: Operation, operands: Sequence[Operand]) -> Code:
        name = operation.name if is_built_in(operation) else ""
        code = (
            arithmetic(name, operands, expects_flonums=address in self.expecting_flonums)
            or by_rule(name, operands)
            or closure_operation(self._image, name, operands)
        )
        if code is None:
            return self._calls.call(operation, operands)
        if code.cases and (name in OFTEN_IN_FULL or len(operands) > _MOST_IN_FULL):
            return code._replace(call=self._calls.call(operation, operands, may_guard=False).call)
        return code

    def _closure(self, address: Address, entry: Input, environment: Input) -> Code:
        label = self._names.input(address, entry)
        guard = "" if isinstance(entry, LabelRef) else f"is_label({label})"
        return Code(f"NEW_CLOSURE({label}, {self._names.input(address, environment)})", guard)

    def _closure_environment(self, address: Address, procedure: Input) -> Code:
        closure = self._names.input(address, procedure)
        return Code(f"CLOSURE_ENVIRONMENT({closure})", "" if self._image.is_trusted else f"IS_CLOSURE({closure})")

    def _entry(self, address: Address, procedure: Input) -> Code:
        operator = self._names.input(address, procedure)
        if self._image.compound_entry is None:
            return Code(f"CLOSURE_ENTRY({operator})", f"IS_CLOSURE({operator})")
        entry = f"IS_CLOSURE({operator}) ? CLOSURE_ENTRY({operator}) : {self._names.value(self._image.compound_entry)}"
        return Code(f"({entry})", f"IS_CLOSURE({operator}) || HAS_TYPE({operator}, TYPE_COMPOUND_PROCEDURE)")

    def _primitive_test(self, address: Address, procedure: Input) -> Code | None:
        is_known = isinstance(procedure, Reg) and isinstance(self._knowledge.about(procedure.name, address), Operation)
        return Code("TRUE") if is_known else None

    def _application(self, address: Address, procedure: Input, arguments: Input) -> Code | None:
        if not (isinstance(procedure, Reg) and isinstance(arguments, Reg)):
            return None
        primitive, given = (self._knowledge.about(each.name, address) for each in (procedure, arguments))
        count, values = given.length if isinstance(given, ArgumentList) else -1, self._names.input(address, arguments)
        if not (isinstance(primitive, Operation) and primitive.takes(count) and count <= _LONGEST_ARGUMENT_LIST):
            return None
        return self._applied(
            address, primitive, [Operand(f"CAR({after_pairs(values, each)})") for each in range(count)]
        )

    def _call_of_primitive(self, address: Address, procedure: Input, *inputs: Input) -> Code:
        """There is a case for each primitive that the program passes around, as it does `+` in `(fold + 0 items)`."""
        operator, *operands = (self._operand(address, each) for each in (procedure, *inputs))
        cases = []
        for primitive in self._image.primitives_looked_up:
            name = primitive.name
            code = arithmetic(name, operands, expects_flonums=False) or by_rule(name, operands)
            if code and not code.action and primitive.takes(len(operands)):
                condition, value = code.cases[0] if code.cases else ("", code.value)
                cases.append((all_of(f"{operator} == {self._names.value(primitive)}", code.guard, condition), value))
        code = self._calls.call(address.segment.operations["call-primitive"], [operator, *operands])
        return code._replace(cases=cases[:_MOST_PRIMITIVES])

    def _redefined(self, address: Address, *names: Input) -> Code | None:
        changes = []
        for name in names:
            if not (isinstance(name, Const) and (primitive := _primitive_called(name))):
                return None
            variable = self._image.program_globals, name.value
            if variable not in self._image.variables:
                return None
            if self._image.fixed_value(variable) is not primitive:
                changes.append(f"{self._names.variable(variable)} != {self._names.value(primitive)}")
        return test(" || ".join(changes)) if changes else Code("FALSE")

    def _direct_entry(self, address: Address, *inputs: Input) -> Code | None:
        code = self._calls.call(
            address.segment.operations["direct-entry"], [self._operand(address, each) for each in inputs]
        )
        return Code(code.call, code.guard)  # it can neither fail nor allocate

    def _primitive_named(self, address: Address, value: Input, name: Input) -> Code | None:
        primitive = _primitive_called(name)
        return test(f"{self._names.input(address, value)} == {self._names.value(primitive)}") if primitive else None


def _primitive_called(name: Input) -> Operation | None:
    match name:
        case Const(Symbol(name=text)):
            return PRIMITIVES.get(text.removeprefix(LIBRARY_PREFIX))
    return None
