"""The C for an operation. The common ones are inline, and the rest are calls. See runtime/native/translated.h."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from runtime.data.errors import Error
from runtime.data.values import UNASSIGNED, Symbol, Value, elements, is_list
from runtime.machine.addresses import Address, Segment
from runtime.machine.instructions import Const, Input, LabelRef, Op, Reg, expression_of
from runtime.machine.operations import Operation
from runtime.machine.procedures import Signature, signature_of
from runtime.operations.optimised_calls import is_primitive_named
from runtime.table import PRIMITIVES, is_built_in
from toolchain.native.blocks import Plan
from toolchain.native.constants import is_fixnum
from toolchain.native.knowledge import ArgumentList, Environment
from toolchain.native.numbering import Numbering

_MOST_WORDS = 32  # that one instruction allocates inline, so that a group stays within UNCHECKED_WORDS


class Code(NamedTuple):
    """How to carry out an operation. Each field is C, and some are left empty.

    If `guard` is false, the instruction is left to the stepper. Otherwise `action` is carried out, and the result is
    `value`. An operation that may need a `call` has no value, but may first try `attempt`, which is the start of a call
    that lacks only the place for the result.
    """

    value: str = ""
    guard: str = ""
    action: str = ""
    attempt: str = ""
    call: str = ""


def _test(condition: str, guard: str = "") -> Code:
    return Code(f"make_boolean({condition})", guard)


def _change(action: str, guard: str = "") -> Code:
    return Code("UNSPECIFIC", guard, action)


def _pairs_along(path: str) -> tuple[str, str]:
    """The guard and the value for a path such as "ad", which is that of `cadr`."""
    guards, value = [], "{0}"
    for step in reversed(path):
        guards.append(f"is_pair({value})")
        value = f"c{step}r({value})"
    return " && ".join(guards), value


def _selector(index: int) -> Code:
    """An operation of the evaluator that gives an element of an expression, and moves the site to it."""
    return Code(f"select_car({_pairs_along('d' * index)[1]})", _pairs_along("d" * (index + 1))[0])


def _path(path: str) -> Code:
    guard, value = _pairs_along(path)
    return Code(value, guard)


def _attempt(function: str) -> Code:
    return Code(attempt=function)


_RULES: dict[tuple[str, int], Code] = {
    (name, count): code
    for names, count, code in [
        ("+", 2, _attempt("try_add({0}, {1}")),
        ("-", 2, _attempt("try_subtract({0}, {1}")),
        ("*", 2, _attempt("try_multiply({0}, {1}")),
        ("/", 2, _attempt("try_divide({0}, {1}")),
        ("1+", 1, _attempt("try_add({0}, FIXNUM(1)")),
        ("-1+", 1, _attempt("try_subtract({0}, FIXNUM(1)")),
        ("abs", 1, _attempt("try_abs({0}")),
        ("quotient", 2, _attempt("try_quotient({0}, {1}")),
        ("remainder rem", 2, _attempt("try_remainder({0}, {1}")),
        ("modulo", 2, _attempt("try_modulo({0}, {1}")),
        ("=", 2, _attempt("try_same_number({0}, {1}")),
        ("<", 2, _attempt("try_less({0}, {1}")),
        (">", 2, _attempt("try_less({1}, {0}")),
        ("<=", 2, _attempt("try_at_most({0}, {1}")),
        (">=", 2, _attempt("try_at_most({1}, {0}")),
        ("zero?", 1, _attempt("try_same_number({0}, FIXNUM(0)")),
        ("positive?", 1, _attempt("try_less(FIXNUM(0), {0}")),
        ("negative?", 1, _attempt("try_less({0}, FIXNUM(0)")),
        ("even?", 1, _attempt("try_parity({0}, 0")),
        ("odd?", 1, _attempt("try_parity({0}, 1")),
        ("number?", 1, _attempt("try_is_number({0}")),
        ("eq? eqv?", 2, _attempt("try_eqv({0}, {1}")),
        ("equal?", 2, _attempt("try_equal({0}, {1}")),
        ("not false?", 1, _test("{0} == FALSE")),
        ("true?", 1, _test("{0} != FALSE")),
        ("null? no-operands? no-more-exps? no-exps?", 1, _test("{0} == NIL")),
        ("pair? application?", 1, _test("is_pair({0})")),
        ("symbol? variable?", 1, _test("is_symbol({0})")),
        ("string?", 1, _test("is_string({0})")),
        ("vector?", 1, _test("is_vector({0})")),
        ("default-object?", 1, _test("{0} == DEFAULT")),
        ("cons", 2, Code("CONS({0}, {1})")),
        ("set-car!", 2, _change("set_car({0}, {1})", "is_pair({0})")),
        ("set-cdr!", 2, _change("set_cdr({0}, {1})", "is_pair({0})")),
        ("vector-length", 1, Code("make_fixnum((int64_t)vector_length({0}))", "is_vector({0})")),
        ("vector-ref", 2, Code("*vector_place({0}, {1})", "is_vector_index({0}, {1})")),
        ("vector-set!", 3, _change("store(vector_place({0}, {1}), {2})", "is_vector_index({0}, {1})")),
        ("primitive-procedure?", 1, _test("is_primitive({0})")),
        ("compound-procedure?", 1, _test("is_compound_procedure({0})")),
        ("compiled-procedure?", 1, _test("is_compiled_procedure({0})")),
        ("compiled-procedure-entry", 1, _attempt("try_entry({0}")),
        ("procedure-parameters", 1, Code("as_compound({0})->parameters", "is_compound_procedure({0})")),
        ("procedure-body", 1, Code("as_compound({0})->body", "is_compound_procedure({0})")),
        ("procedure-environment", 1, Code("as_compound({0})->environment", "is_compound_procedure({0})")),
        ("empty-arglist", 0, Code("NIL")),
        ("adjoin-arg", 2, _attempt("try_adjoin(&next_free, {0}, {1}")),
        ("self-evaluating?", 1, _test("op_is_self_evaluating({0})")),
        ("quoted?", 1, _test("op_is_quoted({0})")),
        ("assignment?", 1, _test("op_is_assignment({0})")),
        ("definition?", 1, _test("op_is_definition({0})")),
        ("if?", 1, _test("op_is_if({0})")),
        ("lambda?", 1, _test("op_is_lambda({0})")),
        ("begin?", 1, _test("op_is_begin({0})")),
        ("last-operand? last-exp?", 1, _test("cdr({0}) == NIL", "is_pair({0})")),
        ("operator first-operand first-exp", 1, _selector(0)),
        ("text-of-quotation assignment-variable if-predicate lambda-parameters", 1, _selector(1)),
        ("assignment-value if-consequent", 1, _selector(2)),
        ("if-alternative", 1, _attempt("try_if_alternative({0}")),
        ("operands rest-operands rest-exps begin-actions", 1, _path("d")),
        ("lambda-body", 1, _path("dd")),
    ]
    for name in names.split()
} | {(name, 1): _path(name[1:-1]) for name in PRIMITIVES if re.fullmatch("c[ad]+r", name)}


class Inliner:
    """Chooses the code for the operations of one image."""

    def __init__(self, plan: Plan, names: Numbering) -> None:
        self._image, self._knowledge, self._names = plan.image, plan.knowledge, names
        self._local_names = cache(_local_names)
        self._special: dict[str, Callable[..., Code | None]] = {
            "lookup-variable-value": self._lookup,
            "set-variable-value!": self._assignment,
            "define-variable!": self._definition,
            "lexical-address-lookup": self._lexical_lookup,
            "lexical-address-set!": self._lexical_assignment,
            "extend-environment": self._extension,
            "get-global-environment": lambda address: Code(names.value(self._image.program_globals.frame)),
            "make-compiled-procedure": self._closure,
            "compiled-procedure-env": self._closure_environment,
            "apply-primitive-procedure": self._application,
            "primitive-procedure?": self._primitive_test,
            "direct-entry": self._direct_entry,
            "redefined?": self._redefined,
            "primitive-named?": self._primitive_named,
        }

    def input(self, address: Address, each: Input) -> str:
        match each:
            case Reg(name):
                return self._names.register(name)
            case Const(value):
                return self._names.value(value)
            case LabelRef(name):
                return self._names.value(address.segment.labels[name])

    def code(self, address: Address, op: Op) -> Code:
        operation = address.segment.operations[op.name]
        special = self._special.get(operation.name) if is_built_in(operation) else None
        code = special(address, *op.inputs) if special else None
        return code or self._applied(operation, [self.input(address, each) for each in op.inputs])

    def _applied(self, operation: Operation, arguments: Sequence[str]) -> Code:
        if is_built_in(operation) and operation.name == "list" and 2 * len(arguments) <= _MOST_WORDS:
            return Code(_list(arguments))
        rule = _RULES.get((operation.name, len(arguments))) if is_built_in(operation) else None
        code = Code(*(part.format(*arguments) for part in rule or ()))
        if code.value:
            return code
        primitive, listed = f"&{self._names.primitive(operation)}", ", ".join(arguments)
        if len(arguments) > 3:
            return code._replace(
                call=f"call_primitive(object_value({primitive}), {len(arguments)}, (Value[]){{{listed}}})"
            )
        return code._replace(call=f"operate{len(arguments)}({', '.join([primitive, *arguments])})")

    def _checked(self, condition: str, *more: str) -> str:
        """A guard that begins with a condition which schemec's own code always meets."""
        return " && ".join(more if self._image.is_trusted else (condition, *more))

    # Environments

    def _place(self, address: Address, name: Input, environment: Input) -> tuple[str, Symbol | None] | None:
        """Where a variable is, if that is known before the run: C for its place, and its name if it is global."""
        segment = address.segment
        match name, environment:
            case Const(Symbol() as variable), Reg(register) if segment in self._image.compiled_code:
                shape = self._knowledge.about(register, address)
                if isinstance(shape, Environment) and (found := shape.address_of(variable)):
                    return f"LOCAL({self._names.register(register)}, {found[0]}, {found[1]})", None
                if isinstance(shape, Environment) or variable not in self._local_names(segment):
                    return self._names.variable((self._image.segments[segment], variable)), variable
        return None

    def _cache(self, address: Address, name: Input, environment: Input) -> tuple[str, str]:
        """The guard, and the cache, the name and the environment with which to find a variable during the run."""
        variable, frame = self.input(address, name), self.input(address, environment)
        if isinstance(name, Const) and isinstance(name.value, Symbol):
            return self._checked(f"is_frame({frame})"), f"{self._names.new_cache()}, {variable}, {frame}"
        return self._checked(f"is_symbol({variable}) && is_frame({frame})"), f"NULL, {variable}, {frame}"

    def _lookup(self, address: Address, name: Input, environment: Input) -> Code:
        if found := self._place(address, name, environment):
            place, variable = found
            if variable is None:
                return Code(place, f"{place} != UNASSIGNED")
            value = self._image.fixed_value((self._image.segments[address.segment], variable))
            if value is None or value is UNASSIGNED:
                return Code(place, f"is_value({place})")
            return Code(self._names.value(value) if isinstance(value, Operation | bool) else place)
        guard, where = self._cache(address, name, environment)
        return Code(guard=guard, attempt=f"try_lookup({where}", call=f"lookup_and_cache({where})")

    def _assignment(self, address: Address, name: Input, value: Input, environment: Input) -> Code:
        new = self.input(address, value)
        if found := self._place(address, name, environment):
            place, variable = found
            return (
                _change(f"{place} = {new}", f"{place} != UNBOUND") if variable else _change(f"store(&{place}, {new})")
            )
        guard, where = self._cache(address, name, environment)
        return Code(guard=guard, call=f"assign_and_cache({where}, {new})")

    def _definition(self, address: Address, name: Input, value: Input, environment: Input) -> Code | None:
        if found := self._place(address, name, environment):
            place, new = found[0], self.input(address, value)
            return _change(f"{place} = {new}" if found[1] else f"store(&{place}, {new})")
        return None

    def _lexical_place(self, address: Address, where: Input, environment: Input) -> tuple[str, str] | None:
        """The condition that there is something at a lexical address, and its place."""
        numbers = list(elements(where.value)) if isinstance(where, Const) and is_list(where.value) else []
        if len(numbers) != 2 or not all(is_fixnum(each) and 0 <= each < 2**16 for each in numbers):
            return None
        arguments = f"{self.input(address, environment)}, {numbers[0]}, {numbers[1]}"
        return f"has_local({arguments})", f"LOCAL({arguments})"

    def _lexical_lookup(self, address: Address, where: Input, environment: Input) -> Code | None:
        found = self._lexical_place(address, where, environment)
        return found and Code(found[1], self._checked(found[0], f"{found[1]} != UNASSIGNED"))

    def _lexical_assignment(self, address: Address, where: Input, value: Input, environment: Input) -> Code | None:
        found = self._lexical_place(address, where, environment)
        return found and _change(f"store(&{found[1]}, {self.input(address, value)})", self._checked(found[0]))

    def _extension(self, address: Address, parameters: Input, arguments: Input, environment: Input) -> Code | None:
        values, outer = self.input(address, arguments), self.input(address, environment)
        signature = _signature(parameters)
        if signature is None:
            call = f"op_extend_environment({self.input(address, parameters)}, {values}, {outer})"
            return Code(guard=self._checked(f"is_frame({outer})"), call=call)
        known, size = self._names.signature(signature), len(signature.names)
        if signature.optional or signature.rest or size + 4 > _MOST_WORDS:
            return Code(
                guard=self._checked(f"is_frame({outer})"), call=f"extend_with_signature({known}, {values}, {outer})"
            )
        frame = f"new_frame(&next_free, {known}, {signature.required}, {size}, {values}, {outer})"
        return Code(frame, self._checked(f"is_frame({outer})", f"has_length({values}, {signature.required})"))

    # Procedures and calls

    def _closure(self, address: Address, entry: Input, environment: Input) -> Code:
        label = self.input(address, entry)
        guard = "" if isinstance(entry, LabelRef) else f"is_label({label})"
        return Code(f"CLOSURE({label}, {self.input(address, environment)})", guard)

    def _closure_environment(self, address: Address, procedure: Input) -> Code:
        closure = self.input(address, procedure)
        return Code(f"compiled_environment({closure})", self._checked(f"is_compiled_procedure({closure})"))

    def _primitive_test(self, address: Address, procedure: Input) -> Code | None:
        is_known = isinstance(procedure, Reg) and isinstance(self._knowledge.about(procedure.name, address), Operation)
        return Code("TRUE") if is_known else None

    def _application(self, address: Address, procedure: Input, arguments: Input) -> Code:
        operator, values = self.input(address, procedure), self.input(address, arguments)
        if isinstance(procedure, Reg) and isinstance(arguments, Reg):
            primitive, given = (self._knowledge.about(each.name, address) for each in (procedure, arguments))
            count = given.length if isinstance(given, ArgumentList) else -1
            if isinstance(primitive, Operation) and primitive.takes(count) and count <= 3:
                return self._applied(primitive, [f"ARGUMENT({values}, {index})" for index in range(count)])
        call = f"op_apply_primitive_procedure({operator}, {values})"
        return Code(guard=self._checked(f"is_primitive({operator})"), call=call)

    def _direct_entry(self, address: Address, procedure: Input, count: Input, otherwise: Input) -> Code | None:
        if not (isinstance(count, Const) and is_fixnum(count.value) and 0 <= count.value < 2**16):
            return None
        return Code(f"direct_entry({self.input(address, procedure)}, {count.value}, {self.input(address, otherwise)})")

    def _redefined(self, address: Address, *names: Input) -> Code | None:
        changes = []
        for name in names:
            if not (isinstance(name, Const) and (primitive := _primitive_for(name.value))):
                return None
            variable = self._image.program_globals, name.value
            if variable not in self._image.variables:
                return None
            if self._image.fixed_value(variable) is not primitive:
                changes.append(f"{self._names.variable(variable)} != {self._names.value(primitive)}")
        return _test(" || ".join(changes) or "false")

    def _primitive_named(self, address: Address, value: Input, name: Input) -> Code | None:
        primitive = _primitive_for(name.value) if isinstance(name, Const) else None
        return _test(f"{self.input(address, value)} == {self._names.value(primitive)}") if primitive else None


def _primitive_for(name: Value) -> Operation | None:
    primitive = PRIMITIVES.get(name.name.removeprefix("sys:")) if isinstance(name, Symbol) else None
    return primitive if is_primitive_named(primitive, name) else None


def _list(items: Sequence[str]) -> str:
    if len(items) <= 1:
        return f"CONS({items[0]}, NIL)" if items else "NIL"
    return f"new_list(&next_free, {len(items)}, (Value[]){{{', '.join(items)}}})"


def _signature(parameters: Input) -> Signature | None:
    try:
        return signature_of(parameters.value) if isinstance(parameters, Const) else None
    except Error:  # the instruction fails when it is run
        return None


def _local_names(segment: Segment) -> set[Symbol]:
    """The variables of all the frames that a segment makes."""
    names: set[Symbol] = set()
    for address in segment.addresses:
        match address.instruction and expression_of(address.instruction):
            case Op("extend-environment", (Const(parameters), *_)):
                names.update(signature_of(parameters).names)
    return names
