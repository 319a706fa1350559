"""`schemec check`."""

import sys
from collections import Counter
from typing import Any

import click

from runtime.data.source import Source
from schemec.cli.exit_status import Command, print_json
from schemec.cli.inputs import chosen_source_from, expression_source, require_program
from schemec.cli.limits import limited
from schemec.cli.options import options, refuse, settings_from, was_given
from toolchain.analysis.checker import check
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding, read_checked
from toolchain.analysis.subject import is_machine
from toolchain.linker.settings import Settings
from toolchain.linker.streams import uses_colour
from toolchain.syntax.programs import ChosenSource

_COLOURS = {ERROR: "red", WARNING: "yellow"}


@click.command("check", cls=Command, short_help="Find mistakes without running.")
@options("files expressions ops stack fold_case as_json")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Find mistakes in a Scheme program or a machine without running it. The status is 1 if any is an error.

    \b
    Examples:
      schemec check -e '(define (double x) (+ x y))'
      schemec check programs/machines/fibonacci.rm
      schemec check programs/exercises/5.14.scm::factorial-machine
    """
    require_program(files, expressions)
    sources = [*map(chosen_source_from, files), *map(expression_source, expressions)]
    settings = settings_from(given)
    if (settings.ops or was_given("stack")) and not any(_may_be_machine(each, settings) for each in sources):
        refuse("ops stack", "this is Scheme, and only register code has operations and restores to check")
    findings = check(sources, settings)
    if as_json:
        print_json({"findings": [finding.json() for finding in findings]})
    else:
        _print_findings(findings)
    sys.exit(1 if any(finding.severity == ERROR for finding in findings) else 0)


def _may_be_machine(source: Source, settings: Settings) -> bool:
    """Whether a file is register code or may make a machine. One that cannot be read might be either."""
    forms = read_checked(source, settings.fold_case, [])
    return forms is None or is_machine(forms) or isinstance(source, ChosenSource) or "make-machine" in source.text


def _print_findings(findings: list[Finding]) -> None:
    for finding in findings:
        text, severity = str(finding), f"{finding.severity}:"
        if uses_colour(sys.stdout):
            coloured = click.style(severity, fg=_COLOURS[finding.severity], bold=True)
            text = text.replace(f": {severity} ", f": {coloured} ", 1)
        print(text, end="\n\n")
    counts = sorted(Counter(finding.severity for finding in findings).items())
    print(", ".join(f"{count:,} {name}{'s' * (count > 1)}" for name, count in counts) or "No mistakes found.")
