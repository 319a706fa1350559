"""The table of procedures, which ends a comparison and starts a report."""

import os.path
import shlex
from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from runtime.errors import Error
from toolchain.analysis.blocks import Layout
from toolchain.analysis.procedures import Procedure, find_procedures
from toolchain.analysis.subject import Subject
from toolchain.comparison import Compared
from toolchain.compiler.program import compile_program
from toolchain.reports.terminal import several, table

_MOST_ROWS = 8


def procedure_table(procedures: Sequence[Procedure]) -> RenderableType:
    declared = ("needs", "modifies") if any(procedure.code for procedure in procedures) else ()
    rows = table("procedure", "instructions", "blocks", "edges", "saves", *declared, left=(0, 5, 6))
    for each in procedures:
        counts = (each.instructions, len(each.blocks), len(each.edges), each.saves)
        uses = (each.code.needs, each.code.modifies) if each.code else ()
        rows.add_row(Text(each.name), *(f"{count:,}" for count in counts), *(" ".join(sorted(use)) for use in uses))
    return rows


def control_flow_summary(compared: Compared, files: Sequence[str]) -> Iterator[RenderableType]:
    """The paragraphs that follow the statistics. They take no more than cutting the code into blocks."""
    if isinstance(compared.stop, KeyboardInterrupt) or not compared.program.forms:
        return
    level = compared.settings.level
    try:
        program = compile_program(compared.program.forms, level)
    except Error:  # the runs have met it too, unless it comes of a macro that only a loaded file defines
        return
    found = find_procedures(Layout(Subject(program.code.statements(), program)))
    top_level, *procedures = [procedure for procedure in found if procedure.code]
    if len(procedures) <= _MOST_ROWS:
        yield procedure_table(procedures or [top_level])
    else:
        by_size = sorted(procedures, key=lambda procedure: -procedure.instructions)
        rest = by_size[_MOST_ROWS:]
        size = several(sum(procedure.instructions for procedure in rest), "instruction")
        yield Group(procedure_table(by_size[:_MOST_ROWS]), Text(f"and {len(rest):,} more, with {size}", "dim"))
    if files and "-" not in files:
        page = os.path.splitext(os.path.basename(files[-1]))[0] + ".html"
        options = [f"-O{level}"] * bool(level) + ["--fold-case"] * compared.settings.fold_case
        yield "Graphs and liveness: " + shlex.join(["schemec", "report", *files, *options, "-o", page])
