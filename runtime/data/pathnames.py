"""MIT Scheme's pathnames: the name of a file, taken apart. Nothing here looks at the file system."""

from __future__ import annotations

from runtime.data.values import String


class Pathname:
    """`lib/queue.scm` has the directory `lib/`, the name `queue` and the type `scm`. A missing part is empty."""

    __slots__ = ("directory", "name", "type")

    def __init__(self, directory: str, name: str = "", type: str = "") -> None:
        self.directory = directory
        self.name = name
        self.type = type

    @staticmethod
    def parse(text: str) -> Pathname:
        *folders, file = text.split("/")
        directory = "/" * text.startswith("/") + "".join(f"{folder}/" for folder in folders if folder)
        name, _, type = file.rpartition(".")
        return Pathname(directory, name, type) if name.strip(".") and type else Pathname(directory, file)

    @property
    def file(self) -> str:
        return f"{self.name}.{self.type}" if self.type else self.name

    @property
    def text(self) -> str:
        return self.directory + self.file

    def as_directory(self) -> Pathname:
        return Pathname(f"{self.text}/") if self.file else self

    def merged(self, defaults: Pathname) -> Pathname:
        """This pathname with its missing parts taken from another. A relative directory continues the other's."""
        directory = self.directory if self.directory.startswith("/") else defaults.directory + self.directory
        return Pathname(directory, self.name or defaults.name, self.type or defaults.type)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pathname) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f'#[pathname "{self.text}"]'


FileName = String | Pathname
"""What a program may give as the name of a file. Both have a `text`."""


def to_pathname(name: FileName) -> Pathname:
    return name if isinstance(name, Pathname) else Pathname.parse(name.text)
