"""Where each key and value is in a TOML file. `tomllib` reads the values, but does not keep their places."""

import re
import tomllib
from collections import Counter

from runtime.data.source import Source, Span

Path = tuple[str | int, ...]
"""The keys and indices that lead to a value, such as `("case", 0, "set", "a")`."""

_TOKEN = re.compile(
    r"""\#.* | \n | [][{}=,]
      | "{3}(?:\\[\s\S]|[^\\])*?"{3,5} | '{3}[\s\S]*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'
      | [^][{}=,\#"'\s]+""",
    re.VERBOSE,
)


class Places:
    """The places in a text that is known to be valid TOML. The place of a table is that of its header."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._keys: dict[Path, Span] = {}
        self._values: dict[Path, Span] = {}
        found = [Span(source, *each.span()) for each in _TOKEN.finditer(source.text + "\n") if each[0][0] != "#"]
        self._tokens = found[::-1]  # the next one is last
        self._read_tables()

    def key(self, path: Path) -> Span:
        while path and path not in self._keys:
            path = path[:-1]
        return self._keys.get(path) or Span(self._source, 0, 0)

    def value(self, path: Path) -> Span:
        return self._values.get(path) or self.key(path)

    def _next_is(self, *texts: str) -> bool:
        return self._tokens[-1].text in texts

    def _read_tables(self) -> None:
        table: Path = ()
        lengths: Counter[Path] = Counter()  # of each array of tables, so far
        while self._tokens:
            if self._next_is("\n", "", "]"):
                self._tokens.pop()
            elif self._next_is("["):
                table = self._read_header(lengths)
            else:
                self._read_pair(table)

    def _read_header(self, lengths: Counter[Path]) -> Path:
        self._tokens.pop()
        if is_array := self._next_is("["):
            self._tokens.pop()
        names, span = self._read_key("]")
        path: Path = ()
        for count, name in enumerate(names, 1):
            path = (*path, name)
            self._keys.setdefault(path, span)
            lengths[path] += is_array and count == len(names)
            if lengths[path]:
                path = (*path, lengths[path] - 1)
                self._keys.setdefault(path, span)
        return path

    def _read_key(self, closer: str) -> tuple[list[str], Span]:
        """The parts of a key that may be dotted or quoted, and its place."""
        first = last = self._tokens.pop()
        while not self._next_is(closer):
            last = self._tokens.pop()
        self._tokens.pop()
        span = Span(self._source, first.start, last.end)
        names, nested = [], tomllib.loads(f"{span.text} = 0")
        while nested:
            ((name, nested),) = nested.items()
            names.append(name)
        return names, span

    def _read_pair(self, path: Path) -> None:
        names, span = self._read_key("=")
        for name in names:
            path = (*path, name)
            self._keys.setdefault(path, span)
        self._read_value(path)

    def _read_value(self, path: Path) -> None:
        first = last = self._tokens.pop()
        index = 0
        while first.text in ("[", "{") and not self._next_is("]", "}"):
            if self._next_is(",", "\n"):
                self._tokens.pop()
            elif first.text == "{":
                self._read_pair(path)
            else:
                self._keys[(*path, index)] = self._tokens[-1]
                self._read_value((*path, index))
                index += 1
        if first.text in ("[", "{"):
            last = self._tokens.pop()
        while not self._next_is(",", "\n", "", "]", "}"):  # a date may have a space before its time
            last = self._tokens.pop()
        self._values[path] = Span(self._source, first.start, last.end)
