"""The working directory, the file that is being loaded, and what there is in the file system.

The working directory belongs to the run. The process's own is never changed, because other threads may be using it.
"""

import os

from runtime.data.errors import FileError
from runtime.data.pathnames import FileName, Pathname
from runtime.data.values import UNSPECIFIC, Value
from runtime.machine.context import Context
from runtime.machine.operations import Effect, OperationGroup, Resource, Returns
from runtime.operations.primitives.control import Extent, current_extent, parameter_value
from runtime.operations.primitives.pathnames import FILE_NAME
from runtime.text.files import ON_UNREPEATABLE, file_error

GROUP = OperationGroup("Files and pathnames")

WRITES, FILES = Effect.WRITES, Resource.FILES
FILE_BEING_LOADED = "current-load-pathname"
"""The key under which an extent binds the source that `load` is running."""


class WorkingDirectory:
    """A run has one of these, and `with-working-directory-pathname` binds another for a while."""

    def __init__(self, context: Context, path: str = "") -> None:
        self.path = path  # absolute, or empty if the program has chosen none


def _working_directory(context: Context) -> WorkingDirectory:
    directory: WorkingDirectory = parameter_value(context, WorkingDirectory, context.state(WorkingDirectory))
    return directory


def path_of(context: Context, name: FileName) -> str:
    """The path that a program means by the name of a file. Every operation that takes such a name starts here."""
    return os.path.join(_working_directory(context).path, name.text)


def _absolute(path: str) -> str:
    try:
        return os.path.normpath(os.path.join(os.getcwd(), path))
    except OSError as problem:
        raise file_error("cannot find", "the working directory", problem) from None


@GROUP.primitive("pwd working-directory-pathname", effect=WRITES, uses_context=True, touches=FILES)
def working_directory_pathname(context: Context) -> Pathname:
    return Pathname.parse(_absolute(_working_directory(context).path)).as_directory()


@GROUP.primitive("set-working-directory-pathname! cd", FILE_NAME, effect=WRITES, uses_context=True, touches=FILES)
def set_working_directory(context: Context, name: FileName) -> Pathname:
    path = _absolute(path_of(context, name))
    if not os.path.isdir(path):
        raise FileError(f"cannot enter {path}: there is no such directory")
    _working_directory(context).path = path
    return working_directory_pathname(context)


@GROUP.primitive("%extent-with-working-directory", FILE_NAME, effect=WRITES, uses_context=True, touches=FILES)
def extent_with_working_directory(context: Context, name: FileName) -> Extent:
    directory = WorkingDirectory(context, _absolute(path_of(context, name)))
    return current_extent(context).with_binding(WorkingDirectory, directory)


@GROUP.primitive("current-load-pathname", effect=WRITES, uses_context=True, touches=FILES)
def current_load_pathname(context: Context) -> Pathname:
    """The file whose top-level form is running. Text that is in no file counts as one in the process's directory."""
    source = parameter_value(context, FILE_BEING_LOADED, context.running_source)
    return Pathname.parse(_absolute(source.name if source else "<input>"))


@GROUP.primitive("file-exists?", FILE_NAME, effect=WRITES, returns=Returns.BOOLEAN, uses_context=True, touches=FILES)
def file_exists(context: Context, name: FileName) -> bool:
    return os.path.exists(path_of(context, name))


@GROUP.primitive("file-directory?", FILE_NAME, effect=WRITES, returns=Returns.BOOLEAN, uses_context=True, touches=FILES)
def is_directory(context: Context, name: FileName) -> bool:
    return os.path.isdir(path_of(context, name))


@GROUP.primitive("file-regular?", FILE_NAME, effect=WRITES, returns=Returns.BOOLEAN, uses_context=True, touches=FILES)
def is_regular_file(context: Context, name: FileName) -> bool:
    return os.path.isfile(path_of(context, name))


@GROUP.primitive("delete-file", FILE_NAME, effect=WRITES, uses_context=True, touches=FILES)
def delete_file(context: Context, name: FileName) -> Value:
    path = path_of(context, name)
    ON_UNREPEATABLE.get()()
    try:
        os.remove(path)
    except (OSError, ValueError) as problem:
        raise file_error("cannot delete", path, problem) from None
    return UNSPECIFIC
