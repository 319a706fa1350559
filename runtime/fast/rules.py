"""What an operation comes to, given what the path knows of its inputs.

Most are folded, inlined or called, as their entry in the table of operations allows. Those that handle argument
lists, procedures and environments have rules here, because that is where the book's code spends its time. A rule
gives the operation's value, or None if it knows too little and the operation is to be called after all.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from runtime import calls, environments
from runtime.data import DEFAULT, NIL, UNASSIGNED, UNSPECIFIC, Pair, Symbol, Value
from runtime.environments import ENCLOSING, FIRST_VALUE, SCOPE, Cell, Globals, Scope
from runtime.errors import Error
from runtime.evaluator.syntax import SYNTAX
from runtime.fast.path import Deviates, Path, is_known_as
from runtime.fast.profile import ITSELF, LENGTH, PRIMITIVE, Feature
from runtime.fast.values import Abstract, Known, Local, Negation, Virtual
from runtime.kinds import NUMBER
from runtime.operations import ANY, OPERATIONS, Effect, Operation
from runtime.procedures import CompiledProcedure, CompoundProcedure, signature_of
from runtime.rationals import Number

if TYPE_CHECKING:
    from runtime.context import Context


class MustStep(Exception):
    """Only the step engine can carry out this instruction."""


class Use(NamedTuple):
    """One use of an operation."""

    path: Path
    context: Context
    on_change: Callable[[], None]  # to be called if a cell or a scope turns out not to be as it is now
    length: int | None = None  # of the list that a LENGTH feature is about


class Rule(NamedTuple):
    translate: Callable[..., Abstract | None]
    features: tuple[Feature, ...] = ()


_RULES: dict[str, Rule] = {}
_SYNTAX_FEATURES = (Feature(0, ITSELF),)


def rule(names: str, *features: Feature) -> Callable[[Callable[..., Abstract | None]], Callable[..., Abstract | None]]:
    def declare(function: Callable[..., Abstract | None]) -> Callable[..., Abstract | None]:
        _RULES.update(dict.fromkeys(names.split(), Rule(function, features)))
        return function

    return declare


def _is_built_in(operation: Operation) -> bool:
    return OPERATIONS.get(operation.name) is operation


def features_of(operation: Operation) -> tuple[Feature, ...]:
    if not _is_built_in(operation):
        return ()
    return (
        _RULES[operation.name].features if operation.name in _RULES else _SYNTAX_FEATURES * (operation.name in SYNTAX)
    )


def translate_operation(use: Use, operation: Operation, inputs: list[Abstract]) -> Abstract:
    if not operation.takes(len(inputs)):
        raise Deviates
    inputs = [use.path.resolve(each) for each in inputs]
    special = _RULES.get(operation.name) if _is_built_in(operation) else None
    return (
        (special and special.translate(use, *inputs)) or _fold(use, operation, inputs) or _call(use, operation, inputs)
    )


def constants_among(operation: Operation, inputs: list[Abstract]) -> list[Value] | None:
    """The inputs' values, if they are all known and the operation may count on them."""
    constants = [each.value for each in inputs if isinstance(each, Known)]
    mutable = operation.name in SYNTAX and any(type(each) is Pair for each in constants)
    return None if mutable or len(constants) < len(inputs) else constants


def _fold(use: Use, operation: Operation, inputs: list[Abstract]) -> Known | None:
    constants = constants_among(operation, inputs)
    if constants is None or not (operation.effect is Effect.PURE or operation.cells):
        return None
    try:
        value = operation.apply(use.context, constants)
    except Error:
        raise Deviates from None
    if operation.cells:
        cells = operation.cells(*([use.context] if operation.contextual else []), *constants)
        if cells is None or any(cell.volatile for cell in cells):
            return None
        for cell in cells:
            cell.on_change = use.on_change
    return Known(value)


def _call(use: Use, operation: Operation, inputs: list[Abstract]) -> Local:
    if operation.effect is Effect.CONTROLS:
        raise MustStep
    path = use.path
    inline = next((form for form in operation.inline if _arity(form) == len(inputs)), None)
    arguments = [_argument(path, operation, position, each, bool(inline)) for position, each in enumerate(inputs)]
    function = path.names.constant(operation.function)
    if inline:
        expression = inline.format(*arguments, f=function)
    else:
        expression = f"{function}({', '.join([*(['context'] if operation.contextual else []), *arguments])})"
    result = path.compute(expression, repeatable=bool(inline) or operation.effect < Effect.WRITES)
    if operation.is_predicate:
        path.note(result, "boolean")
        path.last_test = (result, expression) if operation.effect < Effect.WRITES else None
    elif operation.function.__annotations__.get("return") in (Number, "Number", int, "int", float, "float"):
        path.note(result, "ordinary")
    return result


