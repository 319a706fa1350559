"""Strings, and their conversions to and from other data."""

from collections.abc import Callable

from runtime.data.complexes import Number
from runtime.data.errors import SchemeError
from runtime.data.values import UNSPECIFIC, Char, String, Value, Vector, char, elements, make_list
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import CHAR, INDEX, LIST, NUMBER, RADIX, STRING, VECTOR, list_of
from runtime.operations.primitives.characters import ORDERS
from runtime.operations.primitives.checks import (
    LENGTH,
    LONGEST_LIST,
    LONGEST_STRING,
    check_index,
    check_room,
    checked_range,
    checked_target,
    provided,
)
from runtime.text.numerals import format_number, parse_number
from runtime.text.printer import brief, display

GROUP = OperationGroup("Strings and vectors")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
CHARACTERS = list_of("characters", CHAR)
CHAR_OR_STRING = ArgumentType("a character or a string", lambda value: isinstance(value, (Char, String)))
_SPACE = char(" ")


@GROUP.primitive(
    "string?", effect=PURE, inline="isinstance({0}, String)", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY
)
def is_string(value: Value) -> bool:
    return isinstance(value, String)


@GROUP.primitive("make-string", LENGTH, CHAR, effect=READS)
def make_string(length: int, fill: Char = _SPACE) -> String:
    check_room("make-string", length, LONGEST_STRING, "characters")
    return String(fill.text * length)


@GROUP.primitive("string", effect=READS)
def string(*parts: Value) -> String:
    """The text that `display` prints for each argument, joined into one string."""
    return String("".join(map(display, parts)))


@GROUP.primitive("char->string", CHAR, effect=READS)
def char_to_string(character: Char) -> String:
    return String(character.text)


@GROUP.primitive(
    "string-length",
    STRING,
    effect=PURE,
    inline=provided("isinstance({0}, String)", "len({0}.text)"),
    returns=Returns.NUMBER,
)
def string_length(string: String) -> int:
    return len(string.text)


@GROUP.primitive("string-null?", STRING, effect=PURE, returns=Returns.BOOLEAN)
def is_empty(string: String) -> bool:
    return not string.text


@GROUP.primitive(
    "string-ref",
    STRING,
    INDEX,
    effect=READS,
    inline=provided("isinstance({0}, String) and type({1}) is int and {1} >= 0", "char({0}.text[{1}])"),
)
def string_ref(string: String, index: int) -> Char:
    check_index("string-ref", 2, index, len(string.text), string)
    return char(string.text[index])


def _overwrite(string: String, start: int, text: str) -> None:
    string.text = string.text[:start] + text + string.text[start + len(text) :]


@GROUP.primitive("string-set!", STRING, INDEX, CHAR, effect=WRITES, mutates=True)
def string_set(string: String, index: int, character: Char) -> Value:
    check_index("string-set!", 2, index, len(string.text), string)
    _overwrite(string, index, character.text)
    return UNSPECIFIC


@GROUP.primitive("string-fill!", STRING, CHAR, INDEX, INDEX, effect=WRITES, mutates=True)
def string_fill(string: String, fill: Char, start: int = 0, end: int | None = None) -> Value:
    part = checked_range("string-fill!", 3, len(string.text), start, end)
    _overwrite(string, start, fill.text * (part.stop - start))
    return UNSPECIFIC


@GROUP.primitive("string-copy!", STRING, INDEX, STRING, INDEX, INDEX, effect=WRITES, mutates=True)
def string_copy_into(target: String, at: int, source: String, start: int = 0, end: int | None = None) -> Value:
    text = source.text[checked_range("string-copy!", 4, len(source.text), start, end)]
    part = checked_target("string-copy!", len(target.text), at, len(text))
    _overwrite(target, at, text)
    return part.stop


def _declare_copy(name: str) -> None:
    @GROUP.primitive(name, STRING, INDEX, INDEX, effect=READS)
    def copy(string: String, start: int = 0, end: int | None = None) -> String:
        return String(string.text[checked_range(name, 2, len(string.text), start, end)])


_declare_copy("substring")
_declare_copy("string-copy")


@GROUP.primitive("string-head", STRING, INDEX, effect=READS)
def string_head(string: String, end: int) -> String:
    return String(string.text[checked_range("string-head", 1, len(string.text), 0, end)])


@GROUP.primitive("string-tail", STRING, INDEX, effect=READS)
def string_tail(string: String, start: int) -> String:
    return String(string.text[checked_range("string-tail", 2, len(string.text), start, None)])


@GROUP.primitive("string-append", STRING, effect=READS)
def string_append(*strings: String) -> String:
    texts = [string.text for string in strings]
    check_room("string-append", sum(map(len, texts)), LONGEST_STRING, "characters")
    return String("".join(texts))


@GROUP.primitive("string-join", list_of("strings", STRING), CHAR_OR_STRING, effect=READS)
def string_join(strings: Value, separator: Char | String = _SPACE) -> String:
    return String(separator.text.join([string.text for string in elements(strings)]))


@GROUP.primitive("burst-string", STRING, CHAR, effect=READS)
def burst_string(string: String, separator: Char, allow_runs: Value) -> Value:
    """The parts between separators. With `allow_runs`, the empty ones are left out."""
    return make_list([String(part) for part in string.text.split(separator.text) if part or allow_runs is False])


