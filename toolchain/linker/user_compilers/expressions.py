"""A core form as the list that a compiler in Scheme takes, and the way back from the parts of that list to forms."""

from runtime.data.values import NIL, UNASSIGNED, Pair, String, Symbol, Unique, Value
from toolchain.linker.expressions import BEGIN, DEFINE, IF, LAMBDA, QUOTE, SET, to_expression
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Application, Constant, Derived, Form, Part, Reference, Variable
from toolchain.syntax.trees import subforms

UNASSIGNED_STAND_IN = Unique("#!unassigned")
"""What the compiler sees for the constant `#!unassigned`, since a variable that held the real one could not be read."""

_CORE = (QUOTE, SET, DEFINE, IF, LAMBDA, BEGIN)


class Expression:
    """`datum` is the list. It is written so that an unchanged copy of the book's compiler would understand it.

    The `expander` is the compiler's, and tells which names it takes for keywords.
    """

    def __init__(self, form: Form, expander: Expander) -> None:
        self.form = form
        self._forms: dict[Pair, Form] = {}
        self._atoms: dict[Form, list[tuple[Value, Form]]] = {}  # the variables and constants directly inside each form
        holder = Pair(to_expression(form), NIL)
        pending: list[tuple[Pair, Part, Form]] = [(holder, form, form)]
        while pending:
            pair, part, enclosing = pending.pop()
            if isinstance(part, Symbol | Variable):
                continue
            if isinstance(part, Constant) and not isinstance(pair.car, Pair) and not _evaluates_to_itself(pair.car):
                pair.car = Pair(QUOTE, Pair(pair.car, NIL))
            if isinstance(part, Constant) and part.value is UNASSIGNED:
                pair.car.cdr.car = UNASSIGNED_STAND_IN
            if not isinstance(part, tuple):
                self._record(pair.car, part, enclosing)
                enclosing = part
            pending += [(inner, each, enclosing) for inner, each in reversed(_in_running_order(pair.car, part))]
            match part:
                case Application(Reference(variable)) if variable.name in _CORE or expander.is_keyword(variable.name):
                    # A call of a variable named `if` must not look like an `if`. The `begin` adds no instruction.
                    pending.pop()
                    pair.car.car = Pair(BEGIN, Pair(variable.name, NIL))
                    self._forms[pair.car.car] = part.operator
        self.datum: Value = holder.car

    @property
    def size(self) -> int:
        """How many lists it is made of."""
        return len(self._forms)

    def _record(self, datum: Value, form: Form, enclosing: Form) -> None:
        if isinstance(datum, Pair):
            self._forms[datum] = form
        else:
            self._atoms.setdefault(enclosing, []).append((datum, form))

    def form_of(self, datum: Value) -> Form | None:
        """The form that a list stands for, unless the compiler has made the list up."""
        return self._forms.get(datum) if isinstance(datum, Pair) else None

    def take_atom(self, datum: Value, enclosing: Form) -> Form | None:
        """The form that a name or a constant stands for, directly inside another.

        All the uses of a name are one symbol. So they are handed out in the order in which the book's code runs them.
        """
        atoms = self._atoms.get(enclosing, [])
        position = next((position for position, (atom, _) in enumerate(atoms) if atom is datum), None)
        return None if position is None else atoms.pop(position)[1]


def _evaluates_to_itself(value: Value) -> bool:
    """Whether the book's `self-evaluating?` accepts a value. It knows only numbers and strings."""
    return type(value) in (int, float, String)


def _in_running_order(datum: Value, part: Part) -> list[tuple[Pair, Part]]:
    """The parts directly inside a part, each with the pair that holds it in the list."""
    if isinstance(part, Symbol | Variable | Constant | Reference):
        return []
    inner = part if isinstance(part, tuple) else part.parts if isinstance(part, Derived) else subforms(part)
    pairs = []
    while isinstance(datum, Pair):
        pairs.append(datum)
        datum = datum.cdr
    held: list[tuple[Pair, Part]] = list(zip(pairs[len(pairs) - len(inner) :], inner, strict=True))
    return [held[0], *reversed(held[1:])] if isinstance(part, Application) else held
