"""Names, strings and comments in C. Whatever a user has written reaches the C compiler only through these."""

import re
from collections.abc import Iterable

_WORDS = {
    "->": "_to_",
    "-": "_",
    "?": "_p",
    "!": "_x",
    "+": "_plus_",
    "*": "_star_",
    "/": "_slash_",
    "<": "_less_",
    "=": "_equal_",
    ">": "_greater_",
    "%": "_own_",
    ":": "_colon_",
}
_PUNCTUATION = re.compile(r"->|[^A-Za-z0-9]")
_LONGEST_IDENTIFIER = 60
_LONGEST_COMMENT = 200
_ESCAPED_BYTES = [chr(byte) if 32 <= byte < 127 else f"\\{byte:03o}" for byte in range(256)]
for _character, _escape in {'"': '\\"', "\\": "\\\\", "?": "\\?", "\n": "\\n"}.items():
    _ESCAPED_BYTES[ord(_character)] = _escape


def identifier(name: str) -> str:
    """A name as letters, digits and underscores, to go after a prefix. Different names may give the same."""
    spelled = _PUNCTUATION.sub(lambda match: _WORDS.get(match[0], "_"), re.sub(r"^-|-$", "_minus_", name))
    return re.sub("_+", "_", spelled).strip("_")[:_LONGEST_IDENTIFIER]


def primitive_name(operation_name: str) -> str:
    """The C variable that holds a built-in operation's `Primitive`."""
    return f"primitive_{identifier(operation_name)}"


class Identifiers:
    """Gives out identifiers that have one prefix, and never the same one twice."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._uses: dict[str, int] = {}

    def new(self, name: str) -> str:
        plain = f"{self._prefix}_{identifier(name)}"
        uses = self._uses[plain] = self._uses.get(plain, 0) + 1
        return plain if uses == 1 else f"{plain}__{uses}"


def utf8(text: str) -> bytes:
    """The bytes of some text. One that was not valid UTF-8 where the text came from is put back as it was."""
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "surrogatepass")


def c_string(text: str | bytes | None) -> str:
    """A string literal, or NULL. Question marks are escaped because two of them may begin a trigraph."""
    if text is None:
        return "NULL"
    return '"' + (utf8(text) if isinstance(text, str) else text).decode("latin-1").translate(_ESCAPED_BYTES) + '"'


def c_array(declaration: str, rows: Iterable[str], *, length: int | str = "", empty: str = "{0}") -> str:
    """An array with a row on each line. C has no empty arrays."""
    return "\n".join([f"{declaration}[{length}] = {{", *(f"    {row}," for row in list(rows) or [empty]), "};"])


def c_comment(text: str) -> str:
    """A comment that ends at the end of its line, whatever is in the text."""
    if len(text) > _LONGEST_COMMENT:
        text = text[:_LONGEST_COMMENT] + "..."
    printable = re.sub(r"[^ -~]", lambda match: f"\\x{ord(match[0]):x};", text)
    inert = re.sub(r"(?<=\?)(?=\?)|(?<=\*)(?=/)|(?<=/)(?=\*)", " ", printable).rstrip()
    return f"// {inert}." if inert.endswith("\\") else f"// {inert}"
