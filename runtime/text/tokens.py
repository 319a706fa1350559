"""Scheme's tokens: where each one ends, and the spellings that the reader and the printer have to agree on."""

import re
from collections.abc import Iterator

CHARACTER_NAMES = {
    "alarm": "\a",
    "backspace": "\b",
    "delete": "\x7f",
    "escape": "\x1b",
    "newline": "\n",
    "null": "\0",
    "return": "\r",
    "space": " ",
    "tab": "\t",
}
ESCAPES = {"a": "\a", "b": "\b", "t": "\t", "n": "\n", "r": "\r"}

LOOK_ALIKES = {
    **dict.fromkeys("\u2018\u2019\u201a\u201b", ("a curly quote", "'")),
    **dict.fromkeys("\u201c\u201d\u201e\u201f", ("a curly double quote", '"')),
    "\u00b4": ("an acute accent", "'"),
    "\u2212": ("a typographic minus sign", "-"),
    **dict.fromkeys("\u2010\u2011", ("a typographic hyphen", "-")),
    **dict.fromkeys("\u2012\u2013\u2014", ("a typographic dash", "-")),
    "\u2217": ("a typographic asterisk", "*"),
    "\ufb00": ("a ligature", "ff"),
    "\ufb01": ("a ligature", "fi"),
    "\ufb02": ("a ligature", "fl"),
    "\uff08": ("a full-width parenthesis", "("),
    "\uff09": ("a full-width parenthesis", ")"),
    "\uff1b": ("a full-width semicolon", ";"),
}
"""What PDFs, word processors and input methods put in place of the characters that Scheme needs."""

_SPACE = r"\s\u200b\ufeff"  # with the invisible spaces that come along from web pages
_CONSTITUENT = rf"""[^{_SPACE}()\[\]{{}}"'`,;|]"""
_BARRED = r"\|(?:[^|\\]++|\\.)*+\|"

# Every token takes the white space and line comments before it. Some alternative always matches, so the pattern
# never backtracks.
TOKEN = re.compile(
    rf"""[{_SPACE}]*+(?:;[^\n\r]*+[{_SPACE}]*+)*+
    (?: (?P<atom>          (?!\#){_CONSTITUENT}++(?!\|) )
      | (?P<open>          [(\[] | \#(?:[uU]8)?\( )
      | (?P<close>         [)\]] )
      | (?P<abbreviation>  ['`] | ,@? )
      | (?P<string>        "(?:[^"\\]++|\\.)*+" )
      | (?P<character>     \#\\(?:\w{_CONSTITUENT}*+|.) )
      | (?P<block_comment> \#\| )
      | (?P<datum_comment> \#; )
      | (?P<label>         \#[0-9]++= )
      | (?P<reference>     \#[0-9]++\# )
      | (?P<hash>          \#{_CONSTITUENT}*+ )
      | (?P<barred>        (?:{_CONSTITUENT}++|{_BARRED})++ )
      | (?P<end>           \Z )
      | (?P<stray>         . )
    )""",
    re.VERBOSE | re.DOTALL,
)


def block_comment_end(text: str, position: int) -> int | None:
    """The end of the block comment whose `#|` is just before a position, or None if it has none. They can nest."""
    depth = 1
    for mark in re.compile(r"#\||\|#").finditer(text, position):
        depth += 1 if mark[0] == "#|" else -1
        if depth == 0:
            return mark.end()
    return None


def scan(text: str, position: int = 0) -> Iterator[tuple[str, int, int]]:
    """The kind, start and end of each token outside comments. It stops at an unclosed string or comment."""
    while (match := TOKEN.match(text, position)) and (kind := match.lastgroup) and kind != "end":
        start, position = match.span(kind)
        if kind == "block_comment":
            position = block_comment_end(text, position) or len(text)
            continue
        yield kind, start, position
        if kind == "stray" and text[start] in '"|':
            return
