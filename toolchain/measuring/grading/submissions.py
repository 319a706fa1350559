"""The files of one submission, which is a file or a folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from io import StringIO

from runtime.data.errors import Error, FileError
from runtime.data.source import Source, Span
from runtime.data.values import String, Value
from runtime.machine.notation import head_of, parts_of
from runtime.text.files import read_source
from runtime.text.reader import read_all
from toolchain.syntax.languages import is_import
from toolchain.syntax.loading import path_to_load
from toolchain.syntax.programs import Program, read_program

Forms = Sequence[tuple[Value, Span]]

_PROGRAMS = (".scm", ".rkt", ".ss", ".sls", ".sld", ".rm")
_DOCUMENTS = (".md", ".markdown", ".org", ".ipynb")
_MOST_FILES = 1000


class Diagnostics(StringIO):
    """A stream for schemec's own warnings. The first line of each becomes a note, until it is closed."""

    def __init__(self, note: Callable[[str], None]) -> None:
        super().__init__()
        self._note = note

    def write(self, text: str) -> int:
        if text.strip() and not self.closed:
            self._note(text.strip().splitlines()[0])
        return len(text)

    def flush(self) -> None:
        pass


class Submission:
    """A submission's text, which is read from disk only once. An `Error` is raised if it has nothing to mark.

    `files` are all that it may read, and `sources` are those to run: the ones that no other file of it loads.
    """

    def __init__(self, path: str, cases_file: str, note: Callable[[str], None]) -> None:
        self._note = note
        self._warnings = Diagnostics(note)
        if os.path.isdir(path):
            self.files = [each for each in self._files_in(path) if not os.path.samefile(each, cases_file)]
            self.sources = self._sources_among(
                _with_suffix(self.files, _PROGRAMS) or _with_suffix(self.files, _DOCUMENTS)
            )
        else:
            self.files = [path]
            self.sources = [self._single_file(path, cases_file)]
        if not any(read_all(source) for source in self.sources):
            raise FileError(f"there is no code in {path}")

    def programs(self, fold_case: bool) -> list[Program]:
        """Each source as a program. It is read afresh, because a run can mutate the constants in its forms."""
        return [read_program([source], fold_case=fold_case, warnings=self._warnings) for source in self.sources]

    def _single_file(self, path: str, cases_file: str) -> Source:
        if os.path.exists(path) and not os.path.isfile(path):
            raise FileError(f"cannot read {path}: it is not an ordinary file")
        if os.path.exists(path) and os.path.samefile(path, cases_file):
            raise FileError(f"{path} is the cases file, and not a submission")
        if os.path.islink(path):
            self._note(f"{path} is a symbolic link: the file that it leads to was marked")
        return read_source(path)

    def _files_in(self, folder: str) -> list[str]:
        """The ordinary files at any depth. No link is followed: it could lead to another student's work."""
        files: list[str] = []
        for parent, folders, names in os.walk(folder):
            folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
            for path in (os.path.join(parent, name) for name in [*sorted(names), *folders] if name[0] != "."):
                if os.path.islink(path):
                    self._note(f"{path} is left out: it is a symbolic link")
                elif os.path.isfile(path):
                    files.append(path)
            if len(files) > _MOST_FILES:
                raise FileError(f"{folder} has more than {_MOST_FILES:,} files")
        return files

    def _sources_among(self, paths: Sequence[str]) -> list[Source]:
        readable: dict[Source, Forms] = {}
        failures: list[Error] = []
        for path in paths:
            try:
                source = read_source(path)
                readable[source] = read_all(source)
            except Error as error:
                failures.append(error)
        if failures and not readable:
            raise failures[0]
        for failure in failures:
            self._note(f"a file is left out: {failure.message}" + (f" at {failure.span}" if failure.span else ""))
        loaded = {path for forms in readable.values() for path in _paths_loaded_by(forms)}
        return [source for source in readable if os.path.abspath(source.name) not in loaded] or list(readable)[:1]


def _with_suffix(paths: Sequence[str], suffixes: tuple[str, ...]) -> list[str]:
    return [path for path in paths if path.lower().endswith(suffixes)]


def _paths_loaded_by(forms: Forms) -> Iterator[str]:
    for datum, span in forms:
        if head_of(datum) in ("load", "include") or is_import(datum):
            operands = [each for operand in parts_of(datum) for each in (operand, *parts_of(operand))]
            yield from (os.path.abspath(path_to_load(each.text, span)) for each in operands if isinstance(each, String))
