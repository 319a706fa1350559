"""The C tables of what Unicode says of each character. runtime/native/structures/unicode.h declares and explains them.

They are made from Python's own, so that an executable gives the same answers as the other engines.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from unicodedata import category, combining, east_asian_width

from runtime.data.unicode import is_alphabetic, simple_fold, simple_lower, simple_upper

_SIGMA, _FINAL_SIGMA = "\u03a3", "\u03c2"
_LONGEST_CONVERSION = 3


def _makes_sigma_final(before: str) -> bool:
    """Python shows which characters have case, and which are ignored in looking for one, only through `lower`."""
    return (before + _SIGMA).lower().endswith(_FINAL_SIGMA)


_CLASSES: dict[str, Callable[[str], object]] = {
    "alphabetic": is_alphabetic,
    "upper_case": str.isupper,
    "lower_case": str.islower,
    "decimal": str.isdecimal,
    "cased": _makes_sigma_final,
    "case_ignorable": lambda character: _makes_sigma_final("a" + character) and not _makes_sigma_final(character),
    "printable": str.isprintable,
    "space": str.isspace,
    "alphanumeric": str.isalnum,
    "combining": combining,
    "double_width": lambda character: east_asian_width(character) in "WF",
}

_CONVERSIONS: dict[str, tuple[Callable[[str], str], Callable[[str], str]]] = {
    "upper": (simple_upper, str.upper),
    "lower": (simple_lower, str.lower),
    "folded": (simple_fold, str.casefold),
}


def unicode_tables() -> str:
    """The text of a C file that defines them all."""
    assigned = [each for each in map(chr, range(sys.maxunicode + 1)) if category(each) not in ("Cn", "Co", "Cs")]
    classes = [_character_class(name, filter(includes, assigned)) for name, includes in _CLASSES.items()]
    conversions = [_conversion(name, simple, full, assigned) for name, (simple, full) in _CONVERSIONS.items()]
    return "\n".join(['#include "structures/unicode.h"\n', *classes, *conversions])


def _character_class(name: str, members: Iterable[str]) -> str:
    bounds: list[int] = []
    for code in map(ord, members):
        if bounds and bounds[-1] == code:
            bounds[-1] += 1
        else:
            bounds += code, code + 1
    return (
        f"static const uint32_t {name}_bounds[] = {_array(list(map(hex, bounds)), 12)};\n"
        f"const CharacterClass {name}_characters = {{{len(bounds)}, {name}_bounds}};\n"
    )


def _conversion(name: str, simple: Callable[[str], str], full: Callable[[str], str], characters: Iterable[str]) -> str:
    changed = [each for each in characters if full(each) != each and not each.isascii()]
    assert all(len(full(each)) <= _LONGEST_CONVERSION for each in changed)
    changes = [f"{{{_codes(each + simple(each))}, {{{_codes(full(each))}}}}}" for each in changed]
    is_upward, has_final_sigma = int(full("a") == "A"), int(full("a" + _SIGMA).endswith(_FINAL_SIGMA))
    return (
        f"static const CaseChange {name}_changes[] = {_array(changes, 3)};\n"
        f"const CaseConversion to_{name}_case = {{{len(changes)}, {name}_changes, {is_upward}, {has_final_sigma}}};\n"
    )


def _codes(text: str) -> str:
    return ", ".join(hex(ord(character)) for character in text)


def _array(items: Sequence[str], each_line: int) -> str:
    lines = (", ".join(items[start : start + each_line]) for start in range(0, len(items), each_line))
    return "{\n" + "".join(f"    {line},\n" for line in lines) + "}"
