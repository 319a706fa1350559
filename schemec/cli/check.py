"""`schemec check`."""

import sys
from collections import Counter
from typing import Any

import click

from runtime.files import source_from_text
from schemec.cli.endings import Command, print_json
from schemec.cli.inputs import require_program, source_from
from schemec.cli.options import options, settings_from
from toolchain.checker import check
from toolchain.checker.findings import ERROR, WARNING, Finding
from toolchain.streams import uses_colour

_COLOURS = {ERROR: "red", WARNING: "yellow"}


@click.command("check", cls=Command, short_help="Find mistakes without running.")
@options("files expressions ops stack fold_case as_json")
def command(files: tuple[str, ...], expressions: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Find mistakes in a Scheme program or a machine without running it. The status is 1 if any is an error.

    \b
    Example:
      schemec check programs/machines/fibonacci.rm
    """
    require_program(files, expressions)
    sources = [*map(source_from, files), *(source_from_text("-e", text) for text in expressions)]
    findings = check(sources, settings_from(given))
    if as_json:
        print_json({"findings": [finding.json() for finding in findings]})
    else:
        _print_findings(findings)
    sys.exit(1 if any(finding.severity == ERROR for finding in findings) else 0)


def _print_findings(findings: list[Finding]) -> None:
    for finding in findings:
        text, severity = str(finding), f"{finding.severity}:"
        if uses_colour(sys.stdout):
            coloured = click.style(severity, fg=_COLOURS[finding.severity], bold=True)
            text = text.replace(f": {severity} ", f": {coloured} ", 1)
        print(text, end="\n\n")
    counts = sorted(Counter(finding.severity for finding in findings).items())
    print(", ".join(f"{count:,} {name}{'s' * (count > 1)}" for name, count in counts) or "No mistakes found.")
