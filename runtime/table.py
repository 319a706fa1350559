"""The one table of built-in operations, which serves compiled code, the evaluators and hand-written machines."""

from collections.abc import Iterable, Mapping

from runtime.evaluator import derived, driver, syntax, thunks
from runtime.machine.operations import Operation, OperationGroup
from runtime.operations import actions, calls, closures, environments, optimised_calls, pointers, reflection
from runtime.operations.primitives import (
    arithmetic,
    binary_ports,
    bytevectors,
    characters,
    checks,
    complex_parts,
    condition_types,
    conditions,
    control,
    directories,
    equivalence,
    formatting,
    input,
    integers,
    lists,
    output,
    pairs,
    pathnames,
    powers,
    promises,
    racket,
    records,
    rounding,
    searching,
    strings,
    symbols,
    syntactic_closures,
    system,
    tables,
    transcendental,
    vectors,
)

GROUPS = (
    arithmetic.GROUP,
    binary_ports.GROUP,
    bytevectors.GROUP,
    characters.GROUP,
    checks.GROUP,
    complex_parts.GROUP,
    condition_types.GROUP,
    conditions.GROUP,
    control.GROUP,
    directories.GROUP,
    equivalence.GROUP,
    formatting.GROUP,
    input.GROUP,
    integers.GROUP,
    lists.GROUP,
    output.GROUP,
    pairs.GROUP,
    pathnames.GROUP,
    powers.GROUP,
    promises.GROUP,
    racket.GROUP,
    records.GROUP,
    rounding.GROUP,
    searching.GROUP,
    strings.GROUP,
    symbols.GROUP,
    syntactic_closures.GROUP,
    system.GROUP,
    tables.GROUP,
    transcendental.GROUP,
    vectors.GROUP,
    environments.GROUP,
    calls.GROUP,
    optimised_calls.GROUP,
    closures.GROUP,
    actions.GROUP,
    reflection.GROUP,
    syntax.GROUP,
    derived.GROUP,
    thunks.GROUP,
    driver.GROUP,
    pointers.GROUP,
)


def load_table(groups: Iterable[OperationGroup]) -> tuple[Mapping[str, Operation], Mapping[str, Operation]]:
    """All the operations of the groups by name, and those of them that are primitive procedures."""
    operations: dict[str, Operation] = {}
    primitives: dict[str, Operation] = {}
    for group in groups:
        for operation in group.operations:
            assert operation.name not in operations, f"{operation.name} is declared twice"
            operations[operation.name] = operation
        primitives.update({operation.name: operation for operation in group.primitives})
    return operations, primitives


OPERATIONS, PRIMITIVES = load_table(GROUPS)


def is_built_in(operation: Operation) -> bool:
    """Whether this is the table's own operation, and not one of the user's that has the same name."""
    return OPERATIONS.get(operation.name) is operation
