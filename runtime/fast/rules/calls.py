"""Rules for tests, argument lists and procedures: all that a call is made of."""

from __future__ import annotations

from runtime.data.environments import SCOPE, Scope
from runtime.data.values import NIL, Pair
from runtime.fast.path import Deviates, Path, is_known_as
from runtime.fast.profile import ITSELF, LENGTH, PRIMITIVE, Feature
from runtime.fast.rules.general import MustStep, Use, rule, translate_operation
from runtime.fast.values import Abstract, Fact, Known, Local, Negation, Virtual
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import CompiledProcedure, CompoundProcedure
from runtime.operations import calls

# Truth and types


@rule("true?")
def _is_true(use: Use, value: Abstract) -> Abstract | None:
    if isinstance(value, Virtual) or use.path.knows(value, Fact.ORDINARY):
        return Known(True)
    return value if isinstance(value, Negation) or use.path.knows(value, Fact.BOOLEAN) else None


@rule("false? not")
def _is_false(use: Use, value: Abstract) -> Abstract | None:
    match _is_true(use, value):
        case Known():
            return Known(False)
        case Negation(of):
            return of
        case Local() as boolean:
            return Negation(boolean)
    return None


def _type_test(name: str, kind: type | None, *features: Feature) -> None:
    rule(name, *features)(lambda use, value: Known(value.type is kind) if isinstance(value, Virtual) else None)


_type_test("null?", None)
_type_test("pair?", Pair)
_type_test("primitive-procedure?", Operation, Feature(0, PRIMITIVE))
_type_test("compound-procedure?", CompoundProcedure)
_type_test("compiled-procedure?", CompiledProcedure)


# Lists


@rule("cons")
def _cons(use: Use, first: Abstract, rest: Abstract) -> Abstract:
    return use.path.virtual(Pair, {"car": first, "cdr": rest})


@rule("list")
def _list(use: Use, *items: Abstract) -> Abstract:
    return use.path.virtual_list(list(items))


rule("car")(lambda use, pair: use.path.load(pair, "car"))
rule("cdr")(lambda use, pair: use.path.load(pair, "cdr"))


def known_elements(use: Use, items: Abstract) -> list[Abstract] | None:
    front, rest = use.path.split(items)
    if is_known_as(rest, NIL):
        return front
    return None if use.length is None else use.path.unpack(items, use.length)


@rule("adjoin-arg", Feature(1, LENGTH))
def _adjoin_arg(use: Use, argument: Abstract, arguments: Abstract) -> Abstract | None:
    earlier = known_elements(use, arguments)
    return None if earlier is None else use.path.virtual_list([*earlier, argument])


# Procedures


def known_scope(path: Path, environment: Abstract) -> Scope | None:
    scope = path.load(environment, SCOPE)
    return scope.value if isinstance(scope, Known) and isinstance(scope.value, Scope) else None


@rule("apply-primitive-procedure", Feature(0, ITSELF), Feature(1, LENGTH))
def _apply_primitive(use: Use, procedure: Abstract, arguments: Abstract) -> Abstract:
    path = use.path
    if isinstance(procedure, Known):
        if type(procedure.value) is not Operation:
            raise Deviates
        if procedure.value.effect is Effect.CONTROLS:
            raise MustStep
        if (inputs := known_elements(use, arguments)) is not None:
            return translate_operation(use, procedure.value, inputs)
    operation, controls = path.code(procedure), path.names.constant(Effect.CONTROLS)
    path.deviate_if(f"{operation}.effect is {controls}")
    apply = path.names.constant(calls.apply_primitive_procedure)
    return path.compute(f"{apply}(context, {operation}, {path.code(arguments)})", repeatable=False)


@rule("make-compiled-procedure")
def _make_compiled_procedure(use: Use, entry: Abstract, environment: Abstract) -> Abstract | None:
    if not (isinstance(entry, Known) and calls.LABEL.accepts(entry.value)):
        return None
    return use.path.virtual(CompiledProcedure, {"entry": entry, "environment": environment})


@rule("make-procedure", Feature(0, ITSELF), Feature(1, ITSELF), Feature(2, SCOPE))
def _make_procedure(use: Use, parameters: Abstract, body: Abstract, environment: Abstract) -> Abstract | None:
    if not (isinstance(parameters, Known) and isinstance(body, Known) and known_scope(use.path, environment)):
        return None
    kept = Known(calls.parameters_for(parameters.value, body.value))
    linked = use.context.compound_entry  # if there is no evaluator yet, there may be one later
    entry = Known(linked) if linked else use.path.compute("context.compound_entry")
    return use.path.virtual(
        CompoundProcedure, {"parameters": kept, "body": body, "environment": environment, "entry": entry}
    )


@rule("compiled-procedure-entry", Feature(0, "entry"))
def _entry(use: Use, procedure: Abstract) -> Abstract:
    entry = use.path.load(procedure, "entry")
    if is_known_as(entry, None):
        raise Deviates
    if isinstance(entry, Local):
        use.path.deviate_if(f"{entry.name} is None")
    return entry


def _has_shown_its_kind(use: Use, procedure: Local, kind: type) -> bool:
    """Only an interpreted procedure has a body, and only a compiled one has an entry outside the evaluator."""
    if kind is CompoundProcedure:
        return (procedure, "body") in use.path.loaded
    loaded = use.path.loaded.get((procedure, "entry"))
    entry = loaded and use.path.resolve(loaded)
    return isinstance(entry, Known) and entry.value not in (None, use.context.compound_entry)


def _selector(name: str, kind: type, field: str, *features: Feature) -> None:
    def select(use: Use, procedure: Abstract) -> Abstract | None:
        if isinstance(procedure, Known) or (isinstance(procedure, Virtual) and procedure.type is not kind):
            return None
        if isinstance(procedure, Local) and not _has_shown_its_kind(use, procedure, kind):
            use.path.deviate_if(f"type({procedure.name}) is not {kind.__name__}")
        return use.path.load(procedure, field)

    rule(name, *features)(select)


_selector("compiled-procedure-env", CompiledProcedure, "environment")
_selector("procedure-parameters", CompoundProcedure, "parameters", Feature(0, "body"), Feature(0, "parameters"))
_selector("procedure-body", CompoundProcedure, "body")
_selector("procedure-environment", CompoundProcedure, "environment")
