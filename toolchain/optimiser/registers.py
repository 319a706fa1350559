"""The names of the registers that hold variables."""

import re
from collections import Counter

# The registers of compiled code, of the evaluator and of the garbage collectors.
_RESERVED = re.compile(
    r"(arg|tmp|frame)\d+|env|proc|val|argl|continue|globals|flag|pc|exp|unev"
    r"|free|scan|root|old|new|oldcr|relocate-continue|(the|new)-c[ad]rs|the-stack|new-pair|%cell-at-free|%constant-\d"
)


class RegisterNames:
    """Gives out register names that are neither reserved nor in use: `n`, then `n-2`, `n-3` and so on."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._numbers: Counter[str] = Counter()

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self._taken or _RESERVED.fullmatch(name):
            self._numbers[stem] += 1
            name = f"{stem}-{self._numbers[stem] + 1}"
        self._taken.add(name)
        return name

    def release(self, name: str, stem: str) -> None:
        """Make a name that was given out for this stem free again."""
        self._taken.discard(name)
        self._numbers[stem] = 0
