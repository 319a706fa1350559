"""The ways in which the Python API accepts a program."""

import os
import re
import sys
from numbers import Number
from typing import Any, TypeAlias

import sexpdata

from runtime.data.errors import Error
from runtime.data.source import Source
from runtime.text.files import read_named_source, source_from_text
from runtime.text.interchange import from_python
from runtime.text.printer import write
from schemec.api.sequences import InstructionSequence
from schemec.api.sexpdata_programs import uses_t_as_a_name, with_names_restored
from toolchain.notations.recognition import is_register_code, require_one_language
from toolchain.syntax.programs import Program, read_chosen, read_program

Code: TypeAlias = str | os.PathLike[str] | list[Any] | InstructionSequence
"""Program text, the path of a file, one form as a sexpdata value, or compiled code."""

_DATA = (sexpdata.String, list, tuple, Number, sexpdata.Quoted, sexpdata.Delimiters)
_FILE_NAME = re.compile(r"""[^\s()'";]+\.(scm|rkt|ss|rm|md|org|ipynb)(::\S+)?""")


def _source_of(code: Code, t_is_a_name: bool) -> Source:
    if isinstance(code, os.PathLike):
        return read_chosen(os.fspath(code), read_named_source)
    if isinstance(code, InstructionSequence):
        return source_from_text("<listing>", str(code))
    if isinstance(code, _DATA):
        source = _given_text(write(from_python(with_names_restored(code, t_is_a_name=t_is_a_name))))
        source.from_sexpdata = True
        return source
    if not isinstance(code, str):
        raise TypeError(f"a program is text, a pathlib.Path or a sexpdata value, not {type(code).__name__}")
    if _FILE_NAME.fullmatch(code):
        raise ValueError(f"a string is a program's text: for the file, write pathlib.Path({code!r})")
    return _given_text(str(code), may_be_document=True)


def _given_text(text: str, *, may_be_document: bool = False) -> Source:
    source = source_from_text("<string>", text, may_be_document=may_be_document)
    source.from_python = True
    return source


def program_of(*codes: Code, fold_case: bool = False) -> Program:
    """Read the parts of a program, which must be all Scheme or all register code."""
    t_is_a_name = uses_t_as_a_name(code for code in codes if isinstance(code, _DATA))
    program = read_program((_source_of(code, t_is_a_name) for code in codes), fold_case=fold_case, warnings=sys.stderr)
    require_one_language(program.forms)
    return program


def scheme_of(*codes: Code, fold_case: bool = False) -> Program:
    """As `program_of`, but register code is an error."""
    program = program_of(*codes, fold_case=fold_case)
    if program.machine_name is not None:
        raise Error(f"::{program.machine_name} means a machine, not Scheme: use schemec.Machine(path).run()")
    if is_register_code(program.forms):
        raise Error("this is register code, not Scheme: use schemec.Machine(code).run()", program.forms[0][1])
    return program
