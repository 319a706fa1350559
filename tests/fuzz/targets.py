"""What the fuzzer tries on arbitrary bytes. A target may raise `Error`; any other exception is a fault."""

import re
from collections.abc import Callable
from io import StringIO
from typing import NamedTuple

from runtime.data.errors import Error, FileError
from runtime.data.source import Source
from runtime.text.files import decode_source
from runtime.text.printer import write
from runtime.text.reader import plain, read_all
from tests.folders import ROOT
from toolchain.linker.machines.loaded_machines import load_machine
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import read_controller
from toolchain.notations.recognition import is_register_code

_REACHES_FILES = re.compile("file|load|include")


def read(data):
    """Whatever can be read is written as text that reads as the same."""
    for datum, _ in forms_of(data):
        text = write(plain(datum))
        try:
            [(again, _)] = read_all(Source("written", text))
        except Error as error:
            raise AssertionError(f"{text} cannot be read back") from error
        assert write(plain(again)) == text


def expand(data):
    """Whatever expands can be compiled and assembled, and given to the evaluator."""
    session = Session(Settings(level=len(data) % 3), no_streams())
    for datum, span in harmless(forms_of(data)):
        session.link(session.compile(datum, span))
        write(session.expression(datum, span))


def assemble(data):
    forms = harmless(forms_of(data))
    is_register_code(forms)
    machine = load_machine(read_controller(forms), Settings(max_steps=300), no_streams(), {})
    machine.machine.registers.update(dict.fromkeys(machine.controller.all_registers[:2], 3))
    run = machine.run()
    for value in run.registers.values():
        write(value)
    if run.error:
        raise run.error


def forms_of(data):
    return read_all(decode_source("fuzzed", data))


def harmless(forms):
    """No forms at all, if any of them names a way to open a file."""
    return [] if any(_REACHES_FILES.search(write(datum)) for datum, _ in forms) else forms


def no_streams():
    return Streams(StringIO("12 18"), StringIO(), StringIO())


class Target(NamedTuple):
    action: Callable[[bytes], None]
    patterns: tuple[str, ...]  # of the files that the fuzzer starts from
    separator: bytes  # between the pieces of such a file

    def __call__(self, data):
        try:
            self.action(data)
        except Error as error:
            assert str(error) and (error.span or isinstance(error, FileError)), f"no place: {error}"

    def seeds(self):
        paths = sorted(path for pattern in self.patterns for path in ROOT.glob(pattern))
        return [piece for path in paths for piece in re.split(self.separator, path.read_bytes()) if piece]


_BEFORE_A_FORM = rb"\n(?=\()"
TARGETS = {
    "reader": Target(
        read, ("tests/conformance/language/[cn]*.scm", "tests/conformance/language/strings.scm"), _BEFORE_A_FORM
    ),
    "expander": Target(
        expand, ("tests/conformance/language/syntax-*.scm", "tests/toolchain/syntax/expansion/*"), rb"\n\n"
    ),
    "assembler": Target(
        assemble,
        ("programs/machines/*.rm", "tests/toolchain/[ln]*/*/*.rm", "tests/conformance/reference/*/*.rm"),
        rb"\Z",
    ),
}
