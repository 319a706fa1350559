"""Where a program's working directory will be at each `load`, as far as that can be told without running it.

A directory is an absolute path, or empty while the program has chosen none, or None if it is not known.
"""

import os
from collections.abc import Callable, Container, Mapping

from runtime.data.pathnames import Pathname
from runtime.data.source import Source
from runtime.data.values import String
from runtime.text import sandbox
from toolchain.syntax.forms import Application, Constant, Form, Lambda, Reference
from toolchain.syntax.trees import in_sequence, walk

_SETTERS = ("set-working-directory-pathname!", "cd")
_BINDER = "with-working-directory-pathname"
_CONVERSIONS: Mapping[str, Callable[[Pathname], Pathname]] = {
    "->pathname": lambda path: path,
    "->namestring": lambda path: path,
    "directory-pathname": lambda path: Pathname(path.directory),
    "directory-namestring": lambda path: Pathname(path.directory),
    "pathname-as-directory": Pathname.as_directory,
}


class WorkingDirectories:
    """Follows the working directory through the top-level forms of a program and of the files that it loads.

    `redefined` has the globals that the program has changed so far, which are no longer the library's procedures.
    """

    def __init__(self, redefined: Container[str]) -> None:
        self._redefined = redefined
        self._chosen: str | None = ""  # the run's own directory, outside any with-working-directory-pathname
        self._may_be_bound = False  # whether the program has mentioned with-working-directory-pathname
        self._of_files: dict[Source, str | None] = {}  # the directory in which each loaded file starts
        self._of_calls: dict[Form, str | None] = {}  # that of each call which runs as soon as its form does

    def enter(self, source: Source, call: Form) -> None:
        """Record that a file's forms run inside this call of `load`."""
        self._of_files[source] = self.at(call)

    def notice(self, form: Form, *, is_loaded: bool) -> None:
        """Record what a top-level form does to the directory. It `is_loaded` if another file brought in its own."""
        source = form.span.source
        mentioned = {
            part.variable.name.name for part in walk(form) if isinstance(part, Reference) and part.variable.is_global
        }
        self._may_be_bound |= _BINDER in mentioned
        if not is_loaded or source in self._of_files:
            self._record((form,), self._of_files.get(source, self._chosen))
        match form:
            case Application(_, (name,)) if self._called(form) in _SETTERS and not is_loaded:
                self._chosen = self._entered(name, form)
            case _ if any(name in mentioned and name not in self._redefined for name in _SETTERS):
                self._chosen = None

    def at(self, call: Form) -> str | None:
        """The directory when a call runs. One inside a procedure may run at any time, even after a later change."""
        if self._chosen is None:
            return None
        if call in self._of_calls:
            return self._of_calls[call]
        return None if self._may_be_bound or "working-directory-pathname" in call.span.source.text else self._chosen

    def body_of(self, form: Form) -> tuple[Form, ...]:
        """The forms in `(with-working-directory-pathname name (lambda () form ...))`, and none for another form."""
        match form:
            case Application(_, (_, Lambda((), (), None, (), body))) if self._called(form) == _BINDER:
                return body
        return ()

    def path(self, name: Form, call: Form) -> str | None:
        """The path that an operand of a call stands for, if it is known. It is relative if no directory is chosen."""
        text, directory = self._text(name, call), self.at(call)
        if text is None or os.path.isabs(text):
            return text
        return None if directory is None else os.path.join(directory, text)

    def _record(self, forms: tuple[Form, ...], directory: str | None) -> None:
        for form in in_sequence(forms):
            if isinstance(form, Application):
                self._of_calls[form] = directory
                if body := self.body_of(form):
                    self._record(body, self._entered(form.operands[0], form))

    def _entered(self, name: Form, call: Form) -> str | None:
        path = self.path(name, call)
        return os.path.abspath(path) if path is not None and sandbox.is_directory(path or os.curdir) else None

    def _called(self, form: Form) -> str | None:
        """The name of the library's procedure that a form calls."""
        match form:
            case Application(Reference(variable)) if variable.is_global and variable.name.name not in self._redefined:
                return variable.name.name
        return None

    def _text(self, name: Form, call: Form) -> str | None:
        """The text of a file name that is made from strings in one of the usual ways, and otherwise None."""
        if not isinstance(name, Application):
            return name.value.text if isinstance(name, Constant) and isinstance(name.value, String) else None
        texts = [text for operand in name.operands if (text := self._text(operand, call)) is not None]
        if len(texts) < len(name.operands):
            return None
        match self._called(name), [Pathname.parse(text) for text in texts]:
            case _, [] if sandbox.is_confined():  # a sandboxed program may not ask where it is
                return None
            case "current-load-pathname", [] if call in self._of_calls:
                return os.path.abspath(call.span.source.name)
            case "pwd" | "working-directory-pathname", [] if (directory := self.at(call)) is not None:
                return os.path.join(os.path.abspath(directory), "")
            case "merge-pathnames", [path, defaults]:
                return path.merged(defaults).text
            case "string-append", _:
                return "".join(texts)
            case str(procedure), [path] if procedure in _CONVERSIONS:
                return _CONVERSIONS[procedure](path).text
        return None
