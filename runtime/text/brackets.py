"""Explanations for brackets and quotes that do not pair up.

Counting brackets shows that one is missing, but not where. The indentation usually shows what the author meant, so the
hints are worked out from that.
"""

import re

from runtime.data.errors import ReadError
from runtime.data.source import Source, Span
from runtime.text.tokens import scan

# The lists whose later lines are often indented less than their opening bracket: quoted data, forms with a body, and
# calls whose first line ends after the operator.
_HANGING = r"(?<=['`])|#|\((?:lambda|let\*?|begin|cond|case)\s|\([^\s()]*+[ \t]*+\n"


def unfinished(message: str, span: Span, *hints: str) -> ReadError:
    """An error that further text could still correct. The REPL waits for another line instead of reporting it."""
    error = ReadError(message, span, hints=hints)
    error.incomplete = True
    return error


def unclosed_bracket(opener: Span, closer: str) -> ReadError:
    hints = _missing_closer(opener) or _missing_quote(opener.source, opener.start)
    return unfinished(f"this {opener.text} is never closed: a {closer} is missing", opener, *hints)


def unclosed_string(quote: Span, form_start: int) -> ReadError:
    line = quote.source.line_from(quote.end)
    if "\u201d" in line or "\u201c" in line:
        hints = ['a curly double quote does not end a string: type " in its place']
    else:
        hints = _missing_quote(quote.source, form_start)
    return unfinished('this string is never closed: a " is missing', quote, *hints)


def mismatched_closer(opener: Span, wanted: str, closer: Span) -> ReadError:
    message = f"this {closer.text} does not match the {opener.text} at {_place(opener)}"
    return ReadError(message, closer, hints=[f"a {opener.text} is closed by a {wanted}"])


def extra_closer(closer: Span) -> ReadError:
    if closer.source.text.startswith("]=>", closer.start):
        prompt = Span(closer.source, closer.start, closer.start + len("]=>"))
        hint = "this looks like a pasted session: delete the prompts, and put a ; before whatever was printed"
        return ReadError("]=> is MIT Scheme's prompt, and is not part of a program", prompt, hints=[hint])
    return ReadError(f"this {closer.text} has nothing to close", closer, hints=_early_closer(closer))


def _missing_closer(outermost: Span) -> list[str]:
    """A hint that names the first list which is still open at a line that is indented as if it had ended."""
    source, text = outermost.source, outermost.source.text
    hangs = re.compile(_HANGING).match
    openers: list[tuple[Span, int]] = []  # each with the greatest indentation that puts a line outside its list
    previous_end = first_on_line = outermost.start
    before = text[text.rfind("\n", 0, outermost.start) + 1 : outermost.start]
    indentation = 0 if before.strip() else len(before.expandtabs())
    for kind, start, end in scan(text, outermost.start):
        if (newline := text.rfind("\n", previous_end, start)) >= 0:
            first_on_line, indentation = start, len(text[newline + 1 : start].expandtabs())
            if kind != "close" and openers and indentation <= openers[-1][1]:
                opener, line = openers[-1][0], Span(source, previous_end - 1, previous_end).line
                return [f"going by the indentation, the {opener.text} at {_place(opener)} should close on line {line}"]
        if kind == "open":
            openers.append(
                (Span(source, start, end), indentation + (0 if hangs(text, start) else start - first_on_line))
            )
        elif kind == "close" and openers:
            openers.pop()
        previous_end = end
    return []


def _early_closer(extra: Span) -> list[str]:
    """A hint that names a top-level form which ends although the lines after it are indented as its parts."""
    source, text = extra.source, extra.source.text
    depth, form, closed, early = 0, 0, 0, None
    for kind, start, end in scan(text, text.rfind("\n(", 0, extra.start) + 1):
        if start >= extra.start:
            break
        if depth == 0 and closed and not early and kind != "close":
            early = Span(source, form, form + 1), Span(source, closed - 1, closed)
        if kind == "open":
            form, depth = form if depth else start, depth + 1
        elif kind == "close":
            depth, closed = depth - 1, end
    if early and early[0].line_of_code()[1] == 0:
        return [f"the form that starts on line {early[0].line} already ends at {_place(early[1])}"]
    return []


def _missing_quote(source: Source, position: int) -> list[str]:
    """A hint that names the first string that runs over several lines.

    After a missing double quote, code is read as strings and strings as code. That string is probably where it began.
    """
    for kind, start, end in scan(source.text, position):
        if kind == "string" and "\n" in source.text[start:end]:
            return [f'the string at {_place(Span(source, start, end))} runs over several lines: is its " missing?']
    return []


def _place(span: Span) -> str:
    return f"line {span.line}, column {span.column}"
