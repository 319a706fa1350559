"""What an executable cannot do, because it needs the toolchain while it runs. It is refused before anything runs."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from runtime.data.environments import LIBRARY_PREFIX, SCOPE, Globals
from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import Const, Op, expression_of
from runtime.machine.operations import Operation
from runtime.machine.procedures import CompiledProcedure
from runtime.operations.actions import READ_OR_STOP
from runtime.operations.calls import MAKE_PROCEDURE_IN_LISTS
from runtime.table import OPERATIONS, is_built_in
from toolchain.linker.operations.user_operations import NestedCall
from toolchain.native.recipes import LINKED_PRIMITIVES
from toolchain.syntax.forms import Application, Definition, Derived, Form, Lambda, Part, Reference, Variable
from toolchain.syntax.trees import subforms

OWN_OPERATIONS = {
    READ_OR_STOP: "primitive_read_or_stop",
    MAKE_PROCEDURE_IN_LISTS: "primitive_make_procedure_in_lists",
    **LINKED_PRIMITIVES,
}
"""The operations outside the table that the run-time system has, with their names in C."""

_COMPILING = ("compile", "assemble", "%compiled-thunk", "%form->thunk", "%read-program")
_ELSEWHERE = "the engines fast and step can run it"


class Refusal(Error):
    """A program uses something that an executable cannot have."""

    def __init__(self, name: str, span: Span | None) -> None:
        message = f"{name} needs schemec while the program runs, so it cannot be made native"
        hints = [_ELSEWHERE]
        if name == "load":
            hints.insert(0, 'a call with the name of its file written out, as in (load "lists.scm"), is built in')
        elif name == "make-machine":
            hints.insert(0, "a machine can be built by itself: name it as FILE::NAME")
        super().__init__(message, span, hints=hints)


class Refusals:
    """Knows which of the library's procedures need the toolchain, directly or through others."""

    def __init__(self) -> None:
        self._is_refused: dict[int, bool] = {}  # by the identity of the procedure

    def allow(self, value: Value) -> None:
        self._is_refused[id(value)] = False

    def is_refused(self, value: Value) -> bool:
        if not isinstance(value, Operation | CompiledProcedure):
            return False
        if id(value) not in self._is_refused:
            self.allow(value)  # for the time being, since it may call itself
            if isinstance(value, Operation):
                self._is_refused[id(value)] = value.name in _COMPILING or value.name not in OPERATIONS
            else:
                self._is_refused[id(value)] = any(map(self.is_refused, _used_by(value)))
        return self._is_refused[id(value)]


def _used_by(procedure: CompiledProcedure) -> Iterator[Value]:
    """The operations and the global variables' values that a procedure of the library uses."""
    for address in procedure.entry.address.segment.addresses:
        match address.instruction and expression_of(address.instruction):
            case Op("lookup-variable-value" | "library-constant", (Const(Symbol() as name), *_)):
                if isinstance(procedure.environment, list) and (cell := procedure.environment[SCOPE].cell(name)):
                    yield cell.value
            case Op():
                yield address.operation


def is_users(span: Span | None) -> bool:
    return span is not None and not span.source.built_in


def refuse_instruction(address: Address, refusals: Refusals) -> None:
    """Refuse an instruction of the user's whose operation an executable cannot have."""
    operation, instruction = address.operation, address.instruction
    assert operation and instruction
    is_linked_in = operation in OWN_OPERATIONS or isinstance(operation.function, NestedCall)
    if not is_linked_in and (
        not is_built_in(operation) or (is_users(instruction.span) and refusals.is_refused(operation))
    ):
        raise Refusal(f"the operation {operation.name}", instruction.span)


def parts_in(whole: Part, *, into_lambdas: bool = True) -> Iterator[Part]:
    """A form and all that is in it, in order. Unlike `walk`, this goes into derived forms too."""
    pending = [whole]
    while pending:
        part = pending.pop()
        yield part
        if isinstance(part, Derived | tuple):
            pending += reversed(part.parts if isinstance(part, Derived) else part)
        elif not isinstance(part, Symbol | Variable) and (into_lambdas or not isinstance(part, Lambda)):
            pending += reversed(subforms(part))


def refuse_references(forms: Sequence[Form], followed: Iterable[Form], globals_: Globals, refusals: Refusals) -> None:
    """Refuse the first mention of a library procedure that needs the toolchain, other than in a `followed` load.

    A name that the program defines is its own, unless a top-level form calls it before that. The procedures of our
    stand-ins for the book's files count as the library's, so those that the program does not use do no harm.
    """
    own = {name for form in forms for part in parts_in(form) if (name := global_defined_by(part))}
    stand_ins = _stand_in_procedures(forms)
    refused_stand_ins = _needing_toolchain(stand_ins, own, globals_, refusals)
    exempt = {call.operator for call in followed if isinstance(call, Application)}
    exempt |= {part for procedure in stand_ins.values() for part in _references_in(procedure)}
    defined: set[Symbol] = set()
    for form in forms:
        called_early = set()
        for part in parts_in(form, into_lambdas=False):
            if own_name := global_defined_by(part):
                defined.add(own_name)
            match part:
                case Application(Reference(variable) as operator) if variable.name not in defined:
                    called_early.add(operator)
        for part in _references_in(form):
            if part not in exempt:
                name = part.variable.name
                cell = globals_.cell(name) if name not in own or part in called_early else None
                if name in refused_stand_ins or (cell and refusals.is_refused(cell.value)):
                    raise Refusal(name.name.removeprefix(LIBRARY_PREFIX), part.span)


def _references_in(form: Form) -> Iterator[Reference]:
    return (part for part in parts_in(form) if isinstance(part, Reference) and part.variable.is_global)


def _stand_in_procedures(forms: Sequence[Form]) -> dict[Symbol, Form]:
    """The procedures whose last definition is in one of schemec's own files."""
    definitions = (
        part for form in forms for part in parts_in(form, into_lambdas=False) if isinstance(part, Definition)
    )
    last = {each.variable.name: each for each in definitions if each.variable.is_global}
    return {name: each for name, each in last.items() if isinstance(each.value, Lambda) and not is_users(each.span)}


def _needing_toolchain(
    stand_ins: Mapping[Symbol, Form], own: Container[Symbol], globals_: Globals, refusals: Refusals
) -> set[Symbol]:
    """Those of the stand-ins that use a library procedure which is refused, directly or through each other."""
    uses = {name: {each.variable.name for each in _references_in(form)} for name, form in stand_ins.items()}
    cells = {name: globals_.cell(name) for names in uses.values() for name in names if name not in own}
    refused = {name for name, cell in cells.items() if cell and refusals.is_refused(cell.value)}
    while more := {name for name, used in uses.items() if used & refused} - refused:
        refused |= more
    return refused & stand_ins.keys()


def global_defined_by(part: Part) -> Symbol | None:
    return part.variable.name if isinstance(part, Definition) and part.variable.is_global else None
