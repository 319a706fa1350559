"""What an operation comes to, given what the path knows of its inputs.

Most are folded, inlined or called, as their entry in the table of operations allows. Those that handle argument
lists, procedures and environments have rules of their own, because that is where the book's code spends its time.
"""

from runtime.fast.rules import calls, environments  # noqa: F401  (they declare rules)
from runtime.fast.rules.general import MustStep, Use, constants_among, features_of, translate_operation

__all__ = ["MustStep", "Use", "constants_among", "features_of", "translate_operation"]
