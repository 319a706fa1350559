"""Finding which brackets and strings are still open in unfinished text, and how far to indent its next line."""

from dataclasses import dataclass, field

from runtime.text.tokens import TOKEN, block_comment_end

_PREFIXES = ("abbreviation", "datum_comment", "label")
BODY_KEYWORDS = {"begin", "case", "case-lambda", "do", "fluid-let", "guard", "lambda", "named-lambda", "parameterize"}
BODY_KEYWORDS |= {"let", "let*", "let-values", "let*-values", "let-syntax", "letrec", "letrec*", "letrec-syntax"}
BODY_KEYWORDS |= {"receive", "syntax-rules", "unless", "when"}


@dataclass
class OpenList:
    start: int
    inside: int  # the position just after the bracket
    is_data: bool  # it is quoted or a vector, or is inside such a list
    items: list[tuple[str, int, int]] = field(default_factory=list)  # the first token of each element


class Nesting:
    """The open brackets of a text. Lines can be added one at a time, and only the new text is scanned."""

    def __init__(self, text: str = "") -> None:
        self.text = ""
        self.lists: list[OpenList] = []
        self.partners: dict[int, int] = {}  # from the position of each bracket to that of its match
        self.in_text = False  # whether the text ends inside a string, a |symbol| or a block comment
        self._prefix = ""  # a token such as ' or #; whose datum has not come yet
        self._position = 0
        self.add(text)

    @property
    def is_complete(self) -> bool:
        """Whether every form in the text is finished. The forms may still have mistakes in them."""
        return not (self.lists or self.in_text or self._prefix)

    def add(self, more: str) -> None:
        self.text = text = self.text + more
        self.in_text = False
        while (match := TOKEN.match(text, self._position)) and (kind := match.lastgroup) and kind != "end":
            start, end = match.span(kind)
            if kind == "block_comment":
                end = block_comment_end(text, end) or 0
            if not end or (kind == "stray" and text[start] in '"|' and not text.startswith("|#", start)):
                self.in_text = True
                return
            self._position = end
            if kind != "block_comment":
                self._take(kind, start, end)

    def _take(self, kind: str, start: int, end: int) -> None:
        if kind == "close":
            if self.lists:
                opener = self.lists.pop().inside - 1
                self.partners.update({opener: start, start: opener})
        elif self.lists and not self._prefix:
            self.lists[-1].items.append((kind, start, end))
        if kind == "open":
            is_data = self._prefix == "'" or end - start > 1 or bool(self.lists and self.lists[-1].is_data)
            self.lists.append(OpenList(start, end, is_data))
        self._prefix = self.text[start:end] if kind in _PREFIXES else ""

    def indentation(self) -> int:
        """The column at which the next line should start.

        A body is indented by two columns, an operand goes under the first operand, and anything else goes under the
        first element of its list.
        """
        if self.in_text or not self.lists:
            return 0
        inner = self.lists[-1]
        if not inner.items:
            return self._column(inner.inside)
        kind, start, end = inner.items[0]
        if kind == "atom" and not inner.is_data:
            head = self.text[start:end]
            if head in BODY_KEYWORDS or head.startswith("define"):
                return self._column(inner.start) + 2
            if len(inner.items) > 1:
                return self._column(inner.items[1][1])
        return self._column(start)

    def _column(self, position: int) -> int:
        return len(self.text[self.text.rfind("\n", 0, position) + 1 : position].expandtabs())
