"""The ways in which the Python API accepts a program."""

import os
import sys
from typing import Any, TypeAlias

import sexpdata

from runtime.files import read_source, source_from_text
from runtime.interchange import from_python
from runtime.printer import write
from runtime.source import Source
from toolchain.programs import Program, read_program

Code: TypeAlias = str | os.PathLike[str] | list[Any]
"""Program text, the path of a file, or one form as a sexpdata value."""


def source_of(code: Code) -> Source:
    if isinstance(code, os.PathLike):
        return read_source(os.fspath(code))
    is_text = isinstance(code, str) and not isinstance(code, sexpdata.String)
    return source_from_text("<string>", str(code) if is_text else write(from_python(code)))


def program_of(*codes: Code, fold_case: bool = False) -> Program:
    return read_program(map(source_of, codes), fold_case=fold_case, warnings=sys.stderr)
