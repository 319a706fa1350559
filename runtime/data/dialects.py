"""The dialects of Scheme that a `#lang` line can choose, and the ways in which they differ when a program runs."""

import re
from typing import NamedTuple

RACKET_PREFIX = "%racket:"
"""`%racket:remove` is the library's name for what Racket calls `remove`. Other dialects cannot see it."""


class Dialect(NamedTuple):
    """How a program's values are made and printed."""

    is_racket: bool  # Racket runs it: so `set!` gives void, and data, numbers and errors print as they do there
    prints_values: bool = False  # the value of each top-level expression is printed
    prints_expressions: bool = False  # a value is printed as an expression that would make it, such as '(1 2)
    has_mutable_lists: bool = False  # what `cons` makes is what Racket calls a mutable pair
    has_racket_names: bool = False  # Racket's own library is there without a `require`


MIT = Dialect(is_racket=False)
R5RS = Dialect(is_racket=True, has_mutable_lists=True)
SICP = R5RS._replace(prints_values=True)
RACKET = Dialect(is_racket=True, prints_values=True, prints_expressions=True, has_racket_names=True)

LANGUAGES = {
    "sicp": SICP,
    "planet neil/sicp": SICP,
    "racket": RACKET,
    "racket/base": RACKET,
    "scheme": RACKET,
    "scheme/base": RACKET,
    "r5rs": R5RS,
}
"""The names that may follow `#lang`."""


def dialect_named(language: str) -> Dialect | None:
    """The dialect of a language, or None if it is not supported. A package from PLaneT may have a version."""
    return LANGUAGES.get(re.sub(r"(?<=neil/sicp):[0-9:=]+$", "", " ".join(language.split())))
