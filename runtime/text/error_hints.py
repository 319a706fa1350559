"""Hints for run-time errors, which say what a beginner probably meant."""

import re
from collections.abc import Container
from functools import lru_cache

from runtime.data.errors import TypeFamily
from runtime.data.source import Span
from runtime.data.values import NIL, UNSPECIFIC, Char, Pair, Promise, String, Symbol, Value

_FROM_THE_BOOK = "the book defines {} in section %s, and it is not built in: define it, or load the file that does"
_HINTS_BY_NAME = {
    "get put get-coercion put-coercion": "the book assumes {}, and it is not built in: make it from the table of "
    "section 3.3.3, or from hash-table-set! and hash-table-ref/default",
    "average": _FROM_THE_BOOK % "1.1.7",
    "prime? smallest-divisor divides? expmod": _FROM_THE_BOOK % "1.2.6",
    "fixed-point": _FROM_THE_BOOK % "1.3.3",
    "accumulate enumerate-interval enumerate-tree flatmap": _FROM_THE_BOOK % "2.2.3",
    "attach-tag type-tag": _FROM_THE_BOOK % "2.4.2",
    "apply-generic": _FROM_THE_BOOK % "2.4.3",
    "make-queue": _FROM_THE_BOOK % "3.3.2",
    "make-table": _FROM_THE_BOOK % "3.3.3",
    "make-mutex make-serializer test-and-set!": _FROM_THE_BOOK % "3.4.2",
    "display-line display-stream stream-enumerate-interval": _FROM_THE_BOOK % "3.5.1",
    "add-streams scale-stream": _FROM_THE_BOOK % "3.5.2",
    "tagged-list?": _FROM_THE_BOOK % "4.1.2",
    "apply-in-underlying-scheme": "write (define {} apply) above your own definition of apply",
    "assign perform branch goto save restore reg const op label": "{} belongs to register code, which is data here: "
    "put a quote before the controller, as in '((assign ...) ...)",
    "parallel-execute thread": "there are no threads: calling the procedures in turn gives one of the possible orders",
    "paint einstein": "the picture language is not built in, and there are no graphics",
    "trace": "trace is a special form, which takes the names of procedures that are defined already: (trace f)",
    "time": "subtract the values of (runtime) before and after, or use schemec compare for exact counts",
    "check-equal? check-eq? check-true": "{} is from Racket: (#%require rackunit) brings it in",
    "make-base-namespace": "eval takes user-initial-environment",
    "pi": "write (define pi (* 4 (atan 1)))",
    "atom?": "use (not (pair? x))",
    "rest": "the rest of a list is its cdr",
    "print println": "use display, and then newline",
    "range": "use iota",
    "== equals": "= compares numbers, and equal? compares anything",
    "!= /= <>": "write (not (= a b))",
    "&& || !": "the words are and, or and not",
    "% mod modulus rem": "use remainder or modulo",
    "^ ** pow": "use expt",
    "return": "there is no return: the value of a procedure is that of its last expression",
    "while for": "a loop is a procedure that calls itself, a named let, or do",
    "then elif elseif": "the form is (if test consequent alternative); for more branches, use cond",
    "match": "use cond or case",
    "setq setf": "use set!",
    "progn": "use begin",
    "// /* --": "a comment starts with a semicolon",
    "error>": "this is MIT Scheme's prompt: delete it, and put a ; before whatever was printed",
}
_LONGEST_LET = 2000  # characters
_INFIX = r"\(([^\s()]+|\([^()]*\)) ([-+*/=]|[<>]=?) (.+)\)"


def for_unbound(name: str, known: Container[str]) -> list[str]:
    """Hints for an unbound name that comes from the book or from another language, or is arithmetic without spaces."""
    if name in known:
        return [f"{name} is a macro, and this use comes before its definition: move the definition up"]
    for names, hint in _HINTS_BY_NAME.items():
        if name in names.split():
            return [hint.format(name)]
    infix = re.fullmatch(r"(\w+)([-+*/=<>])(\w+)", name)
    if infix and _is_arithmetic(infix[1], infix[2], infix[3], known):
        return [f"{name} is read as one name: the operator comes first, as in ({infix[2]} {infix[1]} {infix[3]})"]
    if name[:1] in "-+*/=<>" and len(name) == 2 and name[1] in known and name[1].isalpha():
        return [f"{name} is read as one name: an operator needs a space after it, as in ({name[0]} {name[1]} ...)"]
    return []


