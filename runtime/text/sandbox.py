"""The sandbox: the one gate between a program and the files and environment variables of its host.

A sandboxed program may read the files that its user has named, and nothing else. Whether a path means one of those is
decided from its text alone, and the file is then opened by the user's name for it. So the system never sees a path that
the program has made up, and no link, `..` or device can lead anywhere or give anything away.

Every file is read by `files.read_bytes`, which asks here. Every operation that says it `touches` files or the
environment is wrapped by `gated`.
"""

import os.path
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps

from runtime.data.errors import FileError
from runtime.data.limits import LIMITS
from runtime.data.values import Value

READERS = frozenset(["%read-program", "open-input-file", "open-binary-input-file"])
"""The operations that a sandboxed program may use, because they reach files only through `reachable`."""


class Sandbox:
    """The files that a program may read. One of the `readable` files may also be asked for by its base name."""

    def __init__(self, readable: Iterable[str] = ()) -> None:
        self._by_path: dict[str, str] = {}
        self._by_name: dict[str, str] = {}
        for path in readable:
            self.admit(path)
            self._by_name.setdefault(os.path.basename(path), os.path.join(os.getcwd(), path))

    def admit(self, path: str) -> None:
        self._by_path[os.path.abspath(path)] = os.path.join(os.getcwd(), path)

    def find(self, path: str) -> str | None:
        return self._by_path.get(os.path.abspath(path)) or self._by_name.get(os.path.basename(path))

    def files(self) -> tuple[list[str], list[str]]:
        """The absolute paths of all its files, and of those that may be asked for by their base names."""
        return list(self._by_path), list(self._by_name.values())


_SANDBOX: ContextVar[Sandbox | None] = ContextVar("sandbox", default=None)


@contextmanager
def confined_to(sandbox: Sandbox | None) -> Iterator[None]:
    """A block in which this thread is in a sandbox, or with None in none."""
    token = _SANDBOX.set(sandbox)
    try:
        yield
    finally:
        _SANDBOX.reset(token)


def is_confined() -> bool:
    return _SANDBOX.get() is not None


def readable_files() -> tuple[list[str], list[str]]:
    """`Sandbox.files` of this thread's sandbox, for an executable that has its own gate."""
    return (_SANDBOX.get() or Sandbox()).files()


def admit(path: str) -> None:
    """Let the program read a file that its user has named."""
    if sandbox := _SANDBOX.get():
        sandbox.admit(path)


def reachable(path: str) -> str:
    """The path by which to open a file for reading. The refusal is the same whether or not there is such a file."""
    if (found := _find(path)) is None:
        raise FileError(f"cannot read {path}: with {_option()}, a program can read only its own sources")
    return found


def exists(path: str) -> bool:
    """As `os.path.exists`, but in a sandbox there are no other files."""
    return (found := _find(path)) is not None and os.path.exists(found)


def is_file(path: str) -> bool:
    """The same for `os.path.isfile`."""
    return (found := _find(path)) is not None and os.path.isfile(found)


def is_directory(path: str) -> bool:
    """The same for `os.path.isdir`."""
    return (found := _find(path)) is not None and os.path.isdir(found)


def real_path(path: str) -> str:
    """The same for `os.path.realpath`, which tells whether two paths lead to one file."""
    return path if (found := _find(path)) is None else os.path.realpath(found)


def gated(name: str, function: Callable[..., Value], resource: str) -> Callable[..., Value]:
    """An operation's function, made to refuse in a sandbox unless the operation is one of the `READERS`."""

    @wraps(function)
    def call(*arguments: Value) -> Value:
        if is_confined() and name not in READERS:
            raise FileError(f"{name.lstrip('%')}: with {_option()}, a program cannot use {resource}")
        return function(*arguments)

    return call


def _find(path: str) -> str | None:
    sandbox = _SANDBOX.get()
    return path if sandbox is None else sandbox.find(path)


def _option() -> str:
    return LIMITS.get().option("sandbox")
