"""Rules for the parts of a procedure call: tests, argument lists and procedure objects."""

from __future__ import annotations

from runtime.data.environments import SCOPE, Scope
from runtime.data.values import NIL, UNSPECIFIC, Pair
from runtime.fast.profile import ITSELF, LENGTH, LONGEST_LIST, PRIMITIVE, Feature
from runtime.fast.rules.general import translate_operation
from runtime.fast.rules.rule import MustStep, RuleGroup, Use
from runtime.fast.trace import AbortTrace, Trace, is_known_as
from runtime.fast.values import Abstract, Fact, Known, Local, Negation, Virtual
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.operations import calls
from runtime.operations.argument_types import NUMBER

GROUP = RuleGroup()

# Truth and types


@GROUP.rule("true?")
def _is_true(use: Use, value: Abstract) -> Abstract | None:
    if isinstance(value, Virtual) or use.trace.knows(value, Fact.ORDINARY):
        return Known(True)
    return value if isinstance(value, Negation) or use.trace.knows(value, Fact.BOOLEAN) else None


@GROUP.rule("false? not")
def _is_false(use: Use, value: Abstract) -> Abstract | None:
    match _is_true(use, value):
        case Known():
            return Known(False)
        case Negation(of):
            return of
        case Local() as boolean:
            return Negation(boolean)
    return None


@GROUP.rule("eq? eqv?")
def _is_same(use: Use, one: Abstract, other: Abstract) -> Abstract | None:
    """Only numbers can be the same without being one object. So a symbol, say, needs only Python's `is`."""
    constants = [each.value for each in (one, other) if isinstance(each, Known)]
    if len(constants) != 1 or NUMBER.accepts(constants[0]):
        return None
    if isinstance(one, Virtual) or isinstance(other, Virtual):
        return Known(False)
    return use.trace.test(f"{use.trace.code(one)} is {use.trace.code(other)}", is_pure=True)


def _type_test(name: str, kind: type | None, *features: Feature) -> None:
    """Declare the rule for a type predicate, whose answer is known if its argument is a virtual object."""
    GROUP.rule(name, *features)(lambda use, value: Known(value.type is kind) if isinstance(value, Virtual) else None)


_type_test("null?", None)
_type_test("pair?", Pair)
_type_test("symbol?", None)
_type_test("primitive-procedure?", Operation, Feature(0, PRIMITIVE))
_type_test("compound-procedure?", CompoundProcedure)
_type_test("compiled-procedure?", CompiledProcedure)


# Lists


@GROUP.rule("cons")
def _cons(use: Use, first: Abstract, rest: Abstract) -> Abstract:
    return use.trace.virtual(Pair, {"car": first, "cdr": rest})


@GROUP.rule("list")
def _list(use: Use, *items: Abstract) -> Abstract:
    return use.trace.virtual_list(list(items))


GROUP.rule("car")(lambda use, pair: use.trace.load(pair, "car"))
GROUP.rule("cdr")(lambda use, pair: use.trace.load(pair, "cdr"))


@GROUP.rule("list-ref")
def _list_ref(use: Use, items: Abstract, position: Abstract) -> Abstract | None:
    if not (isinstance(position, Known) and type(position.value) is int and 0 <= position.value < LONGEST_LIST):
        return None
    for _ in range(position.value):
        items = use.trace.load(items, "cdr")
    return use.trace.load(items, "car")


def known_elements(use: Use, items: Abstract) -> list[Abstract] | None:
    """The elements of an argument list, or None if its length is neither known nor always the same."""
    front, rest = use.trace.split(items)
    if is_known_as(rest, NIL):
        return front
    return None if use.length is None else use.trace.unpack(items, use.length)


@GROUP.rule("%check-list")
def _check_lists(use: Use, caller: Abstract, position: Abstract, *lists: Abstract) -> Abstract | None:
    return Known(UNSPECIFIC) if all(is_known_as(use.trace.split(each)[1], NIL) for each in lists) else None


@GROUP.rule("%cars", Feature(0, LENGTH))
def _cars(use: Use, lists: Abstract) -> Abstract | None:
    if not (rests := [use.trace.code(each) for each in known_elements(use, lists) or ()]):
        return None
    cars = "".join(f"Pair({rest}.car, " for rest in rests) + "NIL" + ")" * len(rests)
    return use.trace.compute(" and ".join([*(f"isinstance({rest}, Pair)" for rest in rests), cars]))


