"""What a single token means: a symbol, a number, a character, a string or a constant."""

import re
import sys

from runtime.data.errors import ReadError
from runtime.data.source import Source, Span
from runtime.data.values import DEFAULT, EOF, OPTIONAL, UNASSIGNED, UNSPECIFIC, Char, Symbol, Value, char, symbol
from runtime.text.brackets import unfinished
from runtime.text.numerals import LARGEST_EXACT_EXPONENT, is_numeral, parse_number
from runtime.text.phrases import printable
from runtime.text.tokens import CHARACTER_NAMES, ESCAPES, LOOK_ALIKES

_CONSTANTS = {
    "#t": True,
    "#true": True,
    "#f": False,
    "#false": False,
    "#!default": DEFAULT,
    "#!eof": EOF,
    "#!optional": OPTIONAL,
    "#!unassigned": UNASSIGNED,
    "#!unspecific": UNSPECIFIC,
}
_CHARACTERS = {**CHARACTER_NAMES, "altmode": "\x1b", "linefeed": "\n", "nul": "\0", "page": "\f", "rubout": "\x7f"}
_ESCAPED = {**ESCAPES, "f": "\f", "v": "\v", "e": "\x1b"}
_ESCAPE = r"(?s)\\(?:[xX]([0-9a-fA-F]++);|([ \t]*+(?:\r\n?|\n)[ \t]*+)|(.))|\r\n?"
_LONGEST_QUOTED_TOKEN = 40
_STRUCT_OPTIONS = ("#:mutable", "#:transparent")  # the only keywords of Racket's that have a meaning here
_RACKET = {
    ("#:",): ("keyword arguments", "pass arguments by position; #!optional makes a parameter optional"),
    ("#'", "#`"): ("syntax objects", "write macros with syntax-rules; a procedure is passed by its bare name"),
    ("#hash",): ("hash table literals", "use alist->hash-table"),
    ("#rx", "#px"): ("regular expressions", "use string-search-forward or string-index"),
}


def bare_atom(span: Span, fold_case: bool) -> Value:
    """The number or the symbol that a token without bars or a leading # stands for."""
    token = span.text
    if token[0] in "+-.0123456789" and (number := _number(span)) is not None:
        return number
    return symbol(token.casefold() if fold_case else token)


def barred_symbol(span: Span, fold_case: bool, is_program: bool) -> Symbol:
    """A symbol with parts between bars, which keep their case and may hold anything."""
    parts = []
    for match in re.compile(r"(?s)\|(?:[^|\\]++|\\.)*+\||[^|]++").finditer(span.source.text, span.start, span.end):
        part = Span(span.source, *match.span())
        if match[0].startswith("|"):
            parts.append(unescaped(part))
        else:
            if is_program:
                refuse_odd_characters(part)
            parts.append(match[0].casefold() if fold_case else match[0])
    return symbol("".join(parts))


def hash_atom(span: Span) -> Value:
    """A boolean, a named constant, or a number with a prefix."""
    token = span.text.lower()
    if token in _CONSTANTS:
        return _CONSTANTS[token]
    refuse_odd_characters(span)
    if (number := _number(span)) is not None:
        return number
    if span.text in _STRUCT_OPTIONS:
        return symbol(span.text)
    if token in ("#u8", "#vu8"):
        raise ReadError(f"unknown syntax {_quoted(span)}", span, hints=["a bytevector is written as #u8(1 2 3)"])
    if token == "#\\":
        raise unfinished("a character must follow #\\", span)
    if span.source.text.startswith("#[", span.start) or token.startswith("#<"):
        raise ReadError("this is how an object prints, and it cannot be read back", span)
    if token.startswith("#reader"):
        hint = "choose a language that starts with #lang in DrRacket, or delete the lines that it put at the top"
        raise ReadError("#reader is Racket's, and is not supported", span, hints=[hint])
    for opening, (feature, hint) in _RACKET.items():
        if span.source.text.startswith(opening, span.start):
            raise ReadError(f"Racket's {feature} are not supported: {_quoted(span)}", span, hints=[hint])
    hints = ["a comment starts with a semicolon"] if not token.strip("#") else []
    raise ReadError(f"unknown syntax {_quoted(span)}", span, hints=hints)


