"""The files and expressions of a command line, and the file that it writes."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from functools import cache
from io import StringIO
from typing import TYPE_CHECKING

import click

from runtime.data.errors import Error, FileError, ReadError
from runtime.data.source import Source
from runtime.text.files import LARGEST_SOURCE, decode_source, read_named_source, read_source, source_from_text
from runtime.text.sandbox import confined_to
from runtime.text.writing import replace_file
from toolchain.linker.settings import LEVELS, Settings
from toolchain.linker.streams import Streams
from toolchain.notations.recognition import require_one_language
from toolchain.syntax.programs import Program, read_chosen, read_program, split_machine_name

if TYPE_CHECKING:
    from toolchain.linker.machines.found_machines import FoundMachine

_MADE_BY_REPORT = (".html", ".htm", ".svg", ".dot", ".gv", ".png", ".pdf", ".json")


def source_from(path: str) -> Source:
    """A file, or standard input for `-`. A pipe gives its text only once, so a command reads each path only once."""
    context = click.get_current_context(silent=True)
    read = context.meta.setdefault("schemec.read", cache(_read)) if context else _read
    source: Source = read(path)
    return source


def chosen_source_from(path: str) -> Source:
    """The same for a path that may be `FILE::NAME`."""
    return read_chosen(path, source_from)


def _read(path: str) -> Source:
    if path == "-":
        return decode_source("<stdin>", sys.stdin.buffer.read(LARGEST_SOURCE + 1))
    try:
        return read_named_source(path)
    except FileError as error:
        if not os.path.exists(path) and (hint := _meant_as_option(path)):
            error.hints = [hint]
        raise


def _meant_as_option(word: str) -> str | None:
    from shlex import quote

    if word.startswith(("(", "'(")):
        return f"an expression needs -e before it: -e {quote(word)}"
    if re.fullmatch(r"[^\s=/]+=[^/]+", word):
        return f"a register's value needs --set before it: --set {quote(word)}"
    if word == "=":
        return "--set takes no spaces round its =, as in --set n=10"
    if re.fullmatch(r"\d+\.\.\d+", word):
        return f"a range needs --n before it: --n {word}"
    if re.fullmatch(r"\d+", word):
        return f"give a machine its input with --set n={word}, and call a procedure with -e '(f {word})'"
    return None


def argument_source(name: str, text: str) -> Source:
    """Program text from the command line. In an ASCII locale it is taken for UTF-8, as a file is."""
    if sys.getfilesystemencoding() == "ascii":
        text = text.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")
    return source_from_text(name, text)


def expression_source(text: str) -> Source:
    source = argument_source("-e", text)
    source.is_expression = True
    return source


def program_from(
    files: Sequence[str], expressions: Sequence[str] = (), *, fold_case: bool = False, quiet: bool = False
) -> Program:
    program = read_program(
        [chosen_source_from(path) for path in files],
        [expression_source(text) for text in expressions],
        fold_case=fold_case,
        warnings=StringIO() if quiet else sys.stderr,
    )
    require_one_language(program.forms[: program.first_expression])
    return program


def machine_from(program: Program, settings: Settings) -> FoundMachine:
    """The machine that a command line means. It is a slip to give --set to a Scheme program that makes none."""
    from toolchain.linker.machines.machine_search import NoMachine, find_machine

    try:
        return find_machine(program, settings, sys.stderr)
    except NoMachine:
        if program.machine_name is None and click.get_current_context().params.get("inputs"):
            reason = "this is a Scheme program, and only a machine has registers to set"
            raise click.UsageError(f"--set does not apply: {reason}") from None
        raise


def require_program(files: Sequence[str], expressions: Sequence[str] = ()) -> None:
    if not files and not expressions:
        raise click.UsageError("there is no program: name a file, or give an expression with -e")


def standard_streams() -> Streams:
    return Streams(sys.stdin, sys.stdout, sys.stderr)


def refuse_to_overwrite(output: str | None, inputs: Sequence[str]) -> None:
    """Refuse an -o that names an input or another Scheme program, or that is a slip for -O."""
    if output in [str(level) for level in LEVELS]:
        raise click.UsageError(f"-o names a file to write: did you mean -O{output}, with a capital letter?")
    if output and os.path.isfile(output):
        for path, _ in map(split_machine_name, inputs):
            if os.path.exists(path) and os.path.samefile(path, output):
                raise click.UsageError(f"-o {output} would overwrite the input {path}")
        if work := _work_in(output):
            raise click.UsageError(f"-o {output} would overwrite {work}: remove it first, if you mean to")


def _work_in(path: str) -> str | None:
    """What a file holds, if that is something which a person wrote and which schemec could have run."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix in (".rm", *_MADE_BY_REPORT):
        return None
    try:
        with confined_to(None):  # the program is not reading it, and must not come to be allowed to
            source = read_source(path)
    except ReadError:
        return "a file that may have Scheme in it"
    except Error:
        return None
    if source.document:
        return "a document with Scheme in it"
    is_program = suffix in (".scm", ".rkt", ".ss") and re.search(r"^\(define\s", source.text, re.MULTILINE)
    return "a Scheme program" if is_program else None


def require_text_file(output: str | None) -> None:
    """Refuse to write register code to a file that is named like a page or a picture."""
    suffix = os.path.splitext(output or "")[1].lower()
    if suffix in _MADE_BY_REPORT:
        hint = "schemec report makes pages, pictures and JSON"
        raise click.UsageError(f"-o {output}: this writes register code, as in -o OUT.rm\n  hint: {hint}")


def deliver(text: str, output: str | None) -> None:
    """Write text to the file named by -o, or else to standard output."""
    if output is None or output == "-":
        sys.stdout.write(text)
    else:
        replace_file(output, text)