def _arity(form: str) -> int:
    return next(count for count in range(10) if f"{{{count}}}" not in form)


def _argument(path: Path, operation: Operation, position: int, value: Abstract, inline: bool) -> str:
    """The code for an argument, after whatever check of its kind is still to do."""
    kind = operation.kind(position)
    if isinstance(value, Known):
        if not kind.accepts(value.value) and not isinstance(value.value, Pair):
            raise Deviates
        if kind is NUMBER and type(value.value) is int and abs(value.value) < 2**30:
            return f"({value.value})"
        if not isinstance(value.value, Pair):  # whether a pair is a list can change
            return path.code(value)
    code = path.code(value)
    if not inline and kind is not ANY:
        path.deviate_if(f"not {path.names.constant(kind.accepts)}({code})")
    elif kind is NUMBER and not (path.knows(value, "ordinary") or path.knows(value, "not boolean")):
        path.deviate_if(f"type({code}) is bool")
        path.note(value, "not boolean")
    return code


# Truth and types


@rule("true?")
def _is_true(use: Use, value: Abstract) -> Abstract | None:
    if isinstance(value, Virtual) or use.path.knows(value, "ordinary"):
        return Known(True)
    return value if isinstance(value, Negation) or use.path.knows(value, "boolean") else None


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


def _elements(use: Use, items: Abstract) -> list[Abstract] | None:
    front, rest = use.path.split(items)
    if is_known_as(rest, NIL):
        return front
    return None if use.length is None else use.path.unpack(items, use.length)


@rule("adjoin-arg", Feature(1, LENGTH))
def _adjoin_arg(use: Use, argument: Abstract, arguments: Abstract) -> Abstract | None:
    earlier = _elements(use, arguments)
    return None if earlier is None else use.path.virtual_list([*earlier, argument])


# Procedures


@rule("apply-primitive-procedure", Feature(0, ITSELF), Feature(1, LENGTH))
def _apply_primitive(use: Use, procedure: Abstract, arguments: Abstract) -> Abstract:
    path = use.path
    if isinstance(procedure, Known):
        if type(procedure.value) is not Operation:
            raise Deviates
        if procedure.value.effect is Effect.CONTROLS:
            raise MustStep
        if (inputs := _elements(use, arguments)) is not None:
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
    if not (isinstance(parameters, Known) and isinstance(body, Known) and _scope(use.path, environment)):
        return None
    kept, entry = Known(calls.parameters_for(parameters.value, body.value)), Known(use.context.compound_entry)
    return use.path.virtual(
        CompoundProcedure, {"parameters": kept, "body": body, "environment": environment, "entry": entry}
    )


@rule("compiled-procedure-entry", Feature(0, "entry"))
def _entry(use: Use, procedure: Abstract) -> Abstract:
    entry = use.path.load(procedure, "entry")
    if is_known_as(entry, None):
        raise Deviates
    return entry


def _selector(name: str, kind: type, field: str, *features: Feature) -> None:
    def select(use: Use, procedure: Abstract) -> Abstract | None:
        if isinstance(procedure, Known) or (isinstance(procedure, Virtual) and procedure.type is not kind):
            return None
        # Only an interpreted procedure has a body, and only a compiled one has an entry that leads to such a selector.
        proof = "body" if kind is CompoundProcedure else "entry"
        if isinstance(procedure, Local) and (procedure, proof) not in use.path.loaded:
            use.path.deviate_if(f"type({procedure.name}) is not {kind.__name__}")
        return use.path.load(procedure, field)

    rule(name, *features)(select)


_selector("compiled-procedure-env", CompiledProcedure, "environment")
_selector("procedure-parameters", CompoundProcedure, "parameters", Feature(0, "body"), Feature(0, "parameters"))
_selector("procedure-body", CompoundProcedure, "body")
_selector("procedure-environment", CompoundProcedure, "environment")


# Environments


def _scope(path: Path, environment: Abstract) -> Scope | None:
    scope = path.load(environment, SCOPE)
    return scope.value if isinstance(scope, Known) and isinstance(scope.value, Scope) else None


