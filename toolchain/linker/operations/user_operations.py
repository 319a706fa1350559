"""Operations that the user defines in Scheme: with --ops, or in the file of an evaluator or a compiler.

A procedure of the user's replaces the built-in operation of its name. One from the book's support files that the user
has left alone stands for the built-in operation, which is faster and knows the places in the program.

Some operations share a representation, so one cannot be replaced alone. A file that makes its own frames or procedures
gets the book's list versions of the operations that take them apart.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from runtime.data.environments import bindings
from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import NIL, Pair, Symbol, Unique, Value, symbol
from runtime.machine.addresses import Site
from runtime.machine.context import Context
from runtime.machine.notation import parts_of
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import is_procedure
from runtime.operations.calls import MAKE_PROCEDURE_IN_LISTS
from runtime.operations.environments import Unbound
from runtime.table import OPERATIONS, PRIMITIVES
from toolchain.linker.nested_calls import Host, call_nested, signature_of_procedure
from toolchain.linker.operations.book_support import definitions_for, is_ours, is_unchanged, variables_used_by
from toolchain.linker.operations.environment_lists import EnvironmentLists
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.programs import read_program

GLOBAL_ENVIRONMENT = "get-global-environment"

# The operations of each of these groups share a representation.
_ENVIRONMENTS = (
    "extend-environment",
    "lookup-variable-value",
    "set-variable-value!",
    "define-variable!",
    "lexical-address-lookup",
    "lexical-address-set!",
)
_COMPOUND = ("make-procedure", "compound-procedure?", "procedure-parameters", "procedure-body", "procedure-environment")
_COMPILED = ("make-compiled-procedure", "compiled-procedure?", "compiled-procedure-entry", "compiled-procedure-env")
_PRIMITIVE = ("primitive-procedure?", "apply-primitive-procedure")

_MAKING_GLOBALS = (GLOBAL_ENVIRONMENT, "the-global-environment", "setup-environment", "primitive-procedures")
PRIMITIVE_IMPLEMENTATION = Operation("primitive-implementation", lambda primitive: primitive, effect=Effect.PURE)


def user_operations(own: Host) -> Mapping[str, Operation]:
    """The built-in operations and the procedures that --ops defines, which replace any with the same names.

    The definitions are run here, in the global environment of `own`, so call this only once for a session.
    """
    forms = read_program(own.settings.ops, fold_case=own.settings.fold_case, warnings=own.context.stderr).forms
    if is_register_code(forms):
        raise Error("--ops takes Scheme definitions, but this is register code", forms[0][1])
    _run(own, forms)
    return {**OPERATIONS, **operations_defined_in(own)}


def operations_defined_in(host: Host, listed: Mapping[str, Value] | None = None) -> dict[str, Operation]:
    """The operations that a file adds or replaces, once it has been run in the global environment of `host`.

    They are its procedures, and above those the ones that it has `listed` for `make-machine`. If the result has a
    `get-global-environment`, the file keeps a global environment of its own, in which programs must run. Otherwise
    they run in `host.context.global_frame`.
    """
    file = _File(host, listed or {})
    in_lists = file.operations_in_lists()
    file.provide(map(symbol, in_lists))
    operations = {
        name: as_operation(host, name, procedure)
        for name, procedure in file.procedures().items()
        if name in in_lists or name not in OPERATIONS or (file.changes(name) and name != GLOBAL_ENVIRONMENT)
    }
    if "extend-environment" in in_lists:
        operations.setdefault("make-procedure", MAKE_PROCEDURE_IN_LISTS)
    file.use_built_in_representations(in_lists)
    return operations


def as_operation(host: Host, name: str, procedure: Value) -> Operation:
    """An operation that calls a procedure of `host`. The machine that uses it may be another session's."""
    return procedure if isinstance(procedure, Operation) else nested_operation(host, name, procedure)


def nested_operation(host: Host, name: str, procedure: Value) -> Operation:
    signature = signature_of_procedure(procedure)
    arity = (signature.required, signature.most) if signature else (0, None)
    return Operation(name, NestedCall(host, name, procedure), effect=Effect.CONTROLS, arity=arity, uses_context=True)


@dataclass(frozen=True, eq=False)
class NestedCall:
    """The function of an operation that is written in Scheme.

    With `accepts_constants`, it holds for the constants that macros expand into, without asking the procedure.
    """

    host: Host
    name: str
    procedure: Value
    accepts_constants: bool = False

    def __call__(self, context: Context, *inputs: Value) -> Value:
        if self.accepts_constants and isinstance(inputs[0], bool | Unique) and inputs[0] is not NIL:
            return True
        lists, caller = self.host.context.state(EnvironmentLists), context.machine.site
        try:
            return lists.for_machine(_call(self.host, self.procedure, lists.for_scheme(inputs), caller))
        except Error as error:
            if caller.span and error.span and error.span is not caller.span and not error.span.source.built_in:
                hint = f"the operation {self.name} was used at {caller.span}"
                error.hints += [hint] if hint not in error.hints else []  # the operation may be in a recursion
            raise


