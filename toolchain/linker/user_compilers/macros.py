"""The two primitives through which the compiler in Scheme reaches the expander."""

from runtime.data.values import Pair, Symbol, Value
from runtime.machine.context import Context
from runtime.machine.operations import Effect, OperationGroup
from runtime.operations.reflection import current_span
from toolchain.linker.nested_calls import session_of
from toolchain.linker.user_compilers.expressions import Expression

_GROUP = OperationGroup("Macros")


@_GROUP.primitive("%compiler-macro-use?", effect=Effect.CONTROLS, uses_context=True)
def is_macro_use(context: Context, datum: Value) -> bool:
    is_keyword = session_of(context).expander.is_keyword
    return isinstance(datum, Pair) and isinstance(datum.car, Symbol) and is_keyword(datum.car)


@_GROUP.primitive("%compiler-expand", effect=Effect.CONTROLS, uses_context=True)
def expand(context: Context, datum: Value) -> Value:
    expander = session_of(context).expander
    return Expression(expander.expand(datum, current_span(context)), expander).datum


MACRO_PRIMITIVES = {primitive.name: primitive for primitive in _GROUP.primitives}