def _declare_comparison(name: str, holds: Callable[[str, str], bool], key: Callable[[str], str], *inline: str) -> None:
    @GROUP.primitive(name, STRING, effect=READS, inline=inline, returns=Returns.BOOLEAN)
    def compare(first: String, *others: String) -> bool:
        keys = [key(string.text) for string in (first, *others)]
        return all(map(holds, keys, keys[1:]))


for _suffix, _holds, _inline in ORDERS:
    _declare_comparison(
        f"string{_suffix}", _holds, str, provided("isinstance({0}, String) and isinstance({1}, String)", _inline)
    )
    _declare_comparison(f"string-ci{_suffix}", _holds, str.casefold)


def _declare_conversion(name: str, convert: Callable[[str], str]) -> None:
    @GROUP.primitive(name, STRING, effect=READS)
    def converted(string: String) -> String:
        return String(convert(string.text))


_declare_conversion("string-upcase", str.upper)
_declare_conversion("string-downcase", str.lower)
_declare_conversion("string-foldcase", str.casefold)
_declare_conversion("string-reverse", lambda text: text[::-1])
_declare_conversion("string-trim", str.strip)
_declare_conversion("string-trim-left", str.lstrip)
_declare_conversion("string-trim-right", str.rstrip)


@GROUP.primitive("string-pad-left", STRING, INDEX, CHAR, effect=READS)
def string_pad_left(string: String, length: int, fill: Char = _SPACE) -> String:
    """Pad or cut at the left, to exactly this length."""
    check_room("string-pad-left", length, LONGEST_STRING, "characters")
    return String(string.text[max(0, len(string.text) - length) :].rjust(length, fill.text))


@GROUP.primitive("string-pad-right", STRING, INDEX, CHAR, effect=READS)
def string_pad_right(string: String, length: int, fill: Char = _SPACE) -> String:
    """Pad or cut at the right, to exactly this length."""
    check_room("string-pad-right", length, LONGEST_STRING, "characters")
    return String(string.text[:length].ljust(length, fill.text))


@GROUP.primitive("string-prefix?", STRING, STRING, effect=READS, returns=Returns.BOOLEAN)
def is_prefix(prefix: String, string: String) -> bool:
    return string.text.startswith(prefix.text)


@GROUP.primitive("string-suffix?", STRING, STRING, effect=READS, returns=Returns.BOOLEAN)
def is_suffix(suffix: String, string: String) -> bool:
    return string.text.endswith(suffix.text)


@GROUP.primitive("substring?", STRING, STRING, effect=READS, returns=Returns.BOOLEAN)
def is_substring(pattern: String, string: String) -> bool:
    return pattern.text in string.text


@GROUP.primitive("string-search-forward", STRING, STRING, INDEX, effect=READS)
def string_search_forward(pattern: String, string: String, start: int = 0) -> Value:
    """Where the first match at or after `start` begins, or #f."""
    checked_range("string-search-forward", 3, len(string.text), start, None)
    index = string.text.find(pattern.text, start)
    return index >= 0 and index


@GROUP.primitive("string-search-all", STRING, STRING, effect=READS)
def string_search_all(pattern: String, string: String) -> Value:
    """Where each match begins. Matches may overlap."""
    indices, index = [], -1
    while (index := string.text.find(pattern.text, index + 1)) >= 0:
        indices.append(index)
    return make_list(indices)


@GROUP.primitive("string->list", STRING, INDEX, INDEX, effect=READS)
def string_to_list(string: String, start: int = 0, end: int | None = None) -> Value:
    text = string.text[checked_range("string->list", 2, len(string.text), start, end)]
    check_room("string->list", len(text), LONGEST_LIST)
    return make_list(map(char, text))


@GROUP.primitive("list->string", CHARACTERS, effect=READS)
def list_to_string(characters: Value) -> String:
    return String("".join([character.text for character in elements(characters)]))


@GROUP.primitive("%mapped->string", LIST, effect=READS)
def mapped_to_string(results: Value) -> String:
    for result in elements(results):
        if not isinstance(result, Char):
            raise SchemeError(f"string-map: the procedure must return a character, but it returned {brief(result)}")
    return list_to_string(results)


@GROUP.primitive("string->vector", STRING, INDEX, INDEX, effect=READS)
def string_to_vector(string: String, start: int = 0, end: int | None = None) -> Vector:
    return Vector(list(map(char, string.text[checked_range("string->vector", 2, len(string.text), start, end)])))


@GROUP.primitive("vector->string", VECTOR, INDEX, INDEX, effect=READS)
def vector_to_string(vector: Vector, start: int = 0, end: int | None = None) -> String:
    characters = vector.items[checked_range("vector->string", 2, len(vector.items), start, end)]
    if not all(map(CHAR.accepts, characters)):
        raise wrong_type("vector->string", 1, "a vector of characters", vector)
    return String("".join([character.text for character in characters]))


@GROUP.primitive("number->string", NUMBER, RADIX, effect=READS)
def number_to_string(number: Number, radix: int = 10) -> String:
    return String(format_number(number, radix))


@GROUP.primitive("string->number", STRING, RADIX, effect=READS)
def string_to_number(string: String, radix: int = 10) -> Value:
    number = parse_number(string.text, radix)
    return False if number is None else number
