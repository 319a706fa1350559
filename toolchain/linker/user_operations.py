"""Operations that the user defines in Scheme, and names with --ops."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from runtime.data.environments import bindings
from runtime.data.errors import Error, SchemeError
from runtime.data.values import Pair, Symbol, Value
from runtime.machine.addresses import Site
from runtime.machine.notation import head_of, parts_of
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import Signature, is_procedure, signature_of
from runtime.operations.environments import Unbound
from runtime.table import OPERATIONS
from toolchain.linker.nested_calls import Host, call_nested
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.programs import read_program


def user_operations(own: Host) -> Mapping[str, Operation]:
    """The built-in operations and the procedures that --ops defines, which replace any with the same names.

    The definitions are run here, in the global environment of `own`, so call this only once for a session.
    """
    forms = read_program(own.settings.ops, fold_case=own.settings.fold_case, warnings=own.context.stderr).forms
    if is_register_code(forms):
        raise Error("--ops takes Scheme definitions, but this is register code", forms[0][1])
    for datum, span in forms:
        _call(own, own.as_thunk(datum, span, compiled=True), [], Site(span))
    signatures = dict(filter(None, (_defined_signature(datum) for datum, _ in forms)))
    defined = {
        name.name: _operation(own, name.name, value, signatures.get(name))
        for name, value in bindings(own.globals.frame).items()
        if is_procedure(value)
    }
    return {**OPERATIONS, **defined}


def _operation(session: Host, name: str, procedure: Value, signature: Signature | None) -> Operation:
    if isinstance(procedure, Operation):
        return procedure

    def call(*inputs: Value) -> Value:
        arguments = [each.datum if isinstance(each, Signature) else each for each in inputs]
        caller = session.machine.site
        try:
            return _call(session, procedure, arguments, caller)
        except Error as error:
            if caller.span and error.span is not caller.span:
                error.hints.append(f"the operation {name} was used at {caller.span}")
            raise

    arity = (signature.required, signature.most) if signature else None
    return Operation(name, call, effect=Effect.CONTROLS, arity=arity)


def _call(session: Host, procedure: Value, arguments: list[Value], site: Site) -> Value:
    try:
        return call_nested(session, procedure, arguments, site)[0]
    except Unbound as error:
        error.explain(session.expander.keywords())
        raise


def _defined_signature(datum: Value) -> tuple[Symbol, Signature] | None:
    """What a definition shows of its procedure's arguments, so that the assembler can check their number."""
    with suppress(SchemeError):
        match parts_of(datum):
            case [Symbol(name="define"), Pair(car=Symbol() as name, cdr=parameters), *_]:
                return name, signature_of(parameters)
            case [Symbol(name="define"), Symbol() as name, value] if head_of(value) == "lambda":
                return name, signature_of(value.cdr.car)
    return None
