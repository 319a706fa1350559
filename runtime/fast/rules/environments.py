"""Rules for environments.

Once a frame's scope is known, the search for a variable is done while translating. What is left for run time is to read
a position in a frame, or the cell of a global variable.
"""

from __future__ import annotations

import sys

from runtime.data.environments import ENCLOSING, FIRST_VALUE, SCOPE, Cell, Globals, Scope
from runtime.data.errors import Error
from runtime.data.values import DEFAULT, UNASSIGNED, UNSPECIFIC, Symbol
from runtime.fast.profile import ITSELF, Feature
from runtime.fast.rules.calls import known_elements, known_scope
from runtime.fast.rules.rule import MustStep, RuleGroup, Use
from runtime.fast.trace import AbortTrace, Trace, is_known_as
from runtime.fast.values import Abstract, Fact, Known, Local
from runtime.machine.procedures import Signature, signature_of
from runtime.operations import environments

GROUP = RuleGroup()


def known_signature(use: Use, parameters: Abstract) -> Signature | None:
    if not isinstance(parameters, Known):
        return None
    try:
        signature = signature_of(parameters.value)
    except Error:
        raise AbortTrace from None
    use.assume_constant(parameters.value)
    return signature


@GROUP.rule("extend-environment", Feature(0, ITSELF), Feature(2, SCOPE))
def _extend(use: Use, parameters: Abstract, arguments: Abstract, environment: Abstract) -> Abstract | None:
    trace = use.trace
    enclosing = known_scope(trace, environment)
    if enclosing is None or (signature := known_signature(use, parameters)) is None:
        return None
    given = known_elements(
        use._replace(length=signature.required if signature.most == signature.required else None), arguments
    )
    if given is None:
        return None
    if not signature.takes(len(given)):
        raise AbortTrace
    values = environments.frame_values(signature, given, Known(DEFAULT), Known(UNASSIGNED), trace.virtual_list)
    return trace.virtual(list, dict(enumerate([Known(enclosing.inner(signature.names)), environment, *values])))


def _enclosing_frame(trace: Trace, frame: Abstract, scope: Scope, distance: int) -> Abstract:
    """The frame that is `distance` frames further out. The scope of each frame on the way becomes known too."""
    for _ in range(distance):
        assert scope.enclosing
        frame, scope = trace.load(frame, ENCLOSING), scope.enclosing
        trace.loaded.setdefault((frame, SCOPE), Known(scope))
    return frame


def _binding(use: Use, name: Abstract, environment: Abstract) -> tuple[Abstract, int] | Cell | None:
    """Where a variable is: a frame and a position in it, or a global's cell. None if it must be found at run time."""
    first = scope = known_scope(use.trace, environment)
    if first is None or not (isinstance(name, Known) and isinstance(name.value, Symbol)):
        return None
    distance = 0
    while scope and not isinstance(scope, Globals):
        if name.value in scope.positions:
            return _enclosing_frame(use.trace, environment, first, distance), scope.positions[name.value]
        if name.value in scope.late:
            return None
        use.assumptions.assume_no_new_names(scope)
        scope, distance = scope.enclosing, distance + 1
    if not isinstance(scope, Globals) or (cell := scope.cell(name.value)) is None:
        raise AbortTrace
    return cell


def _lexical_place(trace: Trace, address: Abstract, environment: Abstract) -> tuple[Abstract, int] | None:
    """The frame and the position that a lexical address refers to, or None if they are not known."""
    first = scope = known_scope(trace, environment)
    if first is None or not isinstance(address, Known):
        return None
    try:
        distance, position = environments.lexical_address(address.value)
    except Error:
        raise AbortTrace from None
    for _ in range(min(distance, sys.maxsize)):
        if (scope := scope and scope.enclosing) is None:
            break
    if scope is None or position >= FIRST_VALUE + len(scope.names):
        raise AbortTrace
    return _enclosing_frame(trace, environment, first, distance), position


def checked_as_assigned(trace: Trace, value: Abstract) -> Abstract:
    """A variable's value, after adding a guard that it is not UNASSIGNED, if it could be."""
    if is_known_as(value, UNASSIGNED):
        raise AbortTrace
    if isinstance(value, Local) and not trace.knows(value, Fact.ORDINARY, Fact.BOOLEAN, Fact.ASSIGNED):
        trace.guard(fails_if=f"{value.name} is UNASSIGNED")
        trace.add_fact(value, Fact.ASSIGNED)
    return value


@GROUP.rule("lookup-variable-value", Feature(0, ITSELF), Feature(1, SCOPE))
def _lookup(use: Use, name: Abstract, environment: Abstract) -> Abstract | None:
    trace = use.trace
    match _binding(use, name, environment):
        case (frame, position):
            return checked_as_assigned(trace, trace.load(frame, position))
        case Cell(volatile=True) as cell:
            return checked_as_assigned(trace, trace.compute(f"{trace.names.constant(cell)}.value"))
        case Cell() as cell:
            use.assumptions.assume_constant_cell(cell)
            return checked_as_assigned(trace, Known(cell.value))
    return None


@GROUP.rule("set-variable-value!", Feature(0, ITSELF), Feature(2, SCOPE))
def _set(use: Use, name: Abstract, value: Abstract, environment: Abstract) -> Abstract:
    trace = use.trace
    match _binding(use, name, environment):
        case (frame, position):
            trace.store(frame, position, value)
        case Cell(volatile=True) as cell:
            trace.write(f"{trace.names.constant(cell)}.value = {trace.code(value)}")
        case _:
            raise MustStep  # the assignment may invalidate translated code, this trace included
    return Known(UNSPECIFIC)


@GROUP.rule("define-variable!", Feature(0, ITSELF), Feature(2, SCOPE))
def _define(use: Use, name: Abstract, value: Abstract, environment: Abstract) -> Abstract | None:
    scope = known_scope(use.trace, environment)
    if scope and isinstance(name, Known) and isinstance(name.value, Symbol):
        if name.value in scope.positions:
            use.trace.store(environment, scope.positions[name.value], value)
            return Known(UNSPECIFIC)
        if name.value in scope.late:
            return None
    raise MustStep


@GROUP.rule("lexical-address-lookup", Feature(1, SCOPE))
def _lexical_lookup(use: Use, address: Abstract, environment: Abstract) -> Abstract | None:
    place = _lexical_place(use.trace, address, environment)
    return place and checked_as_assigned(use.trace, use.trace.load(*place))


@GROUP.rule("lexical-address-set!", Feature(2, SCOPE))
def _lexical_set(use: Use, address: Abstract, value: Abstract, environment: Abstract) -> Abstract:
    place = _lexical_place(use.trace, address, environment)
    if place is None:
        raise MustStep
    use.trace.store(*place, value)
    return Known(UNSPECIFIC)
