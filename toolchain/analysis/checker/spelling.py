"""Misspelt registers. A register needs no declaration, so a typo in a name silently makes a new one."""

from collections.abc import Collection, Iterator

from runtime.machine.instructions import FLAG, Statement
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.analysis.subject import Subject
from toolchain.compiler.generators import CONTINUE, VAL


def misspelt_registers(subject: Subject, declared: Collection[str]) -> Iterator[Finding]:
    """Registers that are only read or only set, and whose name is a typo away from another register's.

    The similar name is needed as evidence, because a register that is only read may be an input, and one that is only
    set may be an output.
    """
    read: dict[str, Statement] = {}
    written: dict[str, Statement] = {}
    for statement in reversed(subject.statements):
        read |= dict.fromkeys(statement.reads, statement)
        written |= dict.fromkeys(statement.writes, statement)
    certain = {*declared, CONTINUE, VAL, FLAG}
    blamed: set[str] = set()
    for names, opposite, problem in ((read, written, "read but never set"), (written, read, "set but never read")):
        for name in sorted(names.keys() - opposite.keys() - certain):
            meant = next((other for other in sorted(opposite.keys() - blamed) if _is_typo(name, other)), None)
            if meant:
                blamed.add(name)
                message = f"the register {name} is {problem}: did you mean {meant}?"
                yield Finding("misspelt-register", WARNING, message, names[name].span)


def _is_typo(one: str, other: str) -> bool:
    """Whether two names differ only in case, in one character, or by a swap of two neighbouring characters.

    Differences that are probably deliberate do not count, as in list1 and list2, or x and xs.
    """
    if one.lower() == other.lower():
        return len(one) > 1
    start = _common_prefix_length(one, other)
    end = _common_prefix_length(one[start:][::-1], other[start:][::-1])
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


def _common_prefix_length(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((position for position, (a, b) in pairs if a != b), min(len(one), len(other)))
