"""Reading source files, in whatever form people save them, and data files, exactly as they are."""

import codecs
import os
import re
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from io import FileIO

from runtime.data.errors import FileError, LimitError, ReadError, suggestions
from runtime.data.limits import LIMITS
from runtime.data.source import Source, Span
from runtime.text import sandbox
from runtime.text.tokens import LOOK_ALIKES, scan

LARGEST_SOURCE = 16 * 1024 * 1024
"""The limit on a source file, in bytes. To find that a stream is too long, it is enough to read one byte more."""

ON_UNREPEATABLE: ContextVar[Callable[[], None]] = ContextVar("on unrepeatable", default=lambda: None)
"""This is called before a program does what a second run of it must not do again: change a file, or read a pipe."""

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAVE_AS_TEXT = "copy the program into a text editor, and save it as plain text"
_SAVE_AS_UTF8 = "save the file as UTF-8"
_DRRACKET = (
    "in DrRacket's graphical format",
    "in DrRacket, remove any images and comment boxes, then choose File > Save Other > Save Definitions As Text",
)
_OTHER_FORMATS = {
    b'#reader(lib"read.ss""wxme")': _DRRACKET,
    b"WXME01": _DRRACKET,
    b"%PDF-": ("a PDF document", _SAVE_AS_TEXT),
    b"{\\rtf": ("a rich text (RTF) document", _SAVE_AS_TEXT),
    b"PK\x03\x04": ("a zip archive or a word processor's document", _SAVE_AS_TEXT),
}
UNDECODED = "[\ud800-\udfff]"  # Python's surrogateescape keeps each byte that it cannot decode as one of these
_UNDECODED_SPACE = "\udca0"  # the no-break space of Latin-1 and the Windows code pages
_PROGRAM_SUFFIXES = (".scm", ".rkt", ".ss", ".rm")
_BLOCK_SIZE = 1024 * 1024
_SPELL = 0.05  # seconds
_MOST_NEIGHBOURS = 5000  # how many files of a folder are compared with a name that was not found


def read_source(path: str) -> Source:
    return decode_source(path, read_bytes(path, LARGEST_SOURCE))


def read_named_source(path: str) -> Source:
    """A file that the user has named, and not the program. It is one of the program's own sources from now on."""
    sandbox.admit(path)
    return read_source(path)


def read_bytes(path: str, limit: int) -> bytes:
    """The contents of a file. If they are longer than the limit, reading stops soon after it."""
    reached, contents = sandbox.reachable(path), bytearray()
    if is_stream := os.path.exists(reached) and not (os.path.isfile(reached) or os.path.isdir(reached)):
        ON_UNREPEATABLE.get()()
    must_not_block = is_stream and LIMITS.get().seconds is not None and os.name == "posix"
    try:
        with FileIO(reached, opener=_open_without_waiting if must_not_block else None) as file:
            while len(contents) <= limit and (block := _wait_for(file) if must_not_block else file.read(_BLOCK_SIZE)):
                contents += block
    except (OSError, ValueError) as error:
        if os.path.isdir(reached):
            raise FileError(f"cannot read {path}: it is a directory") from None
        hints = _near_names(path) if isinstance(error, FileNotFoundError) and not sandbox.is_confined() else []
        raise file_error("cannot read", path, error, *hints) from None
    return bytes(contents)


def _open_without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NONBLOCK)


def _wait_for(pipe: FileIO) -> bytes:
    """The next block from a pipe or a device. It waits in short spells, so that a limit on time can interrupt it."""
    from select import select

    while not select([pipe], [], [], _SPELL)[0] or (block := pipe.read(_BLOCK_SIZE)) is None:
        pass
    return block


def decode_data(data: bytes) -> str:
    """The text of a data file, with nothing dropped or translated. A byte that cannot be decoded matches `UNDECODED`.

    It is UTF-8, unless it is not valid as that and a byte-order mark or a `; coding:` line names another encoding.
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            with suppress(UnicodeDecodeError):
                return data.decode(encoding)
    return _decoded_bytes(data)


def built_in_source(beside: str, name: str, shown_as: str = "") -> Source:
    """One of schemec's own files, from the folder of the module whose `__file__` is `beside`."""
    with open(os.path.join(os.path.dirname(beside), name), encoding="utf-8") as file:
        return Source(shown_as or name, file.read(), built_in=True)


def file_error(action: str, path: str, problem: OSError | ValueError, *hints: str) -> FileError:
    reason = str(getattr(problem, "strerror", None) or problem)
    return FileError(f"{action} {path}: {reason[:1].lower()}{reason[1:]}", hints=hints)


def decode_source(name: str, data: bytes) -> Source:
    """The source that a file's bytes hold.

    UTF-8, UTF-16 and UTF-32 are recognised. Any other encoding must be named in a `; coding:` line, or else be used
    in comments alone.
    """
    _check_size(name, len(data))
    for signature, (description, hint) in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise FileError(f"cannot read {name}: it is {description}, not plain text", hints=[hint])
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise FileError(f"cannot read {name}: it is binary, or damaged {encoding.upper()} text") from None
    else:
        text = _decoded_bytes(data)
    if "\0" in text:
        raise FileError(f"cannot read {name}: it is a binary file, not text")
    return source_from_text(name, text, may_be_document=True)