def for_out_of_reach(name: str, use: Span | None) -> list[str]:
    """Hints for an unbound name that the same file does define, but in another scope or too late."""
    if use is None:
        return []
    source, word = use.source, re.escape(name)
    if (start := _definitions_in(source.text).get(name)) is not None:
        line, before = Span(source, start, start).line, source.text[source.text.rfind("\n", 0, start) + 1 : start]
        if not before:
            return [f"{name} is defined on line {line}, but it is needed before that definition has run"]
        if before.isspace():
            return [f"{name} is defined on line {line}, but a definition inside a procedure is local to it"]
    form = source.text[source.text.rfind("\n(", 0, use.start) + 1 : use.start]
    if re.search(rf"\(let\s+\((?:.*\)\s*)?[(\[]{word}\s", form[-_LONGEST_LET:], re.DOTALL):
        return ["the names that a let binds can be used only in its body: with let*, the later bindings see them too"]
    return []


@lru_cache(maxsize=8)
def _definitions_in(text: str) -> dict[str, int]:
    """Where each name's first definition starts, leaving out those in comments."""
    starts: dict[str, int] = {}
    for found in re.finditer(r";.*|\(define \(?([^\s();]+)(?=[\s)])", text):
        if found[1]:
            starts.setdefault(found[1], found.start())
    return starts


def _is_arithmetic(left: str, operator: str, right: str, known: Container[str]) -> bool:
    """Whether a name looks like infix arithmetic, as n-1 does. A hyphenated name such as list-length does not."""
    is_short = operator != "-" or right.isdigit() or len(left + right) == 2
    return is_short and all(part.isdigit() or part in known for part in (left, right))


def for_call(operator: Value, call: Span | None) -> list[str]:
    """Hints for a call of something that is not a procedure."""
    text = call.excerpt(80) if call else ""
    before = call.source.text[max(0, call.start - 40) : call.start] if call else ""
    if infix := re.fullmatch(_INFIX, text):
        return [f"the operator comes first: ({infix[2]} {infix[1]} {infix[3]})"]
    if text.startswith("(") and (name := re.search(r"(?<!\S)[^\s()'`,]+\Z", before)):
        return [f"the name of a procedure goes inside the parentheses: ({name[0]} {text[1:]}"]
    if signed := re.match(r"\(([-+])([0-9.]+) ", text):
        return [f"{signed[1]}{signed[2]} is a number: an operator needs a space after it"]
    if re.match(r'\(([0-9"#][^\s()]*) ', text):
        return [f"the first thing after an opening parenthesis is called: a list as data is quoted, as in '{text}"]
    if isinstance(operator, Promise):
        return ["the built-in delay and cons-stream make promises, which only the built-in force can open"]
    if text.startswith("(list ") and (operator is NIL or isinstance(operator, Pair)):
        return ["a variable called list hides the procedure list: give the variable another name"]
    return ["the first thing after an opening parenthesis is called: look for parentheses too many"]


def for_argument(procedure: str, expected: TypeFamily | None, argument: Value) -> list[str]:
    """Hints for an argument of the wrong type. `expected` is the family of the right type, if it has one."""
    if expected is TypeFamily.EXACT_INTEGER and type(argument) is float and argument.is_integer() and argument >= 0:
        return ["a number with a decimal point is inexact, and so is whatever is computed from it: exact converts it"]
    if procedure == "=" and (argument is NIL or isinstance(argument, Symbol | String | Char | Pair)):
        return ["= compares numbers only: eq? compares symbols, equal? lists and strings, and null? tests for ()"]
    if procedure in ("display", "write") and expected is TypeFamily.PORT:
        return [f"{procedure} shows one value: call it once for each"]
    if argument is UNSPECIFIC:
        return ["this is the value of something that is done only for its effect, such as display or for-each"]
    if argument is False and expected in (TypeFamily.NUMBER, TypeFamily.LIST):
        return ["#f is also the value of a search that fails, and of a cond or an if in which no branch applies"]
    if isinstance(argument, Promise):
        return ["the cdr of a stream is a promise: stream-cdr gives the rest of the stream"]
    if expected is TypeFamily.STREAM and isinstance(argument, Pair):
        return ["the built-in stream procedures take only what the built-in cons-stream makes"]
    return []
