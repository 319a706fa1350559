"""The compiler and the assembler, as a running program reaches them (sections 5.5.1 and 5.5.7)."""

from __future__ import annotations

from collections.abc import Callable

from runtime.context import Context
from runtime.data import Symbol, Value, elements, make_list, symbol
from runtime.errors import SchemeError
from runtime.kinds import LIST, SYMBOL
from runtime.machine.addresses import LabelValue
from runtime.machine.instructions import LabelRef
from runtime.machine.notation import located_parts, parse_statements, parts_of, to_datum
from runtime.operations import ANY, OPERATIONS, Effect, Kind, operation, primitive
from runtime.procedures import CompiledProcedure
from toolchain.compiler.generators import NEXT, RETURN, VAL, Compiler
from toolchain.linker.evaluation import as_thunk, current_span, session_of

_SEQUENCE = Kind("an instruction sequence", lambda value: isinstance(value, Symbol) or len(parts_of(value)) == 3)


@primitive("%compiled-thunk", effect=Effect.CONTROLS)
def compiled_thunk(context: Context, datum: Value) -> CompiledProcedure:
    return as_thunk(session_of(context), datum, current_span(context), compiled=True)


class _BookCompiler(Compiler):
    """The one behind `compile`. As in the book, its label numbers go on from one call to the next."""

    def __init__(self, context: Context) -> None:
        super().__init__()


@primitive("compile", ANY, SYMBOL, SYMBOL, effect=Effect.CONTROLS)
def compile_expression(context: Context, datum: Value, target: Symbol, linkage: Symbol) -> Value:
    """The book's instruction sequence for an expression, a target and a linkage: (needs modifies statements)."""
    if linkage.name == "return" and target.name != VAL:
        raise SchemeError(f"compile: with the linkage return, the target must be val, but it is {target}")
    compiler = context.state(_BookCompiler)
    form = session_of(context).expander.expand(datum, current_span(context))
    onward = {"next": NEXT, "return": RETURN}.get(linkage.name) or LabelRef(linkage.name)
    code = compiler.compile_top_level(form, target.name, onward)
    compiler.procedures.clear()
    order = dict.fromkeys([*compiler.all_registers, target.name])
    uses = [make_list([symbol(name) for name in order if name in use]) for use in (code.needs, code.modifies)]
    return make_list([*uses, make_list(map(to_datum, code.statements()))])


def _declare_selector(name: str, index: int, of_label: Callable[[Symbol], list[Value]]) -> None:
    @primitive(name, _SEQUENCE, effect=Effect.READS)
    def select(sequence: Value) -> Value:
        """That part of an instruction sequence."""
        return make_list(of_label(sequence)) if isinstance(sequence, Symbol) else list(elements(sequence))[index]


_declare_selector("registers-needed", 0, lambda label: [])
_declare_selector("registers-modified", 1, lambda label: [])
_declare_selector("statements", 2, lambda label: [label])


@operation("assemble", LIST, effect=Effect.CONTROLS)
def assemble_statements(context: Context, statements: Value) -> LabelValue:
    """A label for the start of a list of statements. Running off their end stops the machine."""
    parsed = parse_statements(located_parts(statements, current_span(context)))
    return LabelValue("assembled", context.machine.assemble(parsed, OPERATIONS).start)
