"""Registers need no declaration, so a slip in a name makes a new one."""

from collections.abc import Collection, Iterator

from runtime.machine.instructions import FLAG, Statement
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.analysis.subject import Subject
from toolchain.compiler.generators import CONTINUE, VAL


def misspelt_registers(subject: Subject, declared: Collection[str]) -> Iterator[Finding]:
    """One that is only read may be an input, and one that is only set an output: it takes a near name to tell."""
    read: dict[str, Statement] = {}
    written: dict[str, Statement] = {}
    for statement in reversed(subject.statements):
        read |= dict.fromkeys(statement.reads, statement)
        written |= dict.fromkeys(statement.writes, statement)
    certain = {*declared, CONTINUE, VAL, FLAG}
    blamed: set[str] = set()
    for names, opposite, problem in ((read, written, "read but never set"), (written, read, "set but never read")):
        for name in sorted(names.keys() - opposite.keys() - certain):
            meant = next((other for other in sorted(opposite.keys() - blamed) if _is_slip(name, other)), None)
            if meant:
                blamed.add(name)
                message = f"the register {name} is {problem}: did you mean {meant}?"
                yield Finding("misspelt-register", WARNING, message, names[name].span)


def _is_slip(one: str, other: str) -> bool:
    """Whether names differ by one character or one swap, but not as those of a family do: list1 and list2, x and xs."""
    if one.lower() == other.lower():
        return len(one) > 1
    start = _shared_start(one, other)
    end = _shared_start(one[start:][::-1], other[start:][::-1])
    first, second = one[start : len(one) - end], other[start : len(other) - end]
    if len(first) == 2 and first == second[::-1]:
        return len(one) > 2
    if max(len(first), len(second)) > 1 or max(len(one), len(other)) < 4:
        return False
    if first + second in ("1l", "l1", "0o", "o0"):
        return True
    stands_alone = one[:start][-1:] in ("", "-") and one[len(one) - end :][:1] in ("", "-")  # as in list-a and list-b
    is_suffix = end == 0 and first + second == "s"
    return (first + second).isalpha() and not stands_alone and not is_suffix and start > 0


def _shared_start(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((position for position, (a, b) in pairs if a != b), min(len(one), len(other)))
