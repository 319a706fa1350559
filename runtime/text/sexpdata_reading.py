"""Recovering the meaning of Scheme text that has been through `sexpdata.loads`.

sexpdata knows lists, strings, decimal numbers and the quote. It leaves the rest of Scheme's notation as symbols:

    text                sexpdata's symbols and lists
    #t  1/2  #xff       #t  1/2  #xff
    #\\a  #\\(            #\\a  #(
    #(1 2)              #  [1, 2]
    #u8(1 2)            #u8  [1, 2]
    `(a ,b ,@(f))       `  [a, ,b, ,@, [f]]

Each such symbol becomes a `Fragment`, which prints as the text that it came from. The data are then written out, and
our own reader reads them. So Scheme's notation is defined in one place only.
"""

import re
from functools import lru_cache

from runtime.data.errors import ReadError
from runtime.data.source import Source
from runtime.data.values import Symbol, Value, Vector, elements, is_list
from runtime.text.printer import write
from runtime.text.reader import plain, read_all

_PREFIXES = r"((?:['`]|,@?|#[0-9]+=)*)"
_VECTOR_MARK = re.compile(rf"{_PREFIXES}#([uU]8)?")
_UNESCAPED_CHARACTER = re.compile(rf"""{_PREFIXES}#([\\'`"()\[\] ,?;#])""")  # sexpdata drops the backslash before these
_DELIMITER = re.compile(r'[\s()\[\]";]')
_NEEDS_NEIGHBOURS = re.compile(r"\||#[0-9]+#|\A\.\Z")  # a bar, a reference to a datum label, or a dot


class Fragment:
    """A piece of Scheme text among data. The printer writes it as it stands."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


@lru_cache(maxsize=4096)
def notation_in(name: str) -> str | None:
    """The Scheme notation that sexpdata would read as a symbol of this name, or None if it is just a symbol."""
    if write(Symbol(name)) == name:
        return None
    if character := _UNESCAPED_CHARACTER.fullmatch(name):
        return f"{character[1]}#\\{character[2]}"
    if not name or _DELIMITER.search(name) or _is_python_number(name):
        return None  # sexpdata makes no such symbol from Scheme text
    if _NEEDS_NEIGHBOURS.search(name) or _VECTOR_MARK.fullmatch(name):
        return name
    return None if _read(f"({name} operand)") is None else name  # a prefix, such as a comma, needs an operand


def with_vectors(items: list[Value]) -> list[Value]:
    """The items of a list, with each `#` or `#u8` joined to the list that follows it."""
    joined: list[Value] = []
    for item in items:
        mark = _VECTOR_MARK.fullmatch(joined[-1].text) if joined and isinstance(joined[-1], Fragment) else None
        if mark and mark[2] and is_list(item):
            joined[-1] = Fragment(mark[0] + write(item))
        elif mark and is_list(item):
            joined[-1:] = Fragment(mark[1]), Vector(list(elements(item)))
        else:
            joined.append(item)
    return joined


def read_again(datum: Value) -> Value | None:
    """What a datum with fragments in it means, or None if its text is not one datum."""
    found = _read(write(datum))
    return None if found is None else plain(found)


def _read(text: str) -> Value | None:
    try:
        data = read_all(Source("<sexpdata>", text))
    except ReadError:
        return None
    return data[0][0] if len(data) == 1 else None


def _is_python_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
