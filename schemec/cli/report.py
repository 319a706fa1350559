"""`schemec report`."""

from __future__ import annotations

import os.path
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, redirect_stdout
from dataclasses import replace
from io import StringIO
from typing import TYPE_CHECKING, Any

import click

from runtime.data.errors import Error, note, warn
from runtime.data.limits import LIMITS, OverLimit
from runtime.data.values import Value
from schemec.cli.exit_status import Command, print_json
from schemec.cli.inputs import (
    deliver,
    machine_from,
    program_from,
    refuse_to_overwrite,
    require_program,
    standard_streams,
)
from schemec.cli.limits import limited
from schemec.cli.options import inputs_from, options, refuse, settings_from, was_given
from toolchain.linker.results import exit_status
from toolchain.linker.settings import Settings
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.analysis.analysed import Analysed
    from toolchain.analysis.from_source import Reported
    from toolchain.analysis.procedures import Procedure

VIEWS = ("cfg", "liveness", "datapaths")
_FORMATS = {".html": "html", ".htm": "html", ".svg": "svg", ".dot": "dot", ".gv": "dot"}
_OTHER_PICTURES = (".png", ".pdf", ".jpg", ".jpeg", ".gif")


@click.command("report", cls=Command, short_help="Show control flow, liveness and data paths.")
@options("files expressions level compiler")
@click.option(
    "--view",
    "views",
    type=click.Choice(VIEWS),
    multiple=True,
    metavar="VIEW",
    help="Show only cfg, liveness or datapaths. Repeatable.",
)
@click.option("--procedure", metavar="NAME", help="Show only this procedure, or a machine's subroutine.")
@options("evaluator", help="Report on this evaluator's controller.")
@options("inputs ops stack memory heap max_steps max_stack fold_case seed")
@options("output", help="Write to this file, in the format of its name.")
@options("as_json")
@limited
def command(
    files: tuple[str, ...],
    expressions: tuple[str, ...],
    views: tuple[str, ...],
    procedure: str | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Show the control flow, live registers and data paths of a Scheme program's code, or of a machine.

    The report is text, unless OUT ends in .svg or .dot, for one picture, or in .html, for an interactive page that also
    runs the program and can replay it. The machines that a Scheme program makes are shown beside its code. FILE::NAME,
    --set or --view datapaths asks for a machine alone.

    \b
    Examples:
      schemec report programs/factorial.scm -o factorial.html
      schemec report programs/factorial.scm --procedure factorial
      schemec report programs/machines/gcd.rm --view datapaths -o gcd.svg
      schemec report programs/machines/fibonacci.rm --set n=5 -o fibonacci.html
      schemec report programs/exercises/5.45.scm::factorial-machine --view cfg
      schemec report programs/factorial.scm --compiler open-coding -o open.html
      schemec report -e '(iota 9)' --memory mark-sweep --heap 12 -o heap.html
      schemec report --evaluator standard -e '(+ 1 2)' -o evaluator.html
    """
    of_evaluator = was_given("evaluator")
    if not of_evaluator:
        require_program(files, expressions)
    refuse_to_overwrite(output, [*files, *given["ops"], given["evaluator"], given["compiler"]])
    form = _format_of(output, views)
    as_json |= (output or "").lower().endswith(".json")
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    if not (program.sources or settings.controller or settings.ops):
        refuse("fold_case", "there is no text of yours to read")
    stop = None
    with _garbage_collection_for(form, settings):
        reported, machines = _reported(program, settings, form, views, procedure)
        _refuse_unused_options(reported, form)
        analysed = reported.analysed
        chosen = None if procedure is None else analysed.procedures_named(procedure)
        if form == "html":
            title = " ".join(map(os.path.basename, files)) or (expressions[0] if expressions else "")
            title = f"{given['evaluator']} evaluator{title and f' on {title}'}" if of_evaluator else title
            text, stop = _page(title, program, [reported, *machines], settings, inputs_from(given), views, chosen)
        elif form == "text":
            text = _text(reported, machines, views, chosen, as_json=as_json, to_file=bool(output))
        else:
            text = _picture(analysed, form, views, chosen)
    with LIMITS.get().paused():
        deliver(text, output)
    if stop:
        sys.exit(exit_status(stop))


def _reported(
    program: Program, settings: Settings, form: str, views: Sequence[str], procedure: str | None
) -> tuple[Reported, list[Reported]]:
    """The code that the report is about, and the machines to show beside it."""
    # These are imported here so that --help does not load networkx.
    from toolchain.analysis.from_source import reported_in, reported_machine
    from toolchain.linker.machines.machine_search import find_machines
    from toolchain.notations.recognition import means_a_machine

    if was_given("evaluator") or means_a_machine(program):
        return reported_in(program, settings, sys.stderr, of_evaluator=was_given("evaluator")), []
    only_paths = set(views) == {"datapaths"}
    made = find_machines(program, settings) if procedure is None or only_paths else []
    about_compiled_code = procedure is not None or any(map(was_given, ("level", "compiler")))
    if was_given("inputs") or (only_paths and not about_compiled_code and (made or _calls_make_machine(program))):
        return reported_machine(machine_from(program, settings), settings, program.added_forms), []
    compiled = reported_in(program, settings, sys.stderr)
    if made and (procedure is not None or form in ("svg", "dot")):
        hints = [f"for the machine {each.name}, name {program.machine_file}::{each.name}" for each in made]
        note(sys.stderr, "this shows the program's compiled code", None, hints)
        return compiled, []
    machines = []
    for machine in made:
        try:
            machines.append(reported_machine(machine, settings))
        except Error as error:
            message = f"the machine {machine.name} is left out: {error.message}"
            warn(sys.stderr, message, error.span, error.hints)
    return compiled, machines


def _calls_make_machine(program: Program) -> bool:
    """Whether a program tries to make a machine. If it has made none, the search for one says what went wrong."""
    from toolchain.linker.rehearsal import calls_of_make_machine

    return any(call for datum, span in program.forms for call in calls_of_make_machine(datum, span))


def _garbage_collection_for(form: str, settings: Settings) -> AbstractContextManager[None]:
    """A context that turns Python's garbage collector off while a page is made under a time limit."""
    from toolchain.reports.page.time_limits import never_collecting

    is_brief = settings.max_steps is None and settings.max_seconds is None
    return never_collecting() if form == "html" and is_brief else nullcontext()


def _format_of(output: str | None, views: Sequence[str]) -> str:
    """The format that the output's name asks for. Options that do not apply to that format are refused."""
    suffix = os.path.splitext(output or "")[1].lower()
    if suffix in _OTHER_PICTURES:
        raise click.UsageError(f"-o {output}: a picture can be .svg or .dot, and a page .html")
    form = _FORMATS.get(suffix, "text")
    if form != "text":
        refuse("as_json", f"-o {output} asks for {form.upper()}")
    if form != "html":
        refuse("memory heap", "only a page (-o OUT.html) runs over vector memory; compile --memory shows lowered code")
        refuse("inputs max_steps max_stack seed", "only a page (-o OUT.html) runs the program")
    if form in ("svg", "dot") and "datapaths" in views and len(set(views)) > 1:
        raise click.UsageError(f"{output} holds one picture: ask for --view datapaths by itself")
    return form


def _refuse_unused_options(reported: Reported, form: str) -> None:
    """Refuse the options that would have no effect on this kind of code."""
    if reported.controller:
        refuse("level compiler", "this is register code, which is not compiled")
    elif form != "html":
        refuse("ops stack", "this shows compiled Scheme, and only a page (-o OUT.html) runs it")
    if reported.forms and not reported.analysed.subject.is_linked:
        refuse("expressions", "this is a machine, not Scheme")
    if reported.forms and _is_made(reported):
        refuse("expressions", "this machine is made by make-machine, so pipe the expressions in for it to read")
    if reported.forms and form != "html":
        raise click.UsageError("only a page (-o OUT.html) shows this register code at work on Scheme")
    if not reported.controller or (reported.forms and reported.analysed.subject.is_evaluator):
        refuse("inputs", "this runs Scheme, and only a machine has registers to set")


def _is_made(reported: Reported) -> bool:
    """Whether the code is that of a machine which a Scheme program makes."""
    return reported.machine is not None and not is_register_code(reported.machine.forms)


def _text(
    reported: Reported,
    machines: Sequence[Reported],
    views: Sequence[str],
    chosen: list[Procedure] | None,
    *,
    as_json: bool,
    to_file: bool,
) -> str:
    """The report as text or JSON, if it is for a file. Otherwise it is printed here, where it can have colour."""
    from toolchain.reports.analysis import analysis_json, machine_json, print_analysis, print_title

    text = StringIO()
    with redirect_stdout(text if to_file else sys.stdout):
        if as_json:
            made = [machine_json(each.machine, each.analysed) for each in machines if each.machine]
            print_json(analysis_json(reported.analysed, chosen) | ({"machines": made} if made else {}))
        else:
            for part in (reported, *machines):
                if part is not reported:
                    print()
                if machines or _is_made(part):
                    print_title(part.machine, sys.stdout)
                print_analysis(part.analysed, views or VIEWS, chosen, sys.stdout)
    return text.getvalue()


def _picture(analysed: Analysed, form: str, views: Sequence[str], chosen: list[Procedure] | None) -> str:
    from toolchain.reports.pictures.flow import FlowCharts
    from toolchain.reports.pictures.wiring import Wiring, wiring_dot, wiring_picture

    if "datapaths" in views:
        paths = analysed.data_paths_of(chosen) if chosen else analysed.data_paths
        wiring = Wiring(paths.parts, paths.wires)
        return wiring_dot(wiring) if form == "dot" else wiring_picture(wiring.folded()).document()
    charts = FlowCharts(analysed, liveness="liveness" in views)
    return charts.dot(chosen) if form == "dot" else charts.svg(chosen)


def _page(
    title: str,
    program: Program,
    parts: Sequence[Reported],
    settings: Settings,
    inputs: dict[str, Value],
    views: Sequence[str],
    chosen: list[Procedure] | None,
) -> tuple[str, OverLimit | None]:
    """The HTML page about the code, which opens at the first of the `parts`, and any limit that stopped its runs."""
    from toolchain.reports.page.assembly import page
    from toolchain.reports.page.study import MOST_STACK, Study

    settings = settings if was_given("max_stack") else replace(settings, max_stack=MOST_STACK)
    first_shown = chosen[0] if chosen else None
    studies = [
        Study(analysed, settings, program, controller, forms, machine, inputs, first_shown, is_alone=len(parts) == 1)
        for analysed, controller, forms, machine in parts
    ]
    stdin = standard_streams().stdin
    for study in studies:
        study.run(stdin)
        stdin = stdin if study.input_read is None else StringIO(study.input_read)  # the next gets the same input
    sys.stderr.write(studies[0].warnings)
    if stop := studies[0].result and studies[0].result.error:
        message = f"the page shows a run that ended early: {stop.message}"
        warn(sys.stderr, message, stop.span, stop.hints)
    stops = [study.result.stop for study in studies if study.result]
    with LIMITS.get().paused():  # a page shows only the start of any value, so making it takes bounded time
        return page(title, studies, views), next((each for each in stops if isinstance(each, OverLimit)), None)
