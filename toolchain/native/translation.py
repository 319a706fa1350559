"""Translating an image to one C file: declarations, then a function for each group of blocks, and then the tables."""

from collections import defaultdict
from collections.abc import Sequence

from runtime.machine.addresses import LabelValue, Site
from toolchain.native.blocks import Plan
from toolchain.native.group_code import GroupWriter
from toolchain.native.image import Image
from toolchain.native.inlining import Inliner
from toolchain.native.numbering import Numbering
from toolchain.native.tables import Tables
from toolchain.python_limits import deep_recursion, seldom_collecting

_HEADING = """\
// Register code that schemec has translated to C. Each instruction is in a comment above its translation.

#define COUNTING {counts} // whether instructions, pushes and the depth of the stack are counted
#include "translated.h"\
"""


def translate(image: Image, *, counts: bool) -> str:
    """The C for an image. It keeps the counts, and so can limit the steps, if `counts` or the program asks for them."""
    return translation(image, counts=counts)[0]


def translation(image: Image, *, counts: bool) -> tuple[str, Sequence[Site]]:
    """The C, and the sites that its numbers stand for."""
    with seldom_collecting(), deep_recursion():
        plan, names = Plan(image, counts=counts or image.needs_counts), Numbering(image)
        value_labels: dict[int, list[LabelValue]] = defaultdict(list)
        for label in plan.value_labels:
            if label.address.instruction:
                value_labels[plan.group_of[label.address]].append(label)
        inliner, groups = Inliner(plan, names), []
        for number, blocks in enumerate(plan.groups):
            firsts = [names.first_label(block[0]) for block in blocks if block[0] in plan.entries]
            entry_labels = list(dict.fromkeys([*firsts, *value_labels[number]]))
            for label in entry_labels:  # numbers in a row let the C compiler make a `switch` into a table
                names.label(label)
            groups.append(GroupWriter(plan, names, inliner, number).text(value_labels[number], entry_labels))
        tables = Tables(plan, names)
        definitions = tables.definitions()
        parts = [_HEADING.format(counts=int(plan.counts)), *tables.declarations(), *groups, *definitions]
        return "\n\n".join(parts) + "\n", names.sites
