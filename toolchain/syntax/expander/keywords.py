"""The kinds of keyword, the table of the built-in ones, and the checks of syntax that special forms share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from runtime.data.errors import SchemeError
from runtime.data.source import Span
from runtime.data.values import NIL
from toolchain.syntax.expander.syntax import LIBRARY, Alias, Syntax
from toolchain.syntax.forms import Form

if TYPE_CHECKING:
    from toolchain.syntax.expander.expansion import Expansion

Expand: TypeAlias = "Callable[[Expansion, Use], Form]"
Rewrite: TypeAlias = "Callable[[Expansion, Use], Syntax]"
Applies: TypeAlias = "Callable[[Expansion, Syntax], bool]"
Function = TypeVar("Function")


class Keyword:
    """A name that is syntax rather than a variable. `shape` shows how it is written, for the hint in its errors."""

    def __init__(self, name: str, shape: str) -> None:
        self.name = name
        self._shape = shape

    @property
    def shape(self) -> str:
        return self._shape

    @property
    def hint(self) -> str:
        return f"the form is {self.shape}"


class Special(Keyword):
    """The keyword of a special form, whose uses are expanded directly into core forms.

    One that `declares` names, as `import` does, is expanded in the first pass over a module's body.
    """

    def __init__(self, name: str, shape: str, expand: Expand, *, declares: bool = False) -> None:
        super().__init__(name, shape)
        self.expand = expand
        self.declares = declares


class Macro(Keyword):
    """A keyword whose uses become other syntax, which is then expanded in their place."""

    def __init__(self, name: str, shape: str, rewrite: Rewrite) -> None:
        super().__init__(name, shape)
        self.rewrite = rewrite


class Auxiliary(Keyword):
    """A keyword that has a meaning only inside another form, such as `else`. `place` says where, for errors."""

    def __init__(self, name: str, place: str, shape: str) -> None:
        super().__init__(name, shape)
        self.place = place
        BUILT_IN[name] = self


class Unavailable(Keyword):
    """A name that a program has asked one of Racket's libraries for, and that is not built in. Using it is an error."""


class Contextual(NamedTuple):
    """A keyword whose name programs also use for procedures of their own, as section 4.3 does with `require`.

    The name is the keyword only at the start of a form to which it `applies`, and only while nothing defines it.
    """

    keyword: Keyword
    applies: Applies


CONTEXTUAL: dict[str, Contextual] = {}

BUILT_IN: dict[str, Keyword] = {}
"""The keywords that are written in Python. Modules fill it as they are imported, and nothing changes it afterwards."""


def special(name: str, shape: str, *, declares: bool = False) -> Callable[[Expand], Expand]:
    """A decorator that makes a function the expander of a built-in special form."""

    def declare(expand: Expand) -> Expand:
        BUILT_IN[name] = Special(name, shape, expand, declares=declares)
        return expand

    return declare


def macro(name: str, shape: str) -> Callable[[Rewrite], Rewrite]:
    """A decorator that makes a function the transformer of a built-in macro."""

    def declare(rewrite: Rewrite) -> Rewrite:
        BUILT_IN[name] = Macro(name, shape, rewrite)
        return rewrite

    return declare


def contextual(name: str, applies: Applies) -> Callable[[Function], Function]:
    """A decorator that makes the keyword which has just been declared a `Contextual` one."""

    def declare(function: Function) -> Function:
        CONTEXTUAL[name] = Contextual(BUILT_IN.pop(name), applies)
        return function

    return declare


def is_at_top_level(expansion: Expansion, form: Syntax) -> bool:
    return expansion.defines_globals


ELSE = Auxiliary("else", "at the start of the last clause of cond or case", "(cond (test result) ... (else result))")
ARROW = Auxiliary("=>", "after the test of a cond or case clause", "(cond (test => procedure) ...)")
UNQUOTE = Auxiliary("unquote", "inside a quasiquote", "`(datum ,expression)")
SPLICE = Auxiliary("unquote-splicing", "in a list inside a quasiquote", "`(datum ,@expression)")
SYNTAX_RULES = Auxiliary(
    "syntax-rules",
    "in the definition of a macro",
    "(define-syntax name (syntax-rules (literal ...) (pattern template) ...))",
)


class Malformed(SchemeError):
    """A mistake in the use of a keyword."""

    def __init__(self, use: Use, problem: str, span: Span, hints: Sequence[str]) -> None:
        super().__init__(f"{use.name}: {problem}", span, hints=[*hints, use.keyword.hint])
        self.use = use
        self.problem = problem


class Use:
    """One use of a keyword: a form that starts with it. Its methods take the form apart, and check its syntax."""

    __slots__ = ("keyword", "name", "span", "syntax")

    def __init__(self, keyword: Keyword, syntax: Syntax) -> None:
        self.keyword = keyword
        self.name = keyword.name
        self.syntax = syntax
        self.span = syntax.span

    @property
    def is_from_library(self) -> bool:
        """Whether a built-in macro made this form, so that the user has never seen it."""
        head = self.syntax.datum.car
        return isinstance(head, Alias) and head.level == LIBRARY

    def error(self, message: str, part: Syntax | None = None, *hints: str) -> Malformed:
        """The error to raise for a mistake in this form. It points at `part`, or else at the whole form."""
        return Malformed(self, message, (part or self).span, hints)

    def operands(self, *required: str, most: int | None = None) -> list[Syntax]:
        """The parts that follow the keyword. `required` describes those that must be there, and `most` limits them."""
        (_, *operands), end = self.syntax.split()
        if end.datum is not NIL:
            raise self.error("this form is circular" if end.is_pair else "a dot cannot be used here")
        if len(operands) < len(required):
            raise self.error(f"the {required[len(operands)]} is missing")
        if most is not None and len(operands) > most:
            raise self.error(f"too many parts: {operands[most]} is left over", operands[most])
        return operands

    def items(self, part: Syntax, description: str) -> list[Syntax]:
        """The elements of a part that must be a list."""
        items = part.items()
        if items is None:
            raise self.error(f"expected {description} in parentheses, but found {part}", part)
        return items

    def identifier(self, part: Syntax, description: str = "a variable") -> Syntax:
        """Check that a part is a name, and return it."""
        if not part.is_identifier:
            raise self.error(f"expected the name of {description}, but found {part}", part)
        return part

    def distinct(self, names: list[Syntax], role: str = "bound") -> None:
        """Check that no name appears twice."""
        seen = set()
        for name in names:
            if name.datum in seen:
                raise self.error(f"{name} is {role} twice", name)
            seen.add(name.datum)
