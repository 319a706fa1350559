"""Rules for environments. Once a frame's scope is known, a variable is a position in a list, or a global's cell."""

from __future__ import annotations

import sys

from runtime.data.environments import ENCLOSING, FIRST_VALUE, SCOPE, Cell, Globals, Scope
from runtime.data.errors import Error
from runtime.data.values import DEFAULT, UNASSIGNED, UNSPECIFIC, Symbol
from runtime.fast.path import Deviates, Path, is_known_as
from runtime.fast.profile import ITSELF, Feature
from runtime.fast.rules.calls import known_elements, known_scope
from runtime.fast.rules.general import MustStep, Use, rule
from runtime.fast.values import Abstract, Fact, Known, Local
from runtime.machine.procedures import signature_of
from runtime.operations import environments


@rule("extend-environment", Feature(0, ITSELF), Feature(2, SCOPE))
def _extend(use: Use, parameters: Abstract, arguments: Abstract, environment: Abstract) -> Abstract | None:
    path = use.path
    enclosing = known_scope(path, environment)
    if not isinstance(parameters, Known) or enclosing is None:
        return None
    try:
        signature = signature_of(parameters.value)
    except Error:
        raise Deviates from None
    use.rely_on(parameters.value)
    given = known_elements(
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
    """A frame and a position in it, or a global's cell, or None if the variable has to be searched for each time."""
    first = scope = known_scope(use.path, environment)
    if first is None or not (isinstance(name, Known) and isinstance(name.value, Symbol)):
        return None
    distance = 0
    while scope and not isinstance(scope, Globals):
        if name.value in scope.positions:
            return _outer(use.path, environment, first, distance), scope.positions[name.value]
        if name.value in scope.late:
            return None
        use.assumptions.scope_gains_no_name(scope)
        scope, distance = scope.enclosing, distance + 1
    if not isinstance(scope, Globals) or (cell := scope.cell(name.value)) is None:
        raise Deviates
    return cell


def _addressed(path: Path, address: Abstract, environment: Abstract) -> tuple[Abstract, int] | None:
    first = scope = known_scope(path, environment)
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
    if isinstance(value, Local) and not path.knows(value, Fact.ORDINARY, Fact.BOOLEAN, Fact.ASSIGNED):
        path.deviate_if(f"{value.name} is UNASSIGNED")
        path.note(value, Fact.ASSIGNED)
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
            use.assumptions.cell_is_constant(cell)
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
    scope = known_scope(use.path, environment)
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
