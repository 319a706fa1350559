"""The pieces that every SVG picture is made of. All text passes through `escaped`, so that it stays text."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import NamedTuple
from unicodedata import east_asian_width

from runtime.text.phrases import printable

CHARACTER = 7.25
"""The width of one column of the pictures' monospaced type, in pixels."""


class Picture(NamedTuple):
    """The SVG elements of a picture, and its size.

    The elements use the classes of graphs.css. They have no ids, so that a page can hold any number of pictures.
    """

    description: str
    width: float
    height: float
    body: str

    def element(self, style: str = "") -> str:
        """The picture as an `svg` element, for a page that has the style sheet."""
        size = f'width="{self.width:.0f}" height="{self.height:.0f}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="picture" role="img" {size} '
            f'aria-label="{escaped(self.description)}" viewBox="0 0 {self.width:.0f} {self.height:.0f}">'
            f'{style}<rect class="paper" {size}/>{self.body}</svg>'
        )

    def document(self) -> str:
        """The picture as a complete SVG file, with its own style sheet."""
        return self.element(f"<style>{resource('graphs.css')}</style>") + "\n"


def text(x: float, y: float, content: str, style: str) -> str:
    return f'<text class="{style}" x="{x:.0f}" y="{y:.0f}">{escaped(content)}</text>'


def tooltip(content: str) -> str:
    return f"<title>{escaped(content)}</title>"


def width_of(lines: Iterable[str]) -> float:
    return CHARACTER * max(map(_columns, lines), default=0)


def _columns(line: str) -> int:
    return len(line) if line.isascii() else sum(1 + (east_asian_width(each) in "WF") for each in line)


def escaped(content: str) -> str:
    return escape(printable(content))


def resource(name: str) -> str:
    """The text of a style sheet or template in this folder."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