def source_from_text(name: str, text: str, *, may_be_document: bool = False) -> Source:
    """A source whose line ends are all line feeds, without any byte-order mark or DOS end-of-file mark.

    With `may_be_document`, text such as Markdown or a transcript gives the code that it holds.
    """
    _check_size(name, len(text))
    text = text.removeprefix("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    is_decoded = text.isascii() or not re.search(UNDECODED, text)
    source = Source(name, text if is_decoded else re.sub(UNDECODED, "\ufffd", text.replace(_UNDECODED_SPACE, "\xa0")))
    if may_be_document and not _is_plainly_a_program(source):
        from runtime.text.documents import code_in

        source = code_in(source)
    if not is_decoded:
        _refuse_undecoded_code(source, text)
    return source


def _is_plainly_a_program(source: Source) -> bool:
    """A quick test that most programs pass, so that start-up need not import what reads documents."""
    text = source.text
    if os.path.splitext(source.name)[1] not in _PROGRAM_SUFFIXES and not text.lstrip().startswith(("(", ";")):
        return False
    if any(sign in text for sign in ("```", "~~~", "#+", "{", "-Eval input")):
        return False
    return re.search(r"(?m)^[ \t]*+(?:[^\n;(>]*+>|scheme@)", text) is None  # a prompt


def _check_size(name: str, size: int) -> None:
    if size > LARGEST_SOURCE:
        raise LimitError(f"cannot read {name}: it is larger than the limit of {LARGEST_SOURCE >> 20} MB of source")


def _wide_encoding(data: bytes) -> str | None:
    """The name of the encoding if it is UTF-16 or UTF-32, and otherwise None.

    UTF-16 without a byte-order mark is recognised by the zero byte in each of its ASCII characters.
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if b"\0" not in data:
        return None
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(even - odd) * 10 < len(data):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decoded_bytes(data: bytes) -> str:
    """Decode as UTF-8, or failing that as the `; coding:` line says. Bytes that remain become lone surrogates."""
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if declared := re.match(rb"(?:[^\r\n]*+\r?\n?)??[ \t]*+;[^\r\n]*?coding[:=][ \t]*+([-\w]+)", data[:1000]):
        encoding = re.sub("-(unix|dos|mac)$", "", declared[1].decode())
        with suppress(LookupError, ValueError):
            return data.decode(encoding)
    # UTF-8 with a few stray bytes is still UTF-8. In a code page, what happens to be valid UTF-8 means something else.
    valid = data.decode("utf-8", "ignore")
    stray = len(data) - len(valid.encode())
    beyond_ascii = len(valid) - len(valid.encode("ascii", "ignore"))
    is_utf8 = data.startswith(codecs.BOM_UTF8) or beyond_ascii > 2 * stray
    return data.decode("utf-8" if is_utf8 else "ascii", "surrogateescape")


def _refuse_undecoded_code(source: Source, undecoded: str) -> None:
    """Raise an error for a byte outside comments that could not be decoded.

    Such a byte does no harm in a comment. In a string or a name, a wrong guess could change the program's result.
    """
    replaced = re.compile("[\ufffd\xa0]").finditer
    for match in (match for _, start, end in scan(source.text) for match in replaced(source.text, start, end)):
        original = undecoded[source.document.origin(match.start()) if source.document else match.start()]
        if re.match(UNDECODED, original):
            hints = [f"{_SAVE_AS_UTF8}, or name its encoding on the first line, as in ; coding: latin-1"]
            byte = ord(original) & 0xFF
            if (guess := bytes([byte]).decode("cp1252", "replace")) in LOOK_ALIKES:
                hints.insert(0, "on Windows this byte is {}, where Scheme needs {}".format(*LOOK_ALIKES[guess]))
            message = f"this text is not UTF-8 (byte 0x{byte:02X}), so it cannot be told which character is meant"
            raise ReadError(message, Span(source, *match.span()), hints=hints)


def _near_names(path: str) -> list[str]:
    folder, name = os.path.split(path)
    try:
        neighbours = sorted(os.listdir(folder or os.curdir))[:_MOST_NEIGHBOURS]
    except OSError:
        return [f"there is no directory {folder}"]
    # A forgotten or hidden extension and the wrong case are the usual mistakes, however short the name.
    alike = [each for each in neighbours if each != name and name.lower() in (each.lower(), _stem(each).lower())]
    hints = [f"did you mean {each}?" for each in alike[:1]] or suggestions(name, neighbours)
    return [hint.replace("mean ", "mean " + os.path.join(folder, ""), 1) for hint in hints]


def _stem(name: str) -> str:
    return os.path.splitext(name)[0]
