"""MIT Scheme's macros whose transformer is a procedure: `er-`, `rsc-` and `sc-macro-transformer`.

The procedure has to run during expansion. That takes a machine, which is the linker's to make, so the expander is
handed a `MacroEvaluator`. All three kinds get their hygiene from aliases, as `syntax-rules` does.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Protocol

from runtime.data.environments import Globals
from runtime.data.errors import Error, LimitError
from runtime.data.source import SourcePair, Span
from runtime.data.values import NIL, Pair, Symbol, Value, symbol
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import CompiledProcedure
from runtime.operations.primitives.syntactic_closures import (
    IDENTIFIER,
    Capture,
    Renamed,
    SyntacticEnvironment,
    map_atoms,
)
from toolchain.syntax.expander.core import defined_value
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Auxiliary, Macro, Use
from toolchain.syntax.expander.renaming import rename_variables
from toolchain.syntax.expander.syntax import LIBRARY, Alias, Identifier, LooseAlias, Syntax, built_in_form, containers
from toolchain.syntax.forms import Assignment, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import walk

_INSTRUCTIONS_FOR_ONE_FUEL = 8

EXPLICIT_RENAMING, REVERSE_CLOSURES, CLOSURES = TRANSFORMERS = [
    Auxiliary(name, "in the definition of a macro", f"(define-syntax name ({name} (lambda ({parameters}) body ...)))")
    for name, parameters in [
        ("er-macro-transformer", "form rename compare"),
        ("rsc-macro-transformer", "form environment"),
        ("sc-macro-transformer", "form environment"),
    ]
]


class MacroEvaluator(Protocol):
    """Runs code during expansion, on a machine and in a global environment that are not the program's.

    Both methods raise a `LimitError` rather than run for ever.
    """

    instructions: int
    """How many the latest evaluation or call has run."""

    def evaluate(self, form: Form) -> Value:
        """The value of a top-level form."""

    def call(self, procedure: Value, arguments: Sequence[Value], span: Span) -> Value:
        """The value of a call, whose own mistakes are reported at `span`."""


class ExpansionTime:
    """The code that runs during expansion: transformers, and those of the program's definitions that they use."""

    def __init__(self, make_evaluator: Callable[[], MacroEvaluator]) -> None:
        self._make_evaluator = make_evaluator
        self._helpers: dict[Use, tuple[Form, list[Variable]] | None] = {}  # None while it is being expanded
        self._evaluated: set[Use] = set()

    @cached_property
    def evaluator(self) -> MacroEvaluator:
        return self._make_evaluator()

    def define_helpers(self, expansion: Expansion, variables: Sequence[Variable]) -> None:
        """Evaluate the definitions of these globals and of all that they use, in the program's order, each once."""
        definitions = expansion.namespace.definitions
        reached: set[Variable] = set()
        waiting, pending = list(variables), {}
        while waiting:
            variable = waiting.pop()
            if variable in reached or variable not in definitions:
                continue
            reached.add(variable)
            use, top = definitions[variable]
            if use not in self._helpers:
                self._helpers[use] = None
                try:
                    self._helpers[use] = _closed_form(expansion.at(top), partial(defined_value, use=use))
                finally:
                    if self._helpers[use] is None:
                        del self._helpers[use]
            if helper := self._helpers[use]:
                waiting += helper[1]
                if use not in self._evaluated:
                    pending[variable] = use, helper[0]
        for variable in [each for each in definitions if each in pending] if pending else []:
            use, value = pending[variable]
            self.evaluator.evaluate(Definition(variable, value, use.span))
            self._evaluated.add(use)


def _closed_form(expansion: Expansion, expand: Callable[[Expansion], Form]) -> tuple[Form, list[Variable]]:
    """An expression that is ready to be compiled alone, and the variables that it uses but does not bind."""
    keep, expansion.keep = expansion.keep, frozenset()
    outer = expansion.scopes.current
    expansion.scopes.enter()
    form = expand(expansion)
    rename_variables(expansion.scopes)
    expansion.scopes.leave()
    outer.contents.pop()
    expansion.keep = keep
    parts = list(walk(form))
    bound = {variable for part in parts if isinstance(part, Lambda) for variable in part.variables}
    used = [part.variable for part in parts if isinstance(part, Reference | Assignment | Definition)]
    return form, [variable for variable in dict.fromkeys(used) if variable not in bound]


