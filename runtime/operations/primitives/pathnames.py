"""Taking the names of files apart and putting them together, as in MIT Scheme. A string serves for any pathname."""

from collections.abc import Callable

from runtime.data.pathnames import FileName, Pathname, to_pathname
from runtime.data.values import Pair, String, Value, elements, is_list, make_list, symbol
from runtime.machine.operations import ArgumentType, Effect, OperationGroup, Returns
from runtime.operations.primitives.checks import declare_check

GROUP = OperationGroup("Files and pathnames")

READS = Effect.READS
_ABSOLUTE, _RELATIVE = symbol("absolute"), symbol("relative")
_STEPS = {"..": symbol("up"), ".": symbol("here")}
_STEP_TEXTS = {step: text for text, step in _STEPS.items()}


def _is_directory_list(value: Value) -> bool:
    if not (isinstance(value, Pair) and is_list(value) and value.car in (_ABSOLUTE, _RELATIVE)):
        return False
    return all(isinstance(step, String) or step in _STEPS.values() for step in elements(value.cdr))


FILE_NAME = ArgumentType("a string or a pathname", lambda value: isinstance(value, FileName))
_PART = ArgumentType("a string or #f", lambda value: value is False or isinstance(value, String))
_DIRECTORY = ArgumentType(
    'a list such as (relative up "lib"), or #f', lambda value: value is False or _is_directory_list(value)
)
declare_check("%check-file-name", FILE_NAME)


def _part(text: str) -> Value:
    return String(text) if text else False


def _text_of(part: Value) -> str:
    return part.text if part else ""


def _directory_list(path: Pathname) -> Value:
    """The directory as a list: `../lib/` is (relative up "lib")."""
    steps = [_STEPS.get(step) or String(step) for step in path.directory.split("/") if step]
    return bool(path.directory) and make_list([_ABSOLUTE if path.directory[0] == "/" else _RELATIVE, *steps])


def _directory_text(directory: Value) -> str:
    if directory is False:
        return ""
    steps = "".join(f"{_STEP_TEXTS.get(step) or step.text}/" for step in elements(directory.cdr))
    return "/" * (directory.car is _ABSOLUTE) + steps


def _declare_selector(names: str, select: Callable[[Pathname], Value]) -> None:
    GROUP.primitive(names, FILE_NAME, effect=READS)(lambda name: select(to_pathname(name)))


_declare_selector("->pathname", lambda path: path)
_declare_selector("->namestring", lambda path: String(path.text))
_declare_selector("pathname-directory", _directory_list)
_declare_selector("pathname-name", lambda path: _part(path.name))
_declare_selector("pathname-type", lambda path: _part(path.type))
_declare_selector("directory-pathname", lambda path: Pathname(path.directory))
_declare_selector("directory-namestring", lambda path: String(path.directory))
_declare_selector("file-pathname", lambda path: Pathname("", path.name, path.type))
_declare_selector("file-namestring", lambda path: String(path.file))
_declare_selector("directory-pathname?", lambda path: not path.file)
_declare_selector("pathname-as-directory", Pathname.as_directory)
_declare_selector("directory-pathname-as-file", lambda path: Pathname.parse(path.text.rstrip("/") or path.text))


@GROUP.primitive("pathname?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_pathname(value: Value) -> bool:
    return isinstance(value, Pathname)


@GROUP.primitive("pathname=?", FILE_NAME, FILE_NAME, effect=READS, returns=Returns.BOOLEAN)
def pathnames_equal(one: FileName, other: FileName) -> bool:
    return to_pathname(one) == to_pathname(other)


@GROUP.primitive("pathname-new-directory", FILE_NAME, _DIRECTORY, effect=READS)
def with_directory(name: FileName, directory: Value) -> Pathname:
    path = to_pathname(name)
    return Pathname(_directory_text(directory), path.name, path.type)


@GROUP.primitive("pathname-new-name", FILE_NAME, _PART, effect=READS)
def with_name(name: FileName, new_name: Value) -> Pathname:
    path = to_pathname(name)
    return Pathname(path.directory, _text_of(new_name), path.type)


@GROUP.primitive("pathname-new-type", FILE_NAME, _PART, effect=READS)
def with_type(name: FileName, type: Value) -> Pathname:
    path = to_pathname(name)
    return Pathname(path.directory, path.name, _text_of(type))


@GROUP.primitive("pathname-default-type", FILE_NAME, _PART, effect=READS)
def with_default_type(name: FileName, type: Value) -> Pathname:
    return to_pathname(name).merged(Pathname("", "", _text_of(type)))


@GROUP.primitive("%merge-pathnames", FILE_NAME, FILE_NAME, effect=READS)
def merge_pathnames(name: FileName, defaults: FileName) -> Pathname:
    return to_pathname(name).merged(to_pathname(defaults))


@GROUP.primitive("%enough-pathname", FILE_NAME, FILE_NAME, effect=READS)
def enough_pathname(name: FileName, defaults: FileName) -> Pathname:
    """The pathname without the parts that merging it with the defaults would put back."""
    path, given = to_pathname(name), to_pathname(defaults)
    return Pathname(
        path.directory.removeprefix(given.directory),
        "" if path.file == given.file else path.name,
        "" if path.type == given.type else path.type,
    )