class _File:
    """What a file of operations has defined."""

    def __init__(self, host: Host, listed: Mapping[str, Value]) -> None:
        self._host = host
        self._listed = listed
        self._may_make_globals = any(symbol(name) in host.globals.defined for name in _MAKING_GLOBALS)
        self._defined = bindings(host.globals.frame)
        own = [each for each in self.procedures().values() if not is_ours(each)]
        self.provide(name for each in own for name in variables_used_by(each))

    def procedures(self) -> dict[str, Value]:
        return {name.name: value for name, value in self._defined.items() if is_procedure(value)} | dict(self._listed)

    def provide(self, names: Iterable[Symbol]) -> None:
        """Define those of these names that belong to the book's support files, unless the file has."""
        _run(self._host, definitions_for(names, self._defined))
        self._defined = bindings(self._host.globals.frame)

    def changes(self, *names: str) -> bool:
        """Whether any of these operations is the user's, or calls a procedure that is."""
        procedures = ((name, self._procedure(name)) for name in names)
        return any(is_procedure(each) and not is_unchanged(name, each, self._defined) for name, each in procedures)

    def operations_in_lists(self) -> set[str]:
        """The operations that cannot be the built-in ones, because the file represents their data its own way."""
        if self._keeps_own_globals():
            uses_tags = any(self._procedure(name) for name in _PRIMITIVE) or is_ours(
                self._procedure("setup-environment")
            )
            compiled = _COMPILED if self.changes(*_COMPILED) else ()
            return {GLOBAL_ENVIRONMENT, *_ENVIRONMENTS, *_COMPOUND, *compiled, *(_PRIMITIVE if uses_tags else ())}
        makers = (group for group in (_ENVIRONMENTS, _COMPOUND, _COMPILED) if self.changes(group[0]))
        return {name for group in makers for name in group}

    def use_built_in_representations(self, in_lists: set[str]) -> None:
        """Make the support procedures that the user's own procedures call agree with the machine's operations."""
        scope, lists = self._host.globals, self._host.context.state(EnvironmentLists)
        shared = ("extend-environment", *_COMPOUND, *_COMPILED, *_PRIMITIVE)
        replacements: dict[str, Value] = {
            name: _on_lists(lists, OPERATIONS[name])
            for name in shared
            if name not in in_lists and is_unchanged(name, self._defined.get(symbol(name)), self._defined)
        }
        if GLOBAL_ENVIRONMENT not in in_lists:
            replacements["the-global-environment"] = lists.view(self._host.context.global_frame)
            if is_ours(self._procedure("primitive-implementation")):
                replacements["primitive-implementation"] = PRIMITIVE_IMPLEMENTATION
        for name, value in replacements.items():
            if symbol(name) in self._defined:
                scope.define(symbol(name), value)

    def _procedure(self, name: str) -> Value | None:
        return self._listed.get(name, self._defined.get(symbol(name)))

    def _keeps_own_globals(self) -> bool:
        """Whether programs must run in the file's global environment, since the built-in one would not do as well."""
        if not self._may_make_globals:
            return False
        getter = self._procedure(GLOBAL_ENVIRONMENT)
        if getter is None or is_ours(getter):
            self.provide([symbol(GLOBAL_ENVIRONMENT), symbol("the-global-environment")])
        environment = _call(self._host, self._procedure(GLOBAL_ENVIRONMENT), [], Site(None))
        return self.changes(*_COMPOUND, *_PRIMITIVE) or not _has_only_built_in_values(environment)


def _has_only_built_in_values(environment: Value) -> bool:
    """Whether a global environment is in the book's representation, and binds each name as our own does."""
    match parts_of(environment):
        case [Pair(car=variables, cdr=values)] if variables is not NIL:
            names, values = parts_of(variables), parts_of(values)
            return bool(names) and len(names) == len(values) and all(map(_is_built_in_value, names, values))
    return False


def _is_built_in_value(name: Value, value: Value) -> bool:
    match name, parts_of(value):
        case Symbol(name="true" | "false"), _:
            return value is (name is symbol("true"))
        case Symbol(), [Symbol(name="primitive"), implementation]:
            return implementation is PRIMITIVES.get(name.name)
    return False


@dataclass(frozen=True, eq=False)
class OnLists:
    """The function of a built-in operation as a procedure that takes and gives environments as lists."""

    lists: EnvironmentLists
    operation: Operation

    def __call__(self, context: Context, *arguments: Value) -> Value:
        return self.lists.view(self.operation.apply(context, [self.lists.for_machine(each) for each in arguments]))


def _on_lists(lists: EnvironmentLists, operation: Operation) -> Operation:
    function = OnLists(lists, operation)
    return Operation(operation.name, function, effect=Effect.CONTROLS, arity=(0, None), uses_context=True)


def _run(host: Host, forms: Iterable[tuple[Value, Span]]) -> None:
    for datum, span in forms:
        _call(host, host.as_thunk(datum, span, compiled=True), [], Site(span))


def _call(host: Host, procedure: Value, arguments: list[Value], site: Site) -> Value:
    try:
        return call_nested(host, procedure, arguments, site)[0]
    except Unbound as error:
        error.explain(host.expander.keywords())
        raise
