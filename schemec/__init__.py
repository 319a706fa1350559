"""Chapter 5 of SICP as one toolchain.

These names are the whole Python API. The packages `toolchain` and `runtime`, and the modules beneath this one, are
internal. Each name is imported when it is first used, so that the command line starts quickly.
"""

from importlib import import_module
from threading import RLock
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from runtime.data.errors import Error
    from schemec.api.compiling import compile
    from schemec.api.grading import grade
    from schemec.api.graphs import call_graph, control_flow_graph, data_path_graph
    from schemec.api.machines import Machine
    from schemec.api.results import Comparison, Result
    from schemec.api.running import compare, run
    from schemec.api.sequences import InstructionSequence

__all__ = [
    "Comparison",
    "Error",
    "InstructionSequence",
    "Machine",
    "Result",
    "call_graph",
    "compare",
    "compile",
    "control_flow_graph",
    "data_path_graph",
    "grade",
    "run",
]

_MODULES = {
    "runtime.data.errors": ("Error",),
    "schemec.api.compiling": ("compile",),
    "schemec.api.sequences": ("InstructionSequence",),
    "schemec.api.results": ("Comparison", "Result"),
    "schemec.api.running": ("compare", "run"),
    "schemec.api.grading": ("grade",),
    "schemec.api.machines": ("Machine",),
    "schemec.api.graphs": ("control_flow_graph", "call_graph", "data_path_graph"),
}

# Two threads that start to import the same package through different modules can each see it half loaded.
_IMPORTING = RLock()

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _MODULES.items():
            if name in names:
                with _IMPORTING:
                    return getattr(import_module(module), name)
        raise AttributeError(f"module 'schemec' has no attribute {name!r}")

    def __dir__():
        return __all__
