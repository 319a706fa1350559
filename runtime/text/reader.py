"""The reader: from text to data that remember where they were written.

It keeps its own stack of unfinished data, so that nesting costs no Python recursion. sexpdata's parser is of no use
here: it records no positions, and knows nothing of Scheme's characters, vectors, quasiquote or block comments.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TypeAlias

from runtime.data.dialects import LANGUAGES, R5RS, dialect_named
from runtime.data.errors import ErrorKind, LimitError, ReadError
from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import NIL, Bytevector, Pair, String, Unique, Value, Vector, elements, symbol
from runtime.text import atoms
from runtime.text.brackets import extra_closer, mismatched_closer, unclosed_bracket, unclosed_string, unfinished
from runtime.text.tokens import TOKEN, block_comment_end

DEEPEST_NESTING = 10_000

Located: TypeAlias = tuple[Value, Span]

_ABBREVIATIONS = {"'": "quote", "`": "quasiquote", ",": "unquote", ",@": "unquote-splicing"}
_CLOSERS = {"(": ")", "[": "]"}
_DOT = Unique(".")
_NOTHING = Unique("no datum")
_LANGUAGE = r"[ \t\xa0]+((?:planet[ \t\xa0]+)?[^\s;()]+)"


class TooDeep(ReadError, LimitError):
    """Text that cannot be read only because of the limit on nesting."""

    kind = ErrorKind.LIMIT


class _Unfinished:
    """A bracket that waits for its closer, or a prefix such as a quote that waits for its datum."""

    __slots__ = ("cdr", "dot", "end", "kind", "label", "last", "start")
    label: _Label  # what a prefix such as #0= defines

    def __init__(self, kind: str, start: int, end: int) -> None:
        self.kind = kind  # its token's kind; a list becomes "dotted" at its dot, and "full" after one more datum
        self.start = start
        self.end = end
        self.cdr: Value = NIL  # the elements so far
        self.last: Value = self  # the object whose cdr is set to the next element
        self.dot: Span | None = None


class _Label:
    """What `#0#` stands for until the datum after `#0=` is complete."""

    __slots__ = ("datum",)

    def __init__(self) -> None:
        self.datum: Value = self


class Reader:
    """Reads the data of one source, each with its span.

    A program's text is also checked for typographic characters and for nesting too deep to compile. What a running
    program reads from a port is not. `fold_case` changes at each `#!fold-case` or `#!no-fold-case`.
    """

    def __init__(self, source: Source, *, fold_case: bool = False, is_program: bool = True) -> None:
        self.is_program = is_program
        self.source = source
        self.text = source.text
        self.fold_case = fold_case
        self._known: dict[str, Value] = {}  # the meaning of each atom that has been seen
        self._labels: dict[str, _Label] = {}
        self._circular = False
        self._started = False

    def data(self, position: int = 0) -> Iterator[Located]:
        """Each datum from an offset on. Nothing beyond a datum is looked at until the next is asked for."""
        source, text, known, next_token = self.source, self.text, self._known, TOKEN.match
        stack: list[_Unfinished] = []
        if position == 0 and text.startswith(("#!/", "#! ")):
            position = newline if (newline := text.find("\n")) >= 0 else len(text)
        while True:
            match = next_token(text, position)
            assert match and match.lastgroup
            kind = match.lastgroup
            start, position = match.span(kind)
            if kind == "atom":
                value = known.get(text[start:position])
                if value is None:
                    value = self._new_atom(Span(source, start, position))
            elif kind == "close":
                value, start = self._close(stack, start)
            elif kind in ("open", "abbreviation", "datum_comment", "label"):
                if len(stack) == DEEPEST_NESTING and self.is_program:
                    raise TooDeep(f"this is nested more than {DEEPEST_NESTING:,} deep", Span(source, start, position))
                stack.append(_Unfinished(kind, start, position))
                if kind == "label":
                    stack[-1].label = self._labels[text[start + 1 : position - 1].lstrip("0")] = _Label()
                continue
            elif kind == "end":
                if stack:
                    raise self._cut_short(stack)
                return
            else:
                value, position = self._rare_token(kind, Span(source, start, position), stack)
                if value is _NOTHING:
                    continue

            span = Span(source, start, position)
            if value is _DOT:
                self._dot(stack, span)
                continue
            while stack:
                top = stack[-1]
                if top.kind == "open":
                    top.last.cdr = top.last = SourcePair(value, NIL, span)
                    break
                value, span = self._complete(stack, value, span)
                if value is _NOTHING:
                    break
            else:
                yield self._finished(value), span

    def _new_atom(self, span: Span) -> Value:
        """The number, symbol or dot that a token stands for, the first time that it is seen."""
        token = span.text
        if self.is_program:
            atoms.refuse_odd_characters(span)
        self._known[token] = value = _DOT if token == "." else atoms.bare_atom(span, self.fold_case)
        return value

    def _close(self, stack: list[_Unfinished], position: int) -> tuple[Value, int]:
        """The list, vector or bytevector that a closing bracket completes, and its start."""
        if not stack:
            raise extra_closer(Span(self.source, position, position + 1))
        top = stack.pop()
        if top.kind != "open" and top.kind != "full":
            raise ReadError(*self._lacks_datum(top))
        wanted = _CLOSERS[self.text[top.end - 1]]
        if self.text[position] != wanted:
            raise mismatched_closer(self._opener(top), wanted, Span(self.source, position, position + 1))
        items, top.last = top.cdr, None
        if top.end - top.start == 1:
            return items, top.start
        return Vector(list(elements(items))) if top.end - top.start == 2 else _bytevector(items), top.start

    def _dot(self, stack: list[_Unfinished], span: Span) -> None:
        top = stack[-1] if stack else None
        if top is None or top.kind != "open" or self.text[top.start] == "#" or (top.cdr is NIL and span.text == "."):
            raise ReadError(f"a {span.text} belongs only before the last item of a list, as in (a {span.text} b)", span)
        top.kind, top.dot = "dotted", span

    def _complete(self, stack: list[_Unfinished], value: Value, span: Span) -> Located:
        """Give a datum to the prefix or dot that waits for it. The result is the datum that this makes, if any."""
        top = stack[-1]
        if top.kind == "full":
            raise ReadError("only one item can follow the dot in a list", span)
        if top.kind == "dotted":
            top.kind, top.last.cdr = "full", value
            return _NOTHING, span
        stack.pop()
        prefix = self._opener(top)
        if top.kind == "datum_comment":
            return _NOTHING, span
        if top.kind == "abbreviation":
            value = SourcePair(symbol(_ABBREVIATIONS[prefix.text]), SourcePair(value, NIL, span), prefix)
        else:
            if value is top.label:
                raise ReadError("this label stands for nothing but itself", prefix)
            top.label.datum = value
        return value, Span(self.source, top.start, span.end)

    def _rare_token(self, kind: str, span: Span, stack: list[_Unfinished]) -> tuple[Value, int]:
        """The meaning of a token that is neither a bracket, a prefix nor a bare atom, and where to go on from."""
        match kind:
            case "string":
                return String(atoms.unescaped(span)), span.end
            case "character":
                return atoms.character(span), span.end
            case "barred":
                return atoms.barred_symbol(span, self.fold_case, self.is_program), span.end
            case "reference":
                return self._reference(span), span.end
            case "hash" if span.text == "#lang":
                return _NOTHING, self._language(span, is_first=not (self._started or stack))
            case "hash":
                return self._hash(span), span.end
            case "block_comment":
                if comment_end := block_comment_end(self.text, span.end):
                    return _NOTHING, comment_end
                raise unfinished("this comment is never closed: a |# is missing", span)
        if span.text == '"':
            raise unclosed_string(span, stack[0].start if stack else span.start)
        if self.text.startswith("|#", span.start):
            raise ReadError("this |# has no comment to close", span)
        if span.text == "|":
            raise unfinished("this | starts a symbol that is never closed: a second | is missing", span)
        raise ReadError("braces have no meaning in Scheme", span, hints=["use parentheses"])

    def _hash(self, span: Span) -> Value:
        token = span.text.lower()
        if token in ("#!fold-case", "#!no-fold-case"):
            self.fold_case = token == "#!fold-case"
            self._known.clear()
            return _NOTHING
        if token.startswith("#%"):  # Racket's names for its core forms
            return self._new_atom(span)
        return _DOT if token == "#!rest" else atoms.hash_atom(span)

    def _language(self, span: Span, is_first: bool) -> int:
        """Skip a `#lang` and its name."""
        if not is_first:
            raise ReadError("#lang must come before everything else in a file", span)
        match = re.compile(_LANGUAGE).match(self.text, span.end)
        if not match:
            raise ReadError("#lang needs the name of a language, as in #lang sicp", span)
        dialect = dialect_named(match[1])
        if dialect is None:
            hints = [f"the languages are {', '.join(LANGUAGES)}", "without a #lang line, a file is read as MIT Scheme"]
            raise ReadError(f"#lang {match[1]} is not supported", Span(self.source, *match.span(1)), hints=hints)
        self.fold_case |= dialect is R5RS
        return match.end()

    def _reference(self, span: Span) -> Value:
        label = self._labels.get(span.text[1:-1].lstrip("0"))
        if label is None:
            raise ReadError("this label has not been defined, as #0= defines #0#", span)
        self._circular |= isinstance(label.datum, _Label)
        return label.datum

    def _finished(self, datum: Value) -> Value:
        if self._circular:
            datum = _tie_cycles(datum)
        self._labels.clear()
        self._started, self._circular = True, False
        return datum

    def _cut_short(self, stack: list[_Unfinished]) -> ReadError:
        """The error for text that ends in the middle of a datum."""
        for each in stack:
            if each.kind in ("open", "dotted", "full"):
                return unclosed_bracket(self._opener(each), _CLOSERS[self.text[each.end - 1]])
        return unfinished(*self._lacks_datum(stack[-1]))

    def _lacks_datum(self, waiting: _Unfinished) -> tuple[str, Span]:
        span = waiting.dot or self._opener(waiting)
        return f"something must follow this {span.text}", span

    def _opener(self, waiting: _Unfinished) -> Span:
        return Span(self.source, waiting.start, waiting.end)


def _bytevector(items: Value) -> Bytevector:
    rest = items
    while rest is not NIL:
        if type(rest.car) is not int or not 0 <= rest.car <= 255:
            raise ReadError("a bytevector holds only exact integers from 0 to 255", rest.span)
        rest = rest.cdr
    return Bytevector(elements(items))


def _tie_cycles(datum: Value) -> Value:
    """Put each labelled datum in the places that referred to it before it was complete."""
    seen: set[Pair | Vector] = set()
    pending: list[Pair | Vector] = []

    def resolved(part: Value) -> Value:
        while isinstance(part, _Label):
            part = part.datum
        if isinstance(part, Pair | Vector) and part not in seen:
            seen.add(part)
            pending.append(part)
        return part

    datum = resolved(datum)
    while pending:
        node = pending.pop()
        if isinstance(node, Pair):
            node.car, node.cdr = resolved(node.car), resolved(node.cdr)
        else:
            node.items = [resolved(item) for item in node.items]
    return datum


def read_all(source: Source, *, fold_case: bool = False) -> list[Located]:
    """Every datum of a source, with its span."""
    try:
        return list(Reader(source, fold_case=fold_case).data())
    except ReadError as error:
        from runtime.text.typography import add_odd_characters

        add_odd_characters(error, source)
        raise


def read_at(source: Source, start: int, *, fold_case: bool = False) -> Located | None:
    """The one datum at or after an offset, or None if there is no more."""
    return next(Reader(source, fold_case=fold_case).data(start), None)


def plain(datum: Value) -> Value:
    """A copy of a datum without its spans. Sharing and cycles are preserved."""
    copies: dict[Value, Value] = {}
    pending: list[Pair | Vector] = []

    def copied(part: Value) -> Value:
        if not isinstance(part, (Pair, Vector, String, Bytevector)):
            return part
        if part not in copies:
            if isinstance(part, String):
                copies[part] = String(part.text)
            elif isinstance(part, Bytevector):
                copies[part] = Bytevector(part.data)
            else:
                copies[part] = Pair(NIL, NIL) if isinstance(part, Pair) else Vector([])
                pending.append(part)
        return copies[part]

    result = copied(datum)
    while pending:
        original = pending.pop()
        copy = copies[original]
        if isinstance(original, Pair):
            copy.car, copy.cdr = copied(original.car), copied(original.cdr)
        else:
            copy.items = [copied(item) for item in original.items]
    return result
