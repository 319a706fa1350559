"""Reading the file that a program loads."""

import os.path
import re
from typing import TextIO

from runtime.data.errors import LimitError, diagnostic
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.text.files import path_to_load, read_source
from toolchain.syntax.programs import read_forms

_DEEPEST_LOAD = 100
_BOOK_FILES = r"(ch5(-[\w-]+)?|load-eceval(-compiler)?)(\.scm)?"


class LoadedSource(Source):
    """A file that a program loaded, from a place in another."""

    def __init__(self, source: Source, loaded_from: Span | None) -> None:
        super().__init__(source.name, source.text)
        outer = loaded_from.source if loaded_from else None
        self.depth: int = outer.depth + 1 if isinstance(outer, LoadedSource) else 1


def forms_to_load(name: str, span: Span | None, fold_case: bool, warnings: TextIO) -> list[tuple[Value, Span]]:
    if re.fullmatch(_BOOK_FILES, os.path.basename(name)) and not os.path.exists(path_to_load(name, span)):
        hint = "make-machine and compile are ready to use, and the evaluator is schemec repl"
        message = f"{name} is not there, and is not needed: the code of chapter 5 is built in"
        print(diagnostic("note", message, span, [hint]), file=warnings)
        return []
    source = LoadedSource(read_source(path_to_load(name, span)), span)
    if source.depth > _DEEPEST_LOAD:
        raise LimitError(f"{name} loads itself, directly or through other files, without end")
    return read_forms(source, fold_case, warnings)
