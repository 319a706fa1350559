"""Choosing the C for an operation: inline code for a common one, and otherwise a call of the run-time system."""

from collections.abc import Callable, Sequence
from functools import cache

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol
from runtime.machine.addresses import Address, Segment
from runtime.machine.instructions import Const, Input, LabelRef, Op, Reg, expression_of, inputs_of
from runtime.machine.operations import Operation
from runtime.table import PRIMITIVES, is_built_in
from toolchain.native.blocks import Plan
from toolchain.native.constants import is_small_index
from toolchain.native.inline_rules import MOST_WORDS, RULES, Code, after_pairs, new_list, test
from toolchain.native.knowledge import ArgumentList
from toolchain.native.numbering import Numbering
from toolchain.native.variables import VariableInliner

_MOST_OPERANDS = 3  # that `operate` takes one by one


class Inliner:
    def __init__(self, plan: Plan, names: Numbering) -> None:
        self._image, self._knowledge, self._names = plan.image, plan.knowledge, names
        self._has_flonums = cache(_has_flonums)
        variables = VariableInliner(plan, names)
        self._special: dict[str, Callable[..., Code | None]] = {
            "lookup-variable-value": variables.lookup,
            "set-variable-value!": variables.assignment,
            "define-variable!": variables.definition,
            "lexical-address-lookup": variables.lexical_lookup,
            "lexical-address-set!": variables.lexical_assignment,
            "extend-environment": variables.extension,
            "get-global-environment": lambda address: Code(names.value(self._image.program_globals.frame)),
            "make-compiled-procedure": self._closure,
            "compiled-procedure-env": self._closure_environment,
            "compiled-procedure-entry": self._entry,
            "apply-primitive-procedure": self._application,
            "primitive-procedure?": self._primitive_test,
            "direct-entry": self._direct_entry,
            "redefined?": self._redefined,
            "primitive-named?": self._primitive_named,
        }

    def code(self, address: Address, op: Op) -> Code:
        operation = address.segment.operations[op.name]
        special = self._special.get(operation.name) if is_built_in(operation) else None
        code = special(address, *op.inputs) if special else None
        return code or self._applied(address, operation, [self._names.input(address, each) for each in op.inputs])

    def _applied(self, address: Address, operation: Operation, arguments: Sequence[str]) -> Code:
        name = operation.name if is_built_in(operation) else ""
        if name == "list" and 2 * len(arguments) <= MOST_WORDS:
            return new_list(arguments)
        code = RULES.get((name, len(arguments)), Code()).filled(arguments)
        if code.call and not self._has_flonums(address.segment):
            return code._replace(cases=code.cases[:1])  # `calculate` is nearly as quick, and takes less to compile
        return code if code.value or code.call else code._replace(call=self._call(operation, arguments))

    def _call(self, operation: Operation, arguments: Sequence[str]) -> list[str]:
        primitive = f"&{self._names.primitive(operation)}"
        if len(arguments) <= _MOST_OPERANDS:
            return [f"operate{len(arguments)}", primitive, *arguments]
        return ["operate", primitive, str(len(arguments)), f"(Value[]){{{', '.join(arguments)}}}"]

    def _closure(self, address: Address, entry: Input, environment: Input) -> Code:
        label = self._names.input(address, entry)
        guard = "" if isinstance(entry, LabelRef) else f"is_label({label})"
        return Code(f"CLOSURE({label}, {self._names.input(address, environment)})", guard)

    def _closure_environment(self, address: Address, procedure: Input) -> Code:
        closure = self._names.input(address, procedure)
        return Code(f"CLOSURE_ENVIRONMENT({closure})", "" if self._image.is_trusted else f"IS_CLOSURE({closure})")

    def _entry(self, address: Address, procedure: Input) -> Code:
        operator = self._names.input(address, procedure)
        if self._image.compound_entry is None:
            return Code(f"CLOSURE_ENTRY({operator})", f"IS_CLOSURE({operator})")
        entry = f"IS_CLOSURE({operator}) ? CLOSURE_ENTRY({operator}) : {self._names.value(self._image.compound_entry)}"
        return Code(entry, f"IS_CLOSURE({operator}) || HAS_TYPE({operator}, TYPE_COMPOUND_PROCEDURE)")

    def _primitive_test(self, address: Address, procedure: Input) -> Code | None:
        is_known = isinstance(procedure, Reg) and isinstance(self._knowledge.about(procedure.name, address), Operation)
        return Code("TRUE") if is_known else None

    def _application(self, address: Address, procedure: Input, arguments: Input) -> Code:
        operator, values = self._names.input(address, procedure), self._names.input(address, arguments)
        if isinstance(procedure, Reg) and isinstance(arguments, Reg):
            primitive, given = (self._knowledge.about(each.name, address) for each in (procedure, arguments))
            count = given.length if isinstance(given, ArgumentList) else -1
            if isinstance(primitive, Operation) and primitive.takes(count) and count <= _MOST_OPERANDS:
                return self._applied(address, primitive, [f"CAR({after_pairs(values, each)})" for each in range(count)])
        guard = "" if self._image.is_trusted else f"is_primitive({operator})"
        return Code(guard=guard, call=["apply_primitive", operator, values])

    def _direct_entry(self, address: Address, procedure: Input, count: Input, otherwise: Input) -> Code | None:
        if not (isinstance(count, Const) and is_small_index(count.value)):
            return None
        operator, label = self._names.input(address, procedure), self._names.input(address, otherwise)
        return Code(f"DIRECT_ENTRY({operator}, {count.value}, {label})")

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

    def _primitive_named(self, address: Address, value: Input, name: Input) -> Code | None:
        primitive = _primitive_called(name)
        return test(f"{self._names.input(address, value)} == {self._names.value(primitive)}") if primitive else None


def _primitive_called(name: Input) -> Operation | None:
    match name:
        case Const(Symbol(name=text)):
            return PRIMITIVES.get(text.removeprefix(LIBRARY_PREFIX))
    return None


def _has_flonums(segment: Segment) -> bool:
    """Whether a segment has an inexact constant, which suggests that its arithmetic is on such numbers."""
    expressions = (expression_of(address.instruction) for address in segment.addresses if address.instruction)
    inputs = (each for expression in expressions if expression for each in inputs_of(expression))
    return any(isinstance(each, Const) and type(each.value) is float for each in inputs)
