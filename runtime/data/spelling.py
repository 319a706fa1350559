"""Which known name a misspelt one was meant to be.

Scheme's names are short and alike, so a small edit distance is poor evidence: `last` is no slip for `list`, nor
`y-point` for `x-point`. A name is offered only if the difference is of a kind that fingers or memory make.
"""

import re
from collections.abc import Iterable
from os.path import commonprefix

_KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {key: (row, column) for row, keys in enumerate(_KEYBOARD) for column, key in enumerate(keys)}
_LOOKALIKES = ({"1", "l"}, {"0", "o"})
_LONG_WORD = 5  # letters; in a word this long, any one mistake is a slip
_VERY_LONG_WORD = 8  # and in one this long, any two are

# How unlikely each kind of slip is. The least unlikely name is offered.
_CASE, _PUNCTUATION, _SWAP, _OMISSION, _OTHER_EDIT, _WORD_ORDER, _TWO_EDITS = range(7)


def likely_meant(name: str, known: Iterable[str]) -> str | None:
    """The known name for which `name` is most probably a slip, or None if it is a slip for none."""
    slips = [(cost, each) for each in set(known) - {name} if (cost := _slip(name.lower(), each.lower())) is not None]
    return min(slips, key=lambda slip: (slip[0], -len(commonprefix([name, slip[1]])), slip[1]))[1] if slips else None  # noqa: RUF071


def _slip(written: str, meant: str) -> int | None:
    """The kind of slip that turns one name into another, or None if no likely one does."""
    if written == meant:
        return _CASE
    if abs(len(written) - len(meant)) > 3:
        return None
    written_words, meant_words = _words(written), _words(meant)
    if len("".join(meant_words)) > 1 and "".join(written_words) == "".join(meant_words):
        return _PUNCTUATION
    if len(written_words) > 1 and "to" not in written_words and sorted(written_words) == sorted(meant_words):
        return _WORD_ORDER
    if len(written_words) != len(meant_words):  # perhaps a hyphen was mistyped, or changed places with a letter
        return _OTHER_EDIT if len(meant) >= _LONG_WORD and edit_distance(written, meant) == 1 else None
    differing = [pair for pair in zip(written_words, meant_words, strict=True) if pair[0] != pair[1]]
    if len(differing) == 1:
        slip = _slip_in_word(*differing[0], has_context=len(meant_words) > 1)
        if written.endswith(("?", "!")) == meant.endswith(("?", "!")):
            return slip
        return _TWO_EDITS if slip == _SWAP or (slip and len(meant) >= _VERY_LONG_WORD + 2) else None
    return _SWAP if differing and len(meant) >= _LONG_WORD and _is_swap(written, meant) else None


def _words(name: str) -> list[str]:
    """The words of a name, without a final ? or !. An arrow is the word `to`."""
    return [word for word in re.split("[-_]", name.rstrip("?!").replace("->", "-to-")) if word]


def _slip_in_word(written: str, meant: str, *, has_context: bool) -> int | None:
    """The kind of slip within one word. With context, the name has other words, and those are right."""
    length = max(len(written), len(meant))
    if (length > 3 or has_context) and _is_doubling(written, meant):
        return _OMISSION
    if length < 3 or abs(len(written) - len(meant)) > 2:
        return None
    if _is_swap(written, meant):
        return _SWAP
    wrong, right = _difference(written, meant)
    if {wrong, right} in _LOOKALIKES:
        return _OTHER_EDIT
    if wrong.isdigit() or (right.isdigit() and not (wrong or has_context)):  # numbered names, such as list1 and list2
        return None
    if len(wrong) > 1 or len(right) > 1:
        is_near = length >= _VERY_LONG_WORD and written[:2] == meant[:2] and edit_distance(written, meant) == 2
        return _TWO_EDITS if is_near else None
    same_start = written[0] == meant[0]
    if not wrong:
        is_abbreviation = right in "aeiou" and not meant.endswith(right)  # as lst is
        is_likely = length >= _LONG_WORD or has_context or (same_start and length > 3 and not is_abbreviation)
        return _OMISSION if is_likely else None
    if not right:
        is_likely = len(meant) >= _LONG_WORD or wrong * 2 in written or (same_start and (has_context or length > 4))
    else:
        is_likely = _are_neighbours(wrong, right) if length < _LONG_WORD else True
        is_likely &= same_start or length > _LONG_WORD
    return _OTHER_EDIT if is_likely else None


def _difference(one: str, other: str) -> tuple[str, str]:
    """What is left of two words without the beginning and the end that they share."""
    while one and other and one[0] == other[0]:
        one, other = one[1:], other[1:]
    while one and other and one[-1] == other[-1]:
        one, other = one[:-1], other[:-1]
    return one, other


def _is_doubling(one: str, other: str) -> bool:
    """Whether two words differ only in that one of them has a letter twice."""
    extra = "".join(_difference(one, other))
    return len(extra) == 1 and extra.isalpha() and extra * 2 in max(one, other, key=len)


def _is_swap(one: str, other: str) -> bool:
    """Whether two words differ only in the order of two neighbouring characters."""
    first, second = _difference(one, other)
    return len(first) == 2 and first == second[::-1]


def _are_neighbours(one: str, other: str) -> bool:
    """Whether two letters are side by side on the keyboard."""
    if one not in _KEYS or other not in _KEYS:
        return False
    return _KEYS[one][0] == _KEYS[other][0] and abs(_KEYS[one][1] - _KEYS[other][1]) == 1


def edit_distance(one: str, other: str) -> int:
    """The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into another."""
    one, other = _difference(one, other)
    rows = [list(range(len(other) + 1))]
    for i, a in enumerate(one, 1):
        row = [i]
        for j, b in enumerate(other, 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a != b)))
            if i > 1 and j > 1 and a == other[j - 2] and b == one[i - 2]:
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows = [rows[-1], row]
    return rows[-1][-1]