class Transformer(Macro):
    """The macro that a form such as `(er-macro-transformer procedure)` at `level` defines."""

    def __init__(self, expansion: Expansion, name: str, specification: Use, level: int) -> None:
        super().__init__(name, f"whatever the transformer at {specification.span} accepts", self._apply)
        [expression] = specification.operands("procedure", most=1)
        self._kind = specification.keyword
        self._level = level
        self._span = expression.span
        self._runaway: LimitError | None = None
        form, self._variables = _closed_form(expansion, lambda inside: inside.expression(expression))
        if local := next((variable for variable in self._variables if not variable.is_global), None):
            hint = "a transformer runs before the code around it: it can use its own variables, and global ones"
            raise specification.error(
                f"the local variable {local.name} has no value during expansion", expression, hint
            )
        if time := expansion.expansion_time:
            time.define_helpers(expansion, self._variables)
            self._procedure = time.evaluator.evaluate(form)

    def _apply(self, expansion: Expansion, use: Use) -> Syntax:
        if expansion.expansion_time is None:
            # Whoever expands without an evaluator only studies the program, and is told that this code is unknown.
            return built_in_form(use.span, "eval", built_in_form(use.span, "quote", use.syntax))
        step = _Step(expansion, self, use)
        at_use = _Environment(expansion, lambda identifier: identifier)
        at_definition = _Environment(expansion, lambda identifier: Alias(identifier, self._level))
        form = map_atoms(use.syntax.datum, lambda atom: atom)
        if self._kind is CLOSURES:
            inside = _Environment(expansion, _remembering(lambda identifier: LooseAlias(identifier, self._level)))
            return step.result([form, at_use], inside)
        if self._kind is REVERSE_CLOSURES:
            return step.result([form, at_definition], at_use)
        rename = _remembering(lambda identifier: at_definition.close(identifier, []))

        def compare(one: Value, other: Value) -> bool:
            return at_use.meaning(one) is at_use.meaning(other)

        operations = [Operation("rename", rename, [IDENTIFIER], Effect.READS), Operation("compare", compare)]
        return step.result([form, *operations], at_use)

    def call(self, expansion: Expansion, use: Use, procedure: Value, arguments: Sequence[Value]) -> Value:
        """Call the transformer, or with `procedure` one that it has made. One that has run away is not tried again."""
        time = expansion.expansion_time
        assert time
        try:
            if self._runaway:
                raise LimitError(self._runaway.message, self._runaway.span)
            time.define_helpers(expansion, self._variables)
            value = time.evaluator.call(self._procedure if procedure is None else procedure, arguments, self._span)
        except Error as error:
            if isinstance(error, LimitError):
                self._runaway = error
            error.hints.append(f"this happened while the use of {use.name} at {use.span} was being expanded")
            raise
        expansion.limits.spend(time.evaluator.instructions // _INSTRUCTIONS_FOR_ONE_FUEL)
        return value


def _remembering(rename: Callable[[Value], Value]) -> Callable[[Value], Value]:
    """A function that renames each identifier once, and from then on gives the same result for it."""
    results: dict[Value, Value] = {}
    return lambda identifier: results.get(identifier) or results.setdefault(identifier, rename(identifier))


class _Closed(Renamed):
    """An identifier in a syntactic closure. It becomes `identifier`, whatever the environment around the closure."""

    __slots__ = ("identifier",)

    def __init__(self, identifier: Identifier) -> None:
        super().__init__(identifier if isinstance(identifier, Symbol) else identifier.symbol)
        self.identifier = identifier


class _Environment(SyntacticEnvironment):
    """A syntactic environment. `translate` gives, for a name in it, a name with the same meaning at the macro's use."""

    def __init__(self, expansion: Expansion, translate: Callable[[Identifier], Identifier]) -> None:
        self._expansion = expansion
        self.translate = translate

    def close(self, form: Value, free_names: Sequence[Value]) -> Value:
        closed = _remembering(lambda identifier: _Closed(self.translate(identifier)))

        def close_atom(atom: Value) -> Value:
            # A name that an enclosing use of an sc macro left free is still the same name to this one.
            name = atom
            while name not in free_names and isinstance(name, LooseAlias):
                name = name.original
            if not isinstance(atom, Identifier):
                return atom
            return name if name in free_names else closed(atom)

        return map_atoms(form, close_atom)

    def meaning(self, identifier: Value) -> object:
        if isinstance(identifier, _Closed | Identifier):
            name = identifier.identifier if isinstance(identifier, _Closed) else self.translate(identifier)
            return self._expansion.namespace.identity(self._expansion.meaning(name))
        return identifier


class _Step:
    """One use of a transformer. It turns the data that the procedure returns into syntax."""

    def __init__(self, expansion: Expansion, transformer: Transformer, use: Use) -> None:
        self._expansion = expansion
        self._transformer = transformer
        self._use = use
        self._new_identifier = _remembering(lambda renamed: Alias(renamed.symbol, LIBRARY))
        # A list's place is kept by the pair that holds it. This finds it again from the place of its first element.
        pairs = [each for each in containers(use.syntax.datum) if isinstance(each, SourcePair)]
        self._places = {pair.car.span: pair.span for pair in pairs if isinstance(pair.car, SourcePair)}
        expansion.limits.spend(len(pairs))

    def result(self, arguments: Sequence[Value], environment: _Environment, procedure: Value = None) -> Syntax:
        """Call the procedure, and take the names in its result to be in `environment`."""
        value = self._transformer.call(self._expansion, self._use, procedure, arguments)
        datum = map_atoms(value, lambda atom: self._atom(atom, environment), self._span_of)
        return Syntax(datum, self._use.span)

    def _span_of(self, pair: Pair) -> Span:
        self._expansion.limits.spend(1)
        if isinstance(pair, SourcePair):
            return pair.span
        return self._places.get(pair.car.span, self._use.span) if isinstance(pair.car, SourcePair) else self._use.span

    def _atom(self, atom: Value, environment: _Environment) -> Value:
        match atom:
            case _Closed():
                return atom.identifier
            case Symbol() | Alias():
                return environment.translate(atom)
            case Renamed():
                return self._new_identifier(atom)
            case Capture():
                return self._deferred(atom.procedure, environment)
            case CompiledProcedure() | Globals() | SyntacticEnvironment():
                hint = "return code that refers to it by name, as in `(f ,x) and not `(,f ,x)"
                raise self._use.error(
                    "a procedure or an environment cannot be part of the code that a macro returns", None, hint
                )
        return atom

    def _deferred(self, procedure: Value, environment: _Environment) -> Value:
        """The use of a new macro, which calls the procedure once the expander has reached the scope that it is in."""

        def rewrite(expansion: Expansion, use: Use) -> Syntax:
            level = expansion.macro_level
            here = _Environment(expansion, lambda identifier: Alias(environment.translate(identifier), level))
            return self.result([here], environment, procedure)

        name, region = symbol(self._use.name), self._expansion.namespace.new_top_level(None)
        region.meanings[name] = Macro(self._use.name, self._use.keyword.shape, rewrite)
        return Pair(Alias(name, region.level), NIL)