@GROUP.rule("%cdrs", Feature(0, LENGTH))
def _cdrs(use: Use, lists: Abstract) -> Abstract | None:
    rests = known_elements(use, lists)
    return None if rests is None else use.trace.virtual_list([use.trace.load(rest, "cdr") for rest in rests])


@GROUP.rule("adjoin-arg", Feature(1, LENGTH))
def _adjoin_arg(use: Use, argument: Abstract, arguments: Abstract) -> Abstract | None:
    earlier = known_elements(use, arguments)
    return None if earlier is None else use.trace.virtual_list([*earlier, argument])


# Procedures


def known_scope(trace: Trace, environment: Abstract) -> Scope | None:
    """The scope of an environment's first frame, or None if it is not known."""
    scope = trace.load(environment, SCOPE)
    return scope.value if isinstance(scope, Known) and isinstance(scope.value, Scope) else None


@GROUP.rule("apply-primitive-procedure", Feature(0, ITSELF), Feature(1, LENGTH))
def _apply_primitive(use: Use, procedure: Abstract, arguments: Abstract) -> Abstract:
    trace = use.trace
    if isinstance(procedure, Known):
        if type(procedure.value) is not Operation:
            raise AbortTrace
        if procedure.value.effect is Effect.CONTROLS:
            raise MustStep
        if (inputs := known_elements(use, arguments)) is not None:
            return translate_operation(use, procedure.value, inputs)
    operation, controls = trace.code(procedure), trace.names.constant(Effect.CONTROLS)
    trace.guard(fails_if=f"{operation}.effect is {controls}")
    apply = trace.names.constant(calls.apply_primitive_procedure)
    return trace.compute(f"{apply}(context, {operation}, {trace.code(arguments)})", repeatable=False)


@GROUP.rule("make-compiled-procedure")
def _make_compiled_procedure(use: Use, entry: Abstract, environment: Abstract) -> Abstract | None:
    if not (isinstance(entry, Known) and calls.LABEL.accepts(entry.value)):
        return None
    return use.trace.virtual(CompiledProcedure, {"entry": entry, "environment": environment})


@GROUP.rule("make-procedure", Feature(0, ITSELF), Feature(1, ITSELF), Feature(2, SCOPE))
def _make_procedure(use: Use, parameters: Abstract, body: Abstract, environment: Abstract) -> Abstract | None:
    if not (isinstance(parameters, Known) and isinstance(body, Known) and known_scope(use.trace, environment)):
        return None
    stored_parameters = Known(calls.parameters_for(parameters.value, body.value))
    linked = use.context.compound_entry  # None until an evaluator is linked, so then it is read at run time
    entry = Known(linked) if linked else use.trace.compute("context.compound_entry")
    return use.trace.virtual(
        CompoundProcedure, {"parameters": stored_parameters, "body": body, "environment": environment, "entry": entry}
    )


@GROUP.rule("compiled-procedure-entry", Feature(0, "entry"))
def _entry(use: Use, procedure: Abstract) -> Abstract:
    entry = use.trace.load(procedure, "entry")
    if is_known_as(entry, None):
        raise AbortTrace
    if isinstance(entry, Local):
        use.trace.guard(fails_if=f"{entry.name} is None")
    return entry


def _is_known_to_be(use: Use, procedure: Local, kind: type) -> bool:
    """Whether the fields that the trace has already loaded show that a procedure is of this kind.

    Only an interpreted procedure has a body, and only a compiled one has an entry outside the evaluator.
    """
    if kind is CompoundProcedure:
        return (procedure, "body") in use.trace.loaded
    loaded = use.trace.loaded.get((procedure, "entry"))
    entry = loaded and use.trace.resolve(loaded)
    return isinstance(entry, Known) and entry.value not in (None, use.context.compound_entry)


def _selector(name: str, kind: type, field: str, *features: Feature) -> None:
    """Declare the rule for an operation that selects a field of a procedure."""

    def select(use: Use, procedure: Abstract) -> Abstract | None:
        if isinstance(procedure, Known) or (isinstance(procedure, Virtual) and procedure.type is not kind):
            return None
        if isinstance(procedure, Local) and not _is_known_to_be(use, procedure, kind):
            use.trace.guard(fails_if=f"type({procedure.name}) is not {kind.__name__}")
        return use.trace.load(procedure, field)

    GROUP.rule(name, *features)(select)


_selector("compiled-procedure-env", CompiledProcedure, "environment")
_selector("procedure-parameters", CompoundProcedure, "parameters", Feature(0, "body"), Feature(0, "parameters"))
_selector("procedure-body", CompoundProcedure, "body")
_selector("procedure-environment", CompoundProcedure, "environment")
