"""The source of the run-time system: the files in runtime/native/, and two that are generated."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unicodedata import unidata_version

import runtime
from runtime.table import OPERATIONS
from toolchain.native.c_names import primitive_name
from toolchain.native.cache import digest
from toolchain.native.marks import find_marks
from toolchain.native.primitive_table import PrimitiveTable

FOLDER = Path(runtime.__file__).with_name("native")
_INCLUDE = re.compile(r'^#include "([^"]+)".*\n', re.MULTILINE)
_OFTEN_RUN = {
    *("collector.c", "heap.c", "stack.c", "frames.c", "calls.c", "procedures.c", "operations.c", "full_operations.c"),
    *("stepping.c", "closures.c", "primitives/lists.c", "primitives/searching.c"),
    *("evaluator/syntax.c", "structures/equality.c", "numbers/limbs.c", "numbers/limb_division.c", "numbers/reals.c"),
    *("primitives/arithmetic.c", "primitives/integers.c", "primitives/pairs.c", "primitives/vectors.c"),
}

_HEADING = """\
// A Scheme program and its run-time system, made by schemec. To build it: cc -O2 THIS-FILE.c -lm

// Clang would warn of each inline function that this program has no use for, since here it is not in a header.
#ifdef __clang__
#pragma clang diagnostic ignored "-Wunused-function"
#endif
"""


class Unit(NamedTuple):
    """A file for the C compiler."""

    name: str
    key: str  # it changes whenever the file or one of its headers does
    generate: Callable[[], str] | None = None  # gives its text, if it is not in the folder
    is_optimised: bool = True


@cache
def files() -> dict[str, str]:
    """The text of each source file and header, by its path within the folder."""
    return {path.relative_to(FOLDER).as_posix(): path.read_text("utf-8") for path in sorted(FOLDER.rglob("*.[ch]"))}


@cache
def runtime_units() -> list[Unit]:
    table = PrimitiveTable(find_marks(files()), OPERATIONS.values()).text()
    written = [Unit(name, key_of(text)) for name, text in files().items() if name.endswith(".c")]
    recipe = Path(__file__).with_name("unicode_tables.py").read_text("utf-8")  # running it would take a second
    unicode_key = digest(recipe, unidata_version, key_of(files()["structures/unicode.h"]))
    return [
        Unit("primitive_table.c", key_of(table), lambda: table),
        Unit("unicode_tables.c", unicode_key, _unicode_tables),
        *written,
    ]


def stopgap_units() -> list[Unit]:
    """The run-time system in a form that compiles in a third of the time, for a run that is waiting to move.

    The files in which programs spend little of their time are joined into one, which is not optimised.
    """
    units = runtime_units()
    seldom_run = [each for each in units if not each.generate and each.name not in _OFTEN_RUN]
    text = "".join(f'#include "{each.name}"\n' for each in seldom_run)
    joined = Unit("seldom_run.c", key_of(text), lambda: text, is_optimised=False)
    return [units[0], joined, *(each for each in units[1:] if each not in seldom_run)]


def key_of(text: str) -> str:
    """A hash of some C, and of all of our headers that it includes."""
    return digest(text, *map(_key_of_header, _INCLUDE.findall(text)))


@cache
def _key_of_header(name: str) -> str:
    return key_of(files()[name])


def _unicode_tables() -> str:
    from toolchain.native.unicode_tables import unicode_tables

    return unicode_tables()


def as_one_file(program: str) -> str:
    """A program's C with the whole run-time system after it. Each header stands where it is first included."""
    written = {name: text for name, text in files().items() if name.endswith(".c")}
    mentioned = set(re.findall(r"\bprimitive_\w+", "\n".join([program, *files().values()])))
    operations = [each for each in OPERATIONS.values() if primitive_name(each.name) in mentioned]
    units = {
        "the program": program,
        **written,
        "primitive_table.c": PrimitiveTable(find_marks(files()), operations).text(),
        "unicode_tables.c": _unicode_tables(),
    }
    return _HEADING + "".join(_with_headers(units.items(), set()))


def _with_headers(units: Iterable[tuple[str, str]], included: set[str]) -> Iterator[str]:
    for name, text in units:
        yield f"\n// ======== {name} ========\n\n"
        for position, piece in enumerate(_INCLUDE.split(text)):
            if position % 2 == 0:
                yield piece
            elif piece not in included:
                included.add(piece)
                yield from _with_headers([(piece, files()[piece])], included)
                yield f"\n// ======== back in {name} ========\n"
