"""The table of procedures, which ends a comparison and starts a report."""

from __future__ import annotations

import os.path
import shlex
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from io import StringIO
from typing import TYPE_CHECKING

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.table import OPERATIONS
from runtime.text.phrases import counted
from toolchain.analysis.subject import Subject
from toolchain.compiler.generators import NEXT, VAL, Compiler
from toolchain.compiler.sequences import append
from toolchain.linker.session import load_compiler, new_expander
from toolchain.linker.whole_programs import CompiledProgram, compile_program
from toolchain.measuring.comparison import Compared
from toolchain.optimiser import compiler_for
from toolchain.reports.terminal import table

if TYPE_CHECKING:
    from toolchain.analysis.procedures import Procedure

_MOST_ROWS = 8
_MOST_FORMS = 200  # the summary compiles no more top-level forms than this
_MOST_REGISTERS = 7
_LONGEST_CALLS = 60


@dataclass(frozen=True)
class ProcedureTable:
    """A row of sizes for each procedure. If the columns for needs and modifies do not fit, they follow as text."""

    procedures: Sequence[Procedure]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        whole = self._table(with_registers=any(each.code for each in self.procedures))
        if console.measure(whole, options=options.update_width(1000)).maximum <= options.max_width:
            yield whole
            return
        yield self._table(with_registers=False)
        alike: dict[str, list[str]] = {}
        for each in self.procedures:
            if each.code:
                use = f"needs ({_registers(each.code.needs)}), modifies ({_registers(each.code.modifies)})"
                alike.setdefault(use, []).append(each.name)
        for use, names in alike.items():
            yield Text(f"{'each' if len(names) == len(self.procedures) > 1 else ', '.join(names) + ':'} {use}")

    def _table(self, *, with_registers: bool) -> Table:
        declared = ("needs", "modifies") if with_registers else ()
        rows = table("procedure", "instructions", "blocks", "edges", "saves", *declared, left=(0, 5, 6))
        for each in self.procedures:
            counts = (each.instructions, len(each.blocks), len(each.edges), each.saves)
            uses = (each.code.needs, each.code.modifies) if each.code and with_registers else ()
            rows.add_row(Text(each.name), *(f"{count:,}" for count in counts), *map(_registers, uses))
        return rows


def control_flow_summary(compared: Compared, files: Sequence[str]) -> Iterator[RenderableType]:
    """The paragraphs that follow a comparison's statistics: the largest procedures, and how to see their graphs.

    To be quick, this finds only the blocks and the edges that the text shows, and solves no data-flow analysis.
    """
    if isinstance(compared.stop, KeyboardInterrupt) or not compared.program.forms:
        return
    level, fold_case = compared.settings.level, compared.settings.fold_case
    compiler = None if level else compared.settings.compiler
    if compiler:
        compiler = replace(compiler, messages=StringIO(), check=None)  # its run has said all that there is to say
    forms = compared.program.forms
    try:
        if len(forms) <= _MOST_FORMS:
            program = compile_program(forms, level, fold_case=fold_case, compiler=compiler)
        else:
            program = _compile_longest(
                forms,
                load_compiler(replace(compared.settings, compiler=compiler))
                if compiler
                else compiler_for(level, program=forms),
            )
    except Error:  # the runs have reported it, or else it is due to a macro that only a loaded file defines
        return
    # These import networkx, which is slow. By now the statistics have been printed, so they do not wait for it.
    from toolchain.analysis.layout import Layout
    from toolchain.analysis.procedures import find_procedures

    found = find_procedures(Layout(Subject(program.code.statements(), program, program.operations)))
    top_level, *procedures = [procedure for procedure in found if procedure.code]
    by_size = sorted(procedures, key=lambda procedure: -procedure.instructions)
    if len(forms) > _MOST_FORMS:
        if procedures:
            note = f"the biggest in the {_MOST_FORMS} longest of {len(forms):,} top-level forms"
            yield Group(ProcedureTable(by_size[:_MOST_ROWS]), Text(note, "dim"))
    elif rest := by_size[_MOST_ROWS:]:
        size = counted(sum(procedure.instructions for procedure in rest), "instruction")
        yield Group(ProcedureTable(by_size[:_MOST_ROWS]), Text(f"and {len(rest):,} more, with {size}", "dim"))
    else:
        yield ProcedureTable(procedures or [top_level])
    if files and "-" not in files:
        page = os.path.splitext(os.path.basename(files[-1]))[0] + ".html"
        options = [f"-O{level}"] * bool(level) + ["--fold-case"] * fold_case
        options += ["--compiler", compiler.name] if compiler else []
        calls = [word for each in compared.program.sources[len(files) :] for word in ("-e", each.text)]
        options += calls if len(shlex.join(calls)) <= _LONGEST_CALLS else []  # so that the page replays them
        yield "Graphs and liveness: " + shlex.join(["schemec", "report", *files, *options, "-o", page])


def _compile_longest(data: Sequence[tuple[Value, Span]], compiler: Compiler) -> CompiledProgram:
    """Compile only the longest forms of a large program. The others are just expanded, since they may define macros."""
    expander = new_expander()
    longest = set(sorted((span for _, span in data), key=lambda span: span.start - span.end)[:_MOST_FORMS])
    forms = [(expander.expand(datum, span), span) for datum, span in data]
    sequences = [compiler.compile_top_level(form, VAL, NEXT) for form, span in forms if span in longest]
    return CompiledProgram(append(*sequences), compiler.procedures, {**OPERATIONS, **compiler.own_operations})


def _registers(names: Collection[str]) -> str:
    """Registers' names for the table. Optimised code has very many, so a long list shows only the book's own."""
    if len(names) <= _MOST_REGISTERS:
        return " ".join(sorted(names))
    usual = sorted(name for name in names if name in Compiler.all_registers)
    return " ".join([*usual, f"and {len(names) - len(usual)} more"])