def character(span: Span) -> Char:
    name = span.text[2:]
    if len(name) == 1:
        return char(name)
    if name.lower() in _CHARACTERS:
        return char(_CHARACTERS[name.lower()])
    if match := re.fullmatch(r"(?:[xXuU]|[uU]\+)([0-9a-fA-F]+)", name):
        return char(_code_point(match[1], span))
    raise ReadError(f"unknown character {_quoted(span)}", span, hints=["the names are " + ", ".join(CHARACTER_NAMES)])


def unescaped(span: Span) -> str:
    """The characters between a pair of double quotes or bars, with each escape sequence replaced.

    A line end of any of the three kinds stands for a line feed.
    """

    def replacement(match: re.Match[str]) -> str:
        digits, line_break, letter = match.groups()
        if match[0].startswith("\r"):
            return "\n"
        if line_break:
            return ""
        if letter and (letter in _ESCAPED or not letter.isalnum()):
            return _ESCAPED.get(letter, letter)
        escape = Span(span.source, span.start + 1 + match.start(), span.start + 1 + match.end())
        if digits:
            return _code_point(digits, escape)
        hint = r"a code ends with a semicolon, as in \x3bb;" if letter in "xX" else r"write \\ for a backslash"
        raise ReadError(f"unknown escape {_quoted(escape)}", escape, hints=[hint])

    text = span.source.text[span.start + 1 : span.end - 1]
    return re.sub(_ESCAPE, replacement, text) if "\\" in text or "\r" in text else text


def _number(span: Span) -> Value:
    """The number that a token spells, or None if it does not look like one."""
    token = span.text
    number = parse_number(token)
    if number is not None or not is_numeral(token):
        return number
    if re.search(r"/0++(?![0-9a-fA-F])", token):
        raise ReadError(f"division by zero in the number {_quoted(span)}", span)
    if "#e" in token.lower() and re.search(r"[0-9.][a-zA-Z][+-]?[0-9]{7}", token):
        hint = f"its exponent can be at most {LARGEST_EXACT_EXPONENT:,}"
        raise ReadError(f"the exact number {_quoted(span)} has too many digits", span, hints=[hint])
    raise ReadError(f"{_quoted(span)} is not a valid number", span)


def _code_point(digits: str, span: Span) -> str:
    code = int(digits, 16)
    if code > sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise ReadError(f"{_quoted(span)} is not a Unicode character", span)
    return chr(code)


def refuse_odd_characters(span: Span) -> None:
    """Raise an error if a token has an invisible character, or a typographic look-alike of an ASCII one."""
    token = span.text
    if token.isprintable() and (token.isascii() or LOOK_ALIKES.keys().isdisjoint(token)):
        return
    cause = "; text copied from a PDF or a word processor often has these"
    for position in range(span.start, span.end):
        if error := odd_character(span.source, position, cause):
            raise error


def odd_character(source: Source, position: int, cause: str = "") -> ReadError | None:
    """The error for one character, if it is of those kinds. `cause` is added to the hint for a look-alike."""
    each, span = source.text[position], Span(source, position, position + 1)
    if each in LOOK_ALIKES:
        name, meant = LOOK_ALIKES[each]
        message = f"{each} is {name} (U+{ord(each):04X}), which is not Scheme"
        return ReadError(message, span, hints=[f"type {meant} in its place{cause}"])
    if not each.isprintable():
        return ReadError(f"there is an invisible character here (U+{ord(each):04X})", span, hints=["delete it"])
    return None


def _quoted(span: Span) -> str:
    text = printable(span.text[: _LONGEST_QUOTED_TOKEN + 1])
    return text if len(text) <= _LONGEST_QUOTED_TOKEN else text[:_LONGEST_QUOTED_TOKEN] + "..."
