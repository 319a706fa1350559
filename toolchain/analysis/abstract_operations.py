"""What the operations of compiled code do to abstract values. Any other operation lets its inputs escape."""

from functools import partial

from runtime.data.environments import FIRST_VALUE, LIBRARY_PREFIX
from runtime.data.errors import Error
from runtime.data.values import Symbol, Value
from runtime.machine.instructions import Const, LabelRef, Op, Reg
from runtime.machine.procedures import signature_of
from runtime.operations.environments import lexical_address
from toolchain.analysis.abstract_values import FOREIGN, PRIMITIVE, UNKNOWN, Abstract, Arguments, Cell, Closure, Network
from toolchain.analysis.abstract_variables import Variables
from toolchain.analysis.layout import Layout
from toolchain.compiler.generators import ARGL

_MOST_ARGUMENTS = 100  # those after so many are not followed


class AbstractOperations:
    """Applies an operation to cells of abstract values, as the machine applies it to real values."""

    def __init__(self, layout: Layout, network: Network, variables: Variables) -> None:
        self._layout, self._network, self._variables = layout, network, variables
        self.closures = {entry: Closure(entry) for entry in layout.closures}
        self._flat = set(layout.flat_closures)
        # At a procedure's first instruction, proc holds that very procedure, whatever else the call might call.
        entries = [(entry, entry) for entry in layout.closures]
        entries += [(block, entry) for entry, direct in layout.direct_entries.items() for block in direct.values()]
        self._closure_starting_at = {
            layout.blocks[block].indices.start: self.closures[entry] for block, entry in entries
        }

    def flat_closure_entered_at(self, index: int) -> Closure | None:
        """The flat closure that is in `proc` at a statement, if that is the first of one of its entries."""
        closure = self._closure_starting_at.get(index)
        return closure if closure and closure.entry in self._flat else None

    def apply(self, index: int, op: Op, cells: list[Cell], target: str | None) -> Cell:
        """The cell for the result of the operation in statement `index`, given the cells of its inputs."""
        network, variables, labelled = self._network, self._variables, self._layout.labelled
        result = Cell()
        match op.name, op.inputs, cells:
            case "lookup-variable-value", (Const(Symbol(name=name)), _), [_, environment]:
                variables.look_up(name, environment, result)
            case "apply-primitive-procedure", _, [procedure, arguments]:
                network.each(procedure, partial(self._apply_primitive, arguments, result))
            case "compiled-procedure-entry", _, [procedure]:
                network.each(procedure, partial(self._find_entry, result))
            case "cons", _, [first, rest] if target == ARGL:
                network.add(result, Arguments(first, rest))
            case "list", _, _ if target == ARGL:
                for first in reversed(cells):
                    result = network.holding(Arguments(first, result))
            case "direct-entry", (_, Const(int(count)), LabelRef(other)), [procedure, _, _] if other in labelled:
                network.each(procedure, partial(self._find_direct_entry, count, labelled[other], result))
            case "get-global-environment", (), _:
                network.add(result, variables.globals)
            case "define-variable!", (Const(Symbol(name=name)), _, _), [_, value, environment]:
                variables.define(name, value, environment)
            case "set-variable-value!", (Const(Symbol(name=name)), _, _), [_, value, environment]:
                variables.assign(name, value, environment)
            case "make-compiled-procedure", (LabelRef(entry), _), [_, environment] if entry in labelled:
                network.connect(environment, self.closures[labelled[entry]].environment)
                network.add(result, self.closures[labelled[entry]])
            case "compiled-procedure-env", (Reg("proc"),), _ if index in self._closure_starting_at:
                return self._closure_starting_at[index].environment
            case "compiled-procedure-env", _, [procedure]:
                return self._environment_of(procedure)
            case _ if not (self._apply_to_frame(op, cells, result) or self._apply_without_frames(op, cells, result)):
                operation = self._layout.subject.operations.get(op.name)
                if operation and operation.is_predicate:
                    return result
                for cell in cells:
                    network.escape(cell)
                return network.unknown
        return result

    def _apply_to_frame(self, op: Op, cells: list[Cell], result: Cell) -> bool:
        """Apply an operation whose first input is a parameter list or a lexical address. Return False for any other."""
        try:
            match op.name, op.inputs, cells:
                case "extend-environment", (Const(parameters), _, _), [_, arguments, enclosing]:
                    self._network.add(result, self._variables.extend(signature_of(parameters), arguments, enclosing))
                case "match-arguments", (Const(parameters), _), [_, arguments]:
                    self._network.connect(self._variables.match(signature_of(parameters), arguments), result)
                case "lexical-address-lookup", (Const(address), _), [_, environment]:
                    self._variables.access(_address(address), environment, result, None)
                case "lexical-address-set!", (Const(address), _, _), [_, value, environment]:
                    self._variables.access(_address(address), environment, None, value)
                case _:
                    return False
        except Error:  # the constant is malformed, as a run would report
            return False
        return True

    def _apply_without_frames(self, op: Op, cells: list[Cell], result: Cell) -> bool:
        """Apply one of the operations that -O3 has in place of frames. Return False for any other."""
        network, variables, labelled = self._network, self._variables, self._layout.labelled
        match op.name, op.inputs, cells:
            case "global-constant" | "library-constant", (Const(Symbol(name=name)),), _:
                prefix = LIBRARY_PREFIX if op.name == "library-constant" else ""
                variables.look_up(prefix + name, network.holding(variables.globals), result)
            case "list-ref", (Reg("argl"), Const(int(position))), [arguments, _] if 0 <= position < _MOST_ARGUMENTS:
                for _ in range(position + 1):
                    argument, arguments = variables.split(arguments)
                network.connect(argument, result)
            case "call-primitive", _, [procedure, *operands]:
                for operand in operands or [Cell()]:
                    network.each(procedure, partial(self._apply_primitive, operand, result))
            case "make-closure", (LabelRef(entry), *_), [_, *values] if entry in labelled:
                network.add(self.closures[labelled[entry]].environment, variables.frame_of(values))
                network.add(result, self.closures[labelled[entry]])
            case "closure-ref", (_, Const(int(position))), [closure, _] if position >= 0:
                variables.access((0, position), self._environment_of(closure), result, None)
            case "closure-set!", (_, Const(int(position)), _), [closure, _, value] if position >= 0:
                variables.access((0, position), self._environment_of(closure), None, value)
            case "make-box", _, [value]:
                network.add(result, variables.frame_of([value]))
            case "box-contents", _, [box]:
                variables.access((0, 0), box, result, None)
            case "set-box-contents!", _, [box, value]:
                variables.access((0, 0), box, None, value)
            case "assigned-value", _, [value, _]:
                network.connect(value, result)
            case _:
                return False
        return True

    def _environment_of(self, procedure: Cell) -> Cell:
        environment = Cell()
        self._network.each(procedure, partial(self._find_environment, environment))
        return environment

    def _apply_primitive(self, arguments: Cell, result: Cell, procedure: Abstract) -> None:
        if procedure is PRIMITIVE or procedure is UNKNOWN or procedure is FOREIGN:
            self._network.escape(arguments)
            self._network.add(result, UNKNOWN)

    def _find_entry(self, result: Cell, procedure: Abstract) -> None:
        """Add a procedure's entry point to the result. An unknown procedure has an unknown entry point."""
        if isinstance(procedure, Closure):
            self._network.add(result, procedure.entry)
        elif procedure is UNKNOWN or procedure is FOREIGN:
            self._network.add(result, procedure)

    def _find_direct_entry(self, count: int, otherwise: int, result: Cell, procedure: Abstract) -> None:
        """Add a procedure's direct entry for `count` arguments to the result, or else the adapter `otherwise`."""
        direct = self._layout.direct_entries.get(procedure.entry, {}) if isinstance(procedure, Closure) else {}
        self._network.add(result, direct.get(count, otherwise))
        if procedure is UNKNOWN or procedure is FOREIGN:
            self._network.add(result, procedure)

    def _find_environment(self, result: Cell, procedure: Abstract) -> None:
        """Add a procedure's environment to the result. An unknown procedure may be any closure that has escaped."""
        if isinstance(procedure, Closure):
            self._network.connect(procedure.environment, result)
        elif procedure is UNKNOWN:
            self._network.add(result, UNKNOWN)
            self._network.each(self._network.escaped, self._expose_environment)

    def _expose_environment(self, value: Abstract) -> None:
        if isinstance(value, Closure):
            self._network.escape(value.environment)


def _address(datum: Value) -> tuple[int, int]:
    distance, position = lexical_address(datum)
    return distance, position - FIRST_VALUE
