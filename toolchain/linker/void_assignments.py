"""In Racket, `set!` and `define` give void, where the book's code gives `ok`.

The code is changed as it is linked, so this serves any evaluator or compiler, and the counts stay the book's.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from runtime.data.values import UNSPECIFIC
from runtime.machine.instructions import Assign, Const, Op, Perform, Statement
from toolchain.compiler.generators import OK

_STORES = ("set-variable-value!", "define-variable!", "lexical-address-set!")


def with_void_assignments(statements: Sequence[Statement], *, by_place: bool) -> list[Statement]:
    """The statements, with void in the place of each `ok` that directly follows a store into a variable.

    In optimised code, an `'ok` that the program itself wrote may follow a store too. So with `by_place`, an `ok` is
    replaced only if it has the same span as the store, which shows that both were compiled from one assignment.
    """
    result = list(statements)
    for position, pair in enumerate(pairwise(statements), 1):
        match pair:
            case Perform(Op(name)) as store, Assign(_, value) as assignment if name in _STORES and value == OK:
                if not by_place or assignment.span is store.span:
                    result[position] = replace(assignment, source=Const(UNSPECIFIC))
    return result
