"""Translating an image to one C file: declarations, then a function for each routine, and then the tables."""

from collections.abc import Sequence

from runtime.machine.addresses import Site
from toolchain.native.image import Image
from toolchain.native.inlining.inliner import Inliner
from toolchain.native.jumps import JumpTables
from toolchain.native.numbering import Numbering
from toolchain.native.planning.plan import Plan
from toolchain.native.tables import Tables
from toolchain.native.unboxing.writer import routine_text
from toolchain.python_limits import deep_recursion, seldom_collecting

_LARGE = 12_000  # translated instructions, which take a C compiler ten seconds

_HEADING = """\
// Register code that schemec has translated to C. Each instruction is in a comment above its translation. Those that
// run only once are not translated: they are in the table `instructions`, from which the stepper runs them.

#define COUNTING {counts} // whether instructions, pushes and the depth of the stack are counted
#define IS_LARGE {hurries} // whether the C compiler should hurry
#include "translated/instructions.h"\
"""


def translate(image: Image, *, counts: bool) -> str:
    """The C for an image. It keeps the counts, and so can limit the steps, if `counts` or the program asks for them."""
    return translation(image, counts=counts)[0]


def translation(image: Image, *, counts: bool, is_hurried: bool = False) -> tuple[str, Sequence[Site]]:
    """The C, and the sites that its numbers stand for. If it `is_hurried`, the C compiler optimises less."""
    with seldom_collecting(), deep_recursion():
        plan, names = Plan(image, counts=counts or image.needs_counts), Numbering(image)
        jump_tables, inliner = JumpTables(plan, names).definitions(), Inliner(plan, names)
        own = [each for each in plan.routines if not each.same_as]
        own.sort(key=lambda routine: plan.liveness.number[routine.entry])
        routines = [routine_text(plan, names, inliner, routine) for routine in own]
        tables = Tables(plan, names)
        definitions = tables.definitions()
        declarations = [*inliner.declarations(), *tables.declarations()]
        heading = _HEADING.format(counts=int(plan.counts), hurries=int(is_hurried or len(plan.routine_of) > _LARGE))
        parts = [heading, *declarations, *jump_tables, *routines, *definitions]
        return "\n\n".join(filter(None, parts)) + "\n", names.sites
