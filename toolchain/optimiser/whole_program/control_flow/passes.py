"""The passes of -O3 over the control-flow graph, in order. A pass's title is what `compile --annotate` shows."""

from collections.abc import Callable

from toolchain.optimiser.dead_code import remove_copies, remove_dead_assignments, remove_unreachable_code
from toolchain.optimiser.graph import Graph
from toolchain.optimiser.jump_threading import remove_jumps_to_jumps
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.branches import copy_returns, fuse_tests, jump_to_own_body
from toolchain.optimiser.whole_program.control_flow.coalescing import coalesce_registers
from toolchain.optimiser.whole_program.control_flow.error_paths import end_paths_at_errors, keep_return_address
from toolchain.optimiser.whole_program.control_flow.held_registers import hold_registers
from toolchain.optimiser.whole_program.control_flow.known_checks import remove_known_checks, remove_known_tests
from toolchain.optimiser.whole_program.control_flow.saves import place_saves
from toolchain.optimiser.whole_program.control_flow.subexpressions import reuse_subexpressions

GRAPH_PASSES: list[tuple[str, Callable[[Graph, Remarks], None]]] = [
    ("loops", jump_to_own_body),
    ("error paths", end_paths_at_errors),
    ("jumps to jumps", remove_jumps_to_jumps),
    ("copies", coalesce_registers),
    ("tests", fuse_tests),
    ("known tests", remove_known_tests),
    ("common subexpressions", reuse_subexpressions),
    ("jumps to returns", copy_returns),
    ("dead assignments", remove_dead_assignments),
    ("unreachable code", remove_unreachable_code),
    ("copies", coalesce_registers),  # again, for the moves that the last few passes have made
    ("copies", remove_copies),
    ("jumps to jumps", remove_jumps_to_jumps),
    ("known types", remove_known_checks),
    ("error paths", keep_return_address),
    ("saves out of loops", hold_registers),
    ("saves", place_saves),
]
"""Each takes the control-flow graph that `generate` gives, and changes it in place."""
