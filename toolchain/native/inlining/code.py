"""The C for one use of an operation, and the small pieces that it is made from."""

from collections.abc import Sequence
from typing import NamedTuple

from runtime.data.values import Value

MOST_WORDS = 64
"""The most that one instruction allocates inline, so that a whole routine stays within UNCHECKED_WORDS."""


class Operand(NamedTuple):
    """The C for an argument, which is an expression with no effects, and its value if that is known."""

    c: str
    constant: Value | None = None

    def __str__(self) -> str:
        return self.c


class Code(NamedTuple):
    """How to carry out an operation. Each field is C, and most are left empty.

    If `guard` is false, the instruction is left to the stepper. Otherwise `action` is carried out. Each of the `cases`
    is a condition, and the result if that holds. If none does, the result is `value`, or that of the `call` of the
    run-time system. With neither of those, the cases cover nearly all uses, and the rest are done IN_FULL.
    """

    value: str = ""
    guard: str = ""
    action: str = ""
    cases: Sequence[tuple[str, str]] = ()
    call: str = ""

    @property
    def allocates(self) -> bool:
        return bool(self.call) or any("NEW_" in each for each in (self.value, self.action, *map(str, self.cases)))

    def filled(self, operands: Sequence[Operand]) -> "Code":
        """The same code with the operands in place of {0}, {1} and so on."""
        value, guard, action = (each.format(*operands) for each in (self.value, self.guard, self.action))
        cases = [(condition.format(*operands), result.format(*operands)) for condition, result in self.cases]
        return Code(value, guard, action, cases)


def boolean(condition: str) -> str:
    return f"BOOLEAN({condition})"


def truth_of(value: str) -> str:
    """The condition that a value is not false. A value has parentheses around any operator."""
    return value.removeprefix("BOOLEAN(").removesuffix(")") if value.startswith("BOOLEAN(") else f"{value} != FALSE"


def all_of(*conditions: str) -> str:
    return " && ".join(dict.fromkeys(filter(None, conditions)))


def test(condition: str, guard: str = "") -> Code:
    return Code(boolean(condition), guard)


def case(condition: str, value: str) -> Code:
    return Code(cases=[(condition, value)])


def change(action: str, guard: str = "") -> Code:
    return Code("UNSPECIFIC", guard, f"{action};")


def storing(place: str, value: object, guard: str = "") -> Code:
    """A change to an object, through the write barrier."""
    return Code("UNSPECIFIC", all_of(guard, f"try_store(&{place}, {value})"))


def new_object(allocation: str, place: str, contents: Sequence[object], guard: str = "") -> Code:
    """Allocate an object, and fill it. `place` is the macro that gives its fields."""
    steps = [f"made = {allocation};", *(f"{place}(made, {index}) = {each};" for index, each in enumerate(contents))]
    return Code("made", guard, " ".join(steps))


def after_pairs(items: str, count: int) -> str:
    """What is left of a list after so many elements."""
    return "CDR(" * count + items + ")" * count


def has_pairs(items: str, count: int) -> str:
    return all_of(*(f"IS_PAIR({after_pairs(items, index)})" for index in range(count)))


def has_length(items: str, count: int) -> str:
    return all_of(has_pairs(items, count), f"{after_pairs(items, count)} == NIL")
