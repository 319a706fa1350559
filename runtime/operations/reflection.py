"""The operations through which a running program reaches the toolchain: `eval`, `load`, `compile` and `assemble`."""

from collections.abc import Callable

from runtime.data.environments import Globals
from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import Pair, Symbol, Value, elements, is_list, make_list
from runtime.machine.addresses import LabelValue
from runtime.machine.context import Context
from runtime.machine.notation import located_parts, parse_statements, parts_of
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, Resource, Returns, wrong_type
from runtime.machine.procedures import CompiledProcedure
from runtime.operations.argument_types import LIST, PAIR, SYMBOL
from runtime.operations.primitives.checks import check_type
from runtime.operations.primitives.control import Extent, current_extent, parameter_value, set_extent
from runtime.operations.primitives.directories import FILE_BEING_LOADED, path_of
from runtime.operations.primitives.pathnames import FILE_NAME

GROUP = OperationGroup("Evaluation and compilation")

_FILE_TO_LOAD = FILE_NAME._replace(description="the name of a file, as a string")
_SEQUENCE = ArgumentType(
    "an instruction sequence", lambda value: isinstance(value, Symbol) or len(parts_of(value)) == 3
)


def current_span(context: Context) -> Span:
    """The place of the call that is being carried out."""
    return context.machine.site.span or Span(Source("eval", ""), 0, 0)


@GROUP.primitive("environment?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_environment(value: Value) -> bool:
    return isinstance(value, Globals)


@GROUP.primitive(
    "environment-bound?",
    ArgumentType("an environment", is_environment),
    SYMBOL,
    effect=Effect.CONTROLS,  # it may compile a procedure of the prelude
)
def is_bound(environment: Globals, name: Symbol) -> bool:
    return environment.cell(name) is not None


@GROUP.primitive("%check-environment", effect=Effect.PURE)
def check_environment(value: Value) -> Value:
    if not is_environment(value):
        raise wrong_type("eval", 2, "an environment, such as user-initial-environment", value)
    return value


@GROUP.primitive("%form->thunk", PAIR, effect=Effect.CONTROLS, uses_context=True)
def form_to_thunk(context: Context, forms: Pair) -> CompiledProcedure:
    """A procedure of no arguments that runs the first of a list of forms, in the current mode.

    It takes a list because a symbol does not know where it was written, whereas the pair that holds it does.
    """
    span = forms.span if isinstance(forms, SourcePair) else current_span(context)
    if isinstance(forms, SourcePair) and parameter_value(context, FILE_BEING_LOADED, None) is not span.source:
        set_extent(context, current_extent(context).with_binding(FILE_BEING_LOADED, span.source))
    return context.toolchain.as_thunk(forms.car, span, compiled=context.toolchain.compiles(forms.car))


@GROUP.primitive("%compiled-thunk", effect=Effect.CONTROLS, uses_context=True)
def compiled_thunk(context: Context, datum: Value) -> CompiledProcedure:
    return context.toolchain.compiled_thunk(datum, current_span(context))


@GROUP.primitive("%read-program", effect=Effect.CONTROLS, uses_context=True, touches=Resource.FILES)
def read_program(context: Context, names: Value) -> Value:
    """The forms of a file, or of a list of files. The list ends with the extent to go back to when they have run."""
    site = context.machine.site.span
    forms: list[tuple[Value, Span]] = []
    for name in elements(names if isinstance(names, Pair) and is_list(names) else make_list([names])):
        check_type("load", 1, _FILE_TO_LOAD, name)
        # What stands in for one of the book's files looks for the others beside that file, whatever the directory.
        path = name.text if site and site.source.built_in else path_of(context, name)
        forms += context.toolchain.forms_to_load(path, site)
    result: Value = current_extent(context)
    for datum, span in reversed(forms):
        result = SourcePair(datum, result, span)
    return result


@GROUP.primitive("%finish-loading?", effect=Effect.WRITES, returns=Returns.BOOLEAN, uses_context=True)
def finish_loading(context: Context, forms: Value) -> bool:
    """Whether none of the forms from `%read-program` is left. If so, their file is no longer being loaded."""
    if isinstance(forms, Extent):
        set_extent(context, forms)
    return isinstance(forms, Extent)


@GROUP.primitive("compile", ANY, SYMBOL, SYMBOL, effect=Effect.CONTROLS, uses_context=True)
def compile_expression(context: Context, datum: Value, target: Symbol, linkage: Symbol) -> Value:
    """The book's instruction sequence for an expression, a target and a linkage: (needs modifies statements)."""
    if linkage.name == "return" and target.name != "val":
        message = f"compile: with the linkage return, the target must be val, but it is {target}"
        raise SchemeError(message, kind=ErrorKind.TYPE, arguments=("compile", 2, target))
    return context.toolchain.instruction_sequence(datum, current_span(context), target.name, linkage.name)


def _declare_selector(name: str, index: int, of_label: Callable[[Symbol], list[Value]]) -> None:
    @GROUP.primitive(name, _SEQUENCE, effect=Effect.READS)
    def select(sequence: Value) -> Value:
        """One of the three parts of an instruction sequence. As in the book, a label counts as a sequence."""
        return make_list(of_label(sequence)) if isinstance(sequence, Symbol) else list(elements(sequence))[index]


_declare_selector("registers-needed", 0, lambda label: [])
_declare_selector("registers-modified", 1, lambda label: [])
_declare_selector("statements", 2, lambda label: [label])


@GROUP.operation("assemble", LIST, effect=Effect.CONTROLS, uses_context=True)
def assemble_statements(context: Context, statements: Value) -> LabelValue:
    """Assemble a list of statements, and return a label for the first. The machine stops after the last."""
    parsed = parse_statements(located_parts(statements, current_span(context)))
    return LabelValue("assembled", context.toolchain.assemble(parsed).start)
