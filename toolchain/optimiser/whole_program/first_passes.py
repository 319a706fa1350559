"""The passes that take a core form to the forms of -O3. The library's procedures go through these before inlining."""

from collections.abc import Callable
from typing import TypeAlias

from toolchain.optimiser.open_coding import open_code_primitives
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.tail_positions import mark_tail_calls
from toolchain.optimiser.whole_program.bodies import bind_definitions
from toolchain.optimiser.whole_program.constant_globals import mark_constant_globals
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.loops import make_loops
from toolchain.syntax.forms import Form

FormPass: TypeAlias = Callable[[Form, KnownGlobals, Remarks], Form]

FIRST_PASSES: dict[str, FormPass] = {
    "tail calls": lambda form, known, remarks: mark_tail_calls(form),
    "open-code primitives": lambda form, known, remarks: open_code_primitives(form, known.facts, remarks),
    "internal definitions": bind_definitions,
    "constant globals": mark_constant_globals,
    "loops": make_loops,
}
