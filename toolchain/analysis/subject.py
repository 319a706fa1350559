"""What is analysed: some register code, and what is known of how it is used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from runtime.data.source import Span
from runtime.data.values import Value
from runtime.evaluator.controllers import is_variant
from runtime.machine.instructions import (
    FLAG,
    Const,
    Label,
    LabelRef,
    Op,
    Restore,
    Save,
    Statement,
    expression_of,
    inputs_of,
)
from runtime.machine.operations import Operation, Returns
from runtime.table import OPERATIONS
from toolchain.compiler.generators import VAL
from toolchain.linker.whole_programs import CompiledProgram
from toolchain.notations.recognition import is_register_code

_VARIABLE_OPERATIONS = {
    "lookup-variable-value",
    "set-variable-value!",
    "define-variable!",
    "extend-environment",
    "global-constant",
    "library-constant",
}
_LINKING_OPERATIONS = {"make-compiled-procedure", "make-closure", "compiled-procedure-entry", "assemble"}


def is_machine(forms: Sequence[tuple[Value, Span]]) -> bool:
    """Whether a file's forms are register code, such as an extension of an evaluator, and not Scheme."""
    return is_variant(forms) or is_register_code(forms)


@dataclass(frozen=True, eq=False)
class Subject:
    """The register code to analyse. All the analyses refer to a statement by its index in `statements`."""

    statements: Sequence[Statement]
    program: CompiledProgram | None = None  # if the statements have just been compiled from Scheme
    operations: Mapping[str, Operation] = field(default_factory=lambda: OPERATIONS)
    stack: str = "shared"
    is_listing: bool = False  # it is known to be the compiler's output, read back

    @cached_property
    def applications(self) -> dict[int, Op]:
        """The operation that each statement applies, for those that apply one."""
        expressions = enumerate(map(expression_of, self.statements))
        return {index: expression for index, expression in expressions if isinstance(expression, Op)}

    @cached_property
    def used_labels(self) -> frozenset[str]:
        """The labels that some instruction mentions. The book's compiler makes many that are never used."""
        inputs = (each for found in map(expression_of, self.statements) if found for each in inputs_of(found))
        return frozenset(each.name for each in inputs if isinstance(each, LabelRef))

    @cached_property
    def registers(self) -> frozenset[str]:
        """The registers that the code mentions, except the flag."""
        return frozenset(name for each in self.statements for name in (*each.reads, *each.writes)) - {FLAG}

    @cached_property
    def is_compiled(self) -> bool:
        """Whether the code is a compiler's output.

        A listing without its heading is recognised by a constant, such as a variable's name, as the first input of an
        operation on environments. An evaluator has that input in a register.
        """
        return (
            self.program is not None
            or self.is_listing
            or (
                not self.is_evaluator
                and any(
                    op.name in _VARIABLE_OPERATIONS and op.inputs and isinstance(op.inputs[0], Const)
                    for op in self.applications.values()
                )
            )
        )

    @cached_property
    def is_evaluator(self) -> bool:
        """Whether the code is an evaluator's controller, which is recognised by its label eval-dispatch."""
        return self.program is None and not self.is_listing and Label("eval-dispatch") in self.statements

    @cached_property
    def is_linked(self) -> bool:
        """Whether the code can call, and be called by, other code in its machine, such as the library."""
        return (
            self.is_compiled
            or self.is_evaluator
            or any(op.name in _LINKING_OPERATIONS for op in self.applications.values())
        )

    @property
    def results(self) -> frozenset[str]:
        """The registers that are live when the code finishes.

        In a hand-written machine, any register may hold the answer.
        """
        return frozenset([VAL]) if self.is_compiled or self.is_evaluator else self.registers

    def span_at(self, index: int) -> Span | None:
        return self.statements[index].span

    def register_at(self, index: int) -> str:
        """The register of a save or a restore."""
        statement = self.statements[index]
        assert isinstance(statement, Save | Restore)
        return statement.register

    def never_returns(self, name: str) -> bool:
        """Whether an operation always signals an error."""
        operation = self.operations.get(name)
        return operation is not None and operation.returns is Returns.NEVER