@rule("extend-environment", Feature(0, ITSELF), Feature(2, SCOPE))
def _extend(use: Use, parameters: Abstract, arguments: Abstract, environment: Abstract) -> Abstract | None:
    path = use.path
    enclosing = _scope(path, environment)
    if not isinstance(parameters, Known) or enclosing is None:
        return None
    try:
        signature = signature_of(parameters.value)
    except Error:
        raise Deviates from None
    given = _elements(
        use._replace(length=signature.required if signature.most == signature.required else None), arguments
    )
    if given is None:
        return None
    if not signature.takes(len(given)):
        raise Deviates
    values = environments.frame_values(signature, given, Known(DEFAULT), Known(UNASSIGNED), path.virtual_list)
    return path.virtual(list, dict(enumerate([Known(enclosing.inner(signature.names)), environment, *values])))


def _outer(path: Path, frame: Abstract, scope: Scope, distance: int) -> Abstract:
    """The frame so many out. Their scopes follow from the first one's."""
    for _ in range(distance):
        assert scope.enclosing
        frame, scope = path.load(frame, ENCLOSING), scope.enclosing
        path.loaded.setdefault((frame, SCOPE), Known(scope))
    return frame


def _binding(use: Use, name: Abstract, environment: Abstract) -> tuple[Abstract, int] | Cell | None:
    first = scope = _scope(use.path, environment)
    if first is None or not (isinstance(name, Known) and isinstance(name.value, Symbol)):
        return None
    distance = 0
    while scope and not isinstance(scope, Globals):
        if name.value in scope.positions:
            return _outer(use.path, environment, first, distance), scope.positions[name.value]
        if name.value in scope.late:
            return None
        scope.on_change = use.on_change
        scope, distance = scope.enclosing, distance + 1
    if not isinstance(scope, Globals) or (cell := scope.cell(name.value)) is None:
        raise Deviates
    return cell


def _addressed(path: Path, address: Abstract, environment: Abstract) -> tuple[Abstract, int] | None:
    first = scope = _scope(path, environment)
    if first is None or not isinstance(address, Known):
        return None
    try:
        distance, position = environments.lexical_address(address.value)
    except Error:
        raise Deviates from None
    for _ in range(min(distance, sys.maxsize)):
        if (scope := scope and scope.enclosing) is None:
            break
    if scope is None or position >= FIRST_VALUE + len(scope.names):
        raise Deviates
    return _outer(path, environment, first, distance), position


def _assigned(path: Path, value: Abstract) -> Abstract:
    if is_known_as(value, UNASSIGNED):
        raise Deviates
    if isinstance(value, Local) and not any(path.knows(value, fact) for fact in ("ordinary", "boolean", "assigned")):
        path.deviate_if(f"{value.name} is UNASSIGNED")
        path.note(value, "assigned")
    return value


@rule("lookup-variable-value", Feature(0, ITSELF), Feature(1, SCOPE))
def _lookup(use: Use, name: Abstract, environment: Abstract) -> Abstract | None:
    path = use.path
    match _binding(use, name, environment):
        case (frame, position):
            return _assigned(path, path.load(frame, position))
        case Cell(volatile=True) as cell:
            return _assigned(path, path.compute(f"{path.names.constant(cell)}.value"))
        case Cell() as cell:
            cell.on_change = use.on_change
            return _assigned(path, Known(cell.value))
    return None


@rule("set-variable-value!", Feature(0, ITSELF), Feature(2, SCOPE))
def _set(use: Use, name: Abstract, value: Abstract, environment: Abstract) -> Abstract:
    path = use.path
    match _binding(use, name, environment):
        case (frame, position):
            path.store(frame, position, value)
        case Cell(volatile=True) as cell:
            path.write(f"{path.names.constant(cell)}.value = {path.code(value)}")
        case _:
            raise MustStep  # it may be news to other translations
    return Known(UNSPECIFIC)


@rule("define-variable!", Feature(0, ITSELF), Feature(2, SCOPE))
def _define(use: Use, name: Abstract, value: Abstract, environment: Abstract) -> Abstract | None:
    scope = _scope(use.path, environment)
    if scope and isinstance(name, Known) and isinstance(name.value, Symbol):
        if name.value in scope.positions:
            use.path.store(environment, scope.positions[name.value], value)
            return Known(UNSPECIFIC)
        if name.value in scope.late:
            return None
    raise MustStep


@rule("lexical-address-lookup", Feature(1, SCOPE))
def _lexical_lookup(use: Use, address: Abstract, environment: Abstract) -> Abstract | None:
    place = _addressed(use.path, address, environment)
    return place and _assigned(use.path, use.path.load(*place))


@rule("lexical-address-set!", Feature(2, SCOPE))
def _lexical_set(use: Use, address: Abstract, value: Abstract, environment: Abstract) -> Abstract:
    place = _addressed(use.path, address, environment)
    if place is None:
        raise MustStep
    use.path.store(*place, value)
    return Known(UNSPECIFIC)
