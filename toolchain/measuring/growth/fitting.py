"""Finding an exact formula for a sequence of counts.

A shape is a sum of terms with unknown coefficients, such as a*n + b. The shapes are tried in turn, the simplest first.
For a shape of k terms, the last k points give k linear equations for the coefficients. The resulting formula is
accepted only if it also predicts the points before those.
"""

from collections.abc import Sequence
from fractions import Fraction

from toolchain.measuring.growth.formulas import ALTERNATING, Fibonacci, Formula, Power, Term

Shape = tuple[Term, ...]

ENOUGH_POINTS = 12
"""If this many points give no formula, a wider range is unlikely to give one."""

_HIGHEST_DEGREE = 6
_LARGEST_EXPONENT = 200  # no run that ends takes Fib(200) steps, and the arithmetic would be slow
_NON_POLYNOMIAL_PARTS: list[Shape] = [
    *[(Fibonacci(shift),) for shift in (1, 0, 2, -1, 3)],
    *[(Power(0, base),) for base in range(2, 11)],
    (ALTERNATING,),
    (Fibonacci(1), Fibonacci(0)),
    (Power(1, 2), Power(0, 2)),
    (Power(0, 3), Power(0, 2)),
    (Power(0, 4), Power(0, 2)),
    (Power(0, 2), ALTERNATING),
]


def _polynomial(degree: int) -> Shape:
    return tuple(Power(each) for each in range(degree, -1, -1))


_SHAPES = sorted(
    [
        *[_polynomial(degree) for degree in range(_HIGHEST_DEGREE + 1)],
        *[terms + _polynomial(degree) for degree in range(3) for terms in _NON_POLYNOMIAL_PARTS],
    ],
    key=len,
)


def fit(first: int, counts: Sequence[int]) -> Formula | None:
    """A formula for the counts at n = first, first + 1 and so on.

    Base cases may depart from it, but only within the first third of the range. Otherwise a count that rises in
    steps, as a logarithm does, would pass for a constant.
    """
    points = list(enumerate(counts, first))
    for shape in _SHAPES:
        needed = max(len(shape) + _confirmations(shape), len(points) - len(points) // 3)
        if needed > len(points) or (points[-1][0] > _LARGEST_EXPONENT and shape[0].order[0] > 1):
            continue
        coefficients = _solve([[*(term.at(n) for term in shape), count] for n, count in points[-len(shape) :]])
        if coefficients is None:
            continue
        terms = sorted(zip(coefficients, shape, strict=True), key=lambda each: each[1].order, reverse=True)
        formula = Formula(tuple(each for each in terms if each[0]), first)
        holds_from = next((n + 1 for n, count in reversed(points) if formula.at(n) != count), first)
        if len(points) - (holds_from - first) >= needed:
            return Formula(formula.terms, holds_from)
    return None


def _confirmations(shape: Shape) -> int:
    """How many further points a formula of this shape must predict before it is accepted.

    The longer shapes that are not polynomials need more: there are so many that one could predict two by chance.
    """
    if ALTERNATING in shape:  # in effect one formula for even n and one for odd, and each needs confirming
        return 5
    return 2 if len(shape) <= 2 or shape == _polynomial(len(shape) - 1) else 3


def _solve(equations: Sequence[Sequence[int]]) -> list[Fraction] | None:
    """The solution of some linear equations, by Gauss-Jordan elimination, or None if there is no unique one.

    Each equation is a row of its coefficients, followed by its right-hand side.
    """
    rows = [[Fraction(each) for each in equation] for equation in equations]
    for column in range(len(rows)):
        index = next((index for index in range(column, len(rows)) if rows[index][column]), None)
        if index is None:
            return None
        found = rows.pop(index)
        pivot = [each / found[column] for each in found]
        rows = [[own - row[column] * other for own, other in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(column, pivot)
    return [row[-1] for row in rows]
