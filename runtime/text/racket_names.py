"""The hint for an unbound name that one of Racket's libraries has."""

from functools import cache

from runtime.text.files import built_in_source

_BUILT_IN = "!"  # in front of a name in the file


@cache
def _libraries() -> dict[str, str]:
    """The library of each name. In the file, a paragraph is the name of a library and then the names in it."""
    _comment, *paragraphs = built_in_source(__file__, "racket-names.txt", shown_as="racket-names.txt").text.split(
        "\n\n"
    )
    return {name: library for library, *names in map(str.split, reversed(paragraphs)) for name in names}


def for_racket_name(name: str) -> list[str]:
    """A hint that says where in Racket a name is from, and how to get it here if it is built in."""
    if library := _libraries().get(_BUILT_IN + name):
        return [f"{name} is from Racket: (#%require (only {library} {name})) brings it in"]
    if library := _libraries().get(name):
        return [f"{name} is from Racket's library {library}, but it is not one of the names that are built in"]
    return []
