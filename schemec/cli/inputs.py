"""The files and expressions of a command line, and the file that it writes."""

import os
import sys
from collections.abc import Sequence
from functools import cache
from io import StringIO

import click

from runtime.files import LARGEST_SOURCE, decode_source, read_source, replace_file, source_from_text
from runtime.source import Source
from toolchain.programs import Program, read_program
from toolchain.streams import Streams


def source_from(path: str) -> Source:
    """A file, or standard input for `-`. A pipe gives its text only once, so a command reads each path only once."""
    context = click.get_current_context(silent=True)
    read = context.meta.setdefault("schemec.read", cache(_read)) if context else _read
    source: Source = read(path)
    return source


def _read(path: str) -> Source:
    return decode_source("<stdin>", sys.stdin.buffer.read(LARGEST_SOURCE + 1)) if path == "-" else read_source(path)


def program_from(
    files: Sequence[str], expressions: Sequence[str] = (), *, fold_case: bool = False, quiet: bool = False
) -> Program:
    return read_program(
        [source_from(path) for path in files],
        [source_from_text("-e", text) for text in expressions],
        fold_case=fold_case,
        warnings=StringIO() if quiet else sys.stderr,
    )


def require_program(files: Sequence[str], expressions: Sequence[str] = ()) -> None:
    if not files and not expressions:
        raise click.UsageError("there is no program: name a file, or give an expression with -e")


def standard_streams() -> Streams:
    return Streams(sys.stdin or StringIO(), sys.stdout, sys.stderr)


def refuse_to_overwrite(output: str | None, inputs: Sequence[str]) -> None:
    if output and os.path.isfile(output):
        for path in inputs:
            if os.path.exists(path) and os.path.samefile(path, output):
                raise click.UsageError(f"-o {output} would overwrite the input {path}")


def deliver(text: str, output: str | None) -> None:
    """To the file named by -o, or else to standard output."""
    if output is None or output == "-":
        sys.stdout.write(text)
    else:
        replace_file(output, text)
