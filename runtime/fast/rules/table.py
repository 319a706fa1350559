"""The table of all the rules, by the name of the operation."""

from runtime.fast.profile import ITSELF, Feature
from runtime.fast.rules import calls, closures, control, environments, records
from runtime.machine.operations import Operation
from runtime.table import is_built_in

RULES = {
    name: rule
    for module in (calls, closures, control, environments, records)
    for name, rule in module.GROUP.rules.items()
}


def features_of(operation: Operation) -> tuple[Feature, ...]:
    """What the profile records of an operation's inputs. For a syntax operation, that is the expression itself."""
    if not is_built_in(operation):
        return ()
    if operation.is_syntax:
        return (Feature(0, ITSELF),)
    return RULES[operation.name].features if operation.name in RULES else ()
