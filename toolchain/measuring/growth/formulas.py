"""Closed forms in n: sums of terms with rational coefficients."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import inf, sqrt

_PHI = (1 + sqrt(5)) / 2


@dataclass(frozen=True)
class Power:
    """The term n^degree * base^n."""

    degree: int
    base: int = 1

    def at(self, n: int) -> int:
        return int(n**self.degree * self.base**n)

    @property
    def order(self) -> tuple[float, int]:
        """The order of growth, as (base, degree). Of two terms, the one with the greater order grows faster."""
        return abs(self.base), self.degree

    @property
    def weight(self) -> int:
        """The constant c for which the term approaches c * n^degree * base^n as n grows."""
        return 1

    def __str__(self) -> str:
        polynomial = {0: "", 1: "n"}.get(self.degree, f"n^{self.degree}")
        exponential = {1: "", -1: "(-1)^n"}.get(self.base, f"{self.base}^n")
        return "*".join(factor for factor in (polynomial, exponential) if factor)


@dataclass(frozen=True)
class Fibonacci:
    """The term Fib(n + shift), where Fib(0) = 0 and Fib(1) = 1."""

    shift: int

    def at(self, n: int) -> int:
        index = n + self.shift
        this, following = 0, 1
        for _ in range(abs(index)):
            this, following = (following, this + following) if index > 0 else (following - this, this)
        return this

    @property
    def order(self) -> tuple[float, int]:
        return _PHI, 0

    @property
    def weight(self) -> float:
        return _PHI**self.shift / sqrt(5)

    def __str__(self) -> str:
        return f"Fib(n{self.shift:+})" if self.shift else "Fib(n)"


Term = Power | Fibonacci
ALTERNATING = Power(0, -1)


@dataclass(frozen=True)
class Formula:
    """A sum of terms, each with a nonzero coefficient. Every measured point from `holds_from` on agrees with it."""

    terms: tuple[tuple[Fraction, Term], ...]
    holds_from: int

    def at(self, n: int) -> Fraction:
        return sum((coefficient * term.at(n) for coefficient, term in self.terms), Fraction())

    @property
    def order(self) -> tuple[float, int]:
        return max((term.order for _, term in self.terms), default=(0, 0))

    @property
    def is_exponential(self) -> bool:
        return self.order[0] > 1

    @property
    def leading(self) -> list[tuple[Fraction, Term]]:
        """The terms that grow fastest, with their coefficients."""
        return [(coefficient, term) for coefficient, term in self.terms if term.order == self.order]

    def __str__(self) -> str:
        text = ""
        for coefficient, term in self.terms:
            size, name = abs(coefficient), str(term)
            product = name if size == 1 and name else f"{size}*{name}" if name else str(size)
            text += (" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)
            text += product
        return text or "0"


def limit_of_ratio(above: Formula, below: Formula) -> Fraction | float | None:
    """The limit of above/below as n grows, or None if there is none. It is a float only if infinite or irrational."""
    if not below.terms or any(term == ALTERNATING for _, term in below.leading):
        return None
    if above.order != below.order:
        return inf if above.order > below.order else Fraction(0)
    tops, bottoms = ({term: coefficient for coefficient, term in each.leading} for each in (above, below))
    if ALTERNATING in tops:
        return None
    if tops.keys() == bottoms.keys() and len(ratios := {tops[term] / bottoms[term] for term in tops}) == 1:
        return ratios.pop()
    top, bottom = (sum(float(factor) * term.weight for term, factor in each.items()) for each in (tops, bottoms))
    return top / bottom
