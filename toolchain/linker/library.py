"""The library of one run: primitives, register code and the prelude, each made ready when it is first asked for."""

from collections.abc import Callable
from functools import cached_property

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX, Globals
from runtime.data.source import Span
from runtime.data.values import Symbol, Value, symbol
from runtime.machine.addresses import Segment
from runtime.machine.assembler import assemble
from runtime.machine.instructions import Assign, Const, Label, Statement
from runtime.machine.notation import parse_statements
from runtime.machine.procedures import CompiledProcedure, Signature
from runtime.table import OPERATIONS, PRIMITIVES
from runtime.text.reader import read_all
from toolchain.compiler.generators import ARGL, NEXT, VAL, Compiler, Linkage, end_with, op
from toolchain.compiler.sequences import Code, append, code
from toolchain.optimiser import compiler_for
from toolchain.syntax.expander import Expander
from toolchain.syntax.expander.namespace import built_in_variables
from toolchain.syntax.forms import Application, Constant, Definition, Lambda, Reference, Variable

RESULTS = frozenset([VAL])
"""The only register whose contents matter when a compiled procedure returns."""

_ROUTINES = ("apply", "%call/cc")
_ENVIRONMENTS = ("user-initial-environment", "system-global-environment")


def public_names() -> list[str]:
    """Every variable that a program finds bound."""
    return list(built_in_variables())


class _PreludeCompiler(Compiler):
    """The book's compiler, except that `default-object?`, the test for an optional argument, is open-coded.

    So `(assoc key table)` costs no push, like the primitive that it is in the book.
    """

    def compile_application(self, form: Application, target: str, linkage: Linkage) -> Code:
        match form:
            case Application(Reference(Variable(Symbol(name="default-object?"))), (operand,), span):
                test = code(span, Assign(target, op("default-object?", VAL)))
                return end_with(linkage, span, append(self.compile(operand, VAL, NEXT), test))
        return super().compile_application(form, target, linkage)


class Library:
    """The values of the names that a program finds bound.

    The prelude has a global environment of its own. The program's global environment copies a value from it on first
    use, so a program that redefines `append` does not change the library procedures that call it.
    """

    def __init__(self, level: int, assemble: Callable[..., Segment] = assemble) -> None:
        self._level = level
        self._assemble = assemble
        self.own_globals = Globals(self._make, list)
        self.globals = self.new_globals()

    def new_globals(self) -> Globals:
        """A global environment in which the program has defined nothing yet."""
        return Globals(self._public_value, public_names)

    def value(self, name: str) -> Value | None:
        """The library's own value for a name, or None if it has none."""
        cell = self.own_globals.cell(symbol(name))
        return cell.value if cell else None

    def replace(self, name: str, value: Value) -> None:
        self.own_globals.define(symbol(name), value)

    def procedure(self, datum: Value, span: Span) -> CompiledProcedure:
        """The value of a lambda expression, made as the prelude's procedures are."""
        form = self._expander.expand(datum, span)
        assert isinstance(form, Lambda)
        return self._compile(form)

    def _public_value(self, name: str) -> Value | None:
        return None if name.startswith("%") else self.value(name.removeprefix(LIBRARY_PREFIX))

    def _make(self, name: str) -> Value | None:
        if name in PRIMITIVES:
            return PRIMITIVES[name]
        if name.startswith("%machine-"):
            from toolchain.linker.make_machine import MACHINE_PRIMITIVES

            return MACHINE_PRIMITIVES.get(name)
        if name.startswith("%compiler-"):
            from toolchain.linker.user_compilers.macros import MACRO_PRIMITIVES

            return MACRO_PRIMITIVES.get(name)
        if name in _ROUTINES:
            entry = self.routines.labels[name]
            entry.procedure = name
            return CompiledProcedure(entry, self.own_globals.frame)
        if name == "call-with-current-continuation" and self._level == 3:
            check = op("match-arguments", Const(Signature([symbol("receiver")], name=name)), ARGL)
            labels = self._assembled("continuations.rm", Label("call/cc", procedure=name), Assign(ARGL, check)).labels
            labels["continuation"].procedure = "continuation"
            return CompiledProcedure(labels["call/cc"], self.own_globals.frame)
        if name in _ENVIRONMENTS:
            return self.globals
        if definition := prelude.variable(name):
            match self._expander.expand(*definition):
                case Definition(value=Constant(value)):
                    return value
                case Definition(value=Reference(variable)):
                    return self.value(variable.name.name)
                case Definition(value=Application(Reference(variable), (Constant(value),))):
                    return PRIMITIVES[variable.name.name].function(value)
                case Definition(value=Lambda() as form):
                    return self._compile(form)
        return None

    def _compile(self, form: Lambda) -> CompiledProcedure:
        """Compile one procedure of the prelude. It is made without running any code, so that it adds to no count."""
        compiler = compiler_for(self._level, library=True) if self._level else _PreludeCompiler()
        statements = compiler.compile_top_level(form, VAL, NEXT).statements()
        segment = self._assemble(statements, OPERATIONS, located=False, built_in=True, results=RESULTS)
        entry = next(procedure.entry for procedure in reversed(compiler.procedures) if procedure.form.span is form.span)
        return CompiledProcedure(segment.labels[entry], self.own_globals.frame)

    @cached_property
    def _expander(self) -> Expander:
        return Expander(library=True)

    @cached_property
    def routines(self) -> Segment:
        return self._assembled("control.rm")

    def _assembled(self, file: str, *first: Statement) -> Segment:
        statements = [*first, *parse_statements(read_all(prelude.source_of(file)))]
        return self._assemble(statements, OPERATIONS, located=False, built_in=True, results=RESULTS)
