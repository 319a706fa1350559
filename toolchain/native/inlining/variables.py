"""The C for the operations on environments.

In our own compiler's code, the place of a variable is known before the run. Any other code finds it through a cache.
"""

from dataclasses import dataclass, field
from functools import cache

from runtime.data.environments import Globals
from runtime.data.errors import Error
from runtime.data.values import UNASSIGNED, Symbol, elements, is_list
from runtime.machine.addresses import Address, Segment
from runtime.machine.instructions import Const, Input, Op, Reg, expression_of
from runtime.machine.operations import Operation
from runtime.machine.procedures import Signature, signature_of
from toolchain.native.constants import is_small_index
from toolchain.native.image import GlobalVariable
from toolchain.native.inlining.code import MOST_WORDS, Code, after_pairs, change, has_length, new_object, storing
from toolchain.native.numbering import Numbering
from toolchain.native.planning.knowledge import Environment
from toolchain.native.planning.plan import Plan

LexicalAddress = tuple[int, int]


@dataclass
class _Frames:
    """What there is in any of the frames that one segment makes."""

    names: set[Symbol] = field(default_factory=set)
    defined: set[int] = field(default_factory=set)  # the positions that start unassigned


class VariableInliner:
    """Each public method takes the address and the inputs of one operation. None means that it has no special code."""

    def __init__(self, plan: Plan, names: Numbering) -> None:
        self._image, self._knowledge, self._names = plan.image, plan.knowledge, names
        self._frames_of = cache(_frames_of)

    def lookup(self, address: Address, name: Input, environment: Input) -> Code:
        match self._place(address, name, environment):
            case (int(), int()) as found:
                return self._local_lookup(address, found, environment)
            case (frame, variable):
                return self._global_lookup((frame, variable))
        guard, where = self._cache(address, name, environment)
        return Code(guard=guard, cases=[(f"GIVES(quick_lookup({where}))", "made")], call=f"lookup_and_cache({where})")

    def assignment(self, address: Address, name: Input, value: Input, environment: Input) -> Code:
        new = self._names.input(address, value)
        match self._place(address, name, environment):
            case (int(), int()) as found:
                return storing(self._local(address, found, environment), new)
            case (frame, variable):
                cell = self._names.variable((frame, variable))
                return change(f"{cell} = {new}", f"{cell} != UNBOUND")
        guard, where = self._cache(address, name, environment)
        return Code(guard=guard, call=f"assign_and_cache({where}, {new})")

    def definition(self, address: Address, name: Input, value: Input, environment: Input) -> Code | None:
        match self._place(address, name, environment):
            case (int(), int()):
                return self.assignment(address, name, value, environment)
            case (frame, variable):
                return change(f"{self._names.variable((frame, variable))} = {self._names.input(address, value)}")
        return None

    def global_constant(self, address: Address, name: Input) -> Code | None:
        return self._constant(self._image.program_globals, name)

    def library_constant(self, address: Address, name: Input) -> Code | None:
        return self._constant(self._image.library_globals, name)

    def lexical_lookup(self, address: Address, where: Input, environment: Input) -> Code | None:
        found = _lexical_address(where)
        return found and self._local_lookup(address, found, environment)

    def lexical_assignment(self, address: Address, where: Input, value: Input, environment: Input) -> Code | None:
        if (found := _lexical_address(where)) is None:
            return None
        place, new = self._local(address, found, environment), self._names.input(address, value)
        return storing(place, new, self._has_local(address, found, environment))

    def extension(self, address: Address, parameters: Input, arguments: Input, environment: Input) -> Code | None:
        values, outer = self._names.input(address, arguments), self._names.input(address, environment)
        guard = self._unless_trusted(f"is_frame({outer})")
        signature = _signature(parameters)
        if signature is None:
            return None
        known, size = self._names.signature(signature), len(signature.names)
        if signature.optional or signature.rest or size + 4 > MOST_WORDS or not self._image.is_trusted:
            return Code(guard=guard, call=f"extend_with_signature(&{known}, {values}, {outer})")
        # Compiled code makes all the frames of one signature in the same scope. The stepper finds it, for the first.
        contents = [f"CAR({after_pairs(values, index)})" for index in range(signature.required)]
        contents += ["UNASSIGNED"] * signature.defined
        guard = f"{known}.scope && {has_length(values, signature.required)}"
        return new_object(f"NEW_FRAME({known}, {size}, {outer})", "LOCAL", contents, guard)

    def _constant(self, frame: Globals, name: Input) -> Code | None:
        """A global variable that the compiler knows to have its value. In a listing that may not be so."""
        if not (isinstance(name, Const) and isinstance(name.value, Symbol)):
            return None
        code = self._global_lookup((frame, name.value))
        return code._replace(guard=self._unless_trusted(code.guard))

    def _unless_trusted(self, condition: str) -> str:
        """A guard that schemec's own code always meets."""
        return "" if self._image.is_trusted else condition

    def _place(self, address: Address, name: Input, environment: Input) -> LexicalAddress | GlobalVariable | None:
        segment = address.segment
        match name, environment:
            case Const(Symbol() as variable), Reg(register) if segment in self._image.compiled_code:
                shape = self._knowledge.about(register, address)
                if isinstance(shape, Environment):
                    return shape.address_of(variable) or (self._image.segments[segment], variable)
                if variable not in self._frames_of(segment).names:
                    return self._image.segments[segment], variable
        return None

    def _local(self, address: Address, found: LexicalAddress, environment: Input) -> str:
        distance, position = found
        frame = self._names.input(address, environment)
        if distance > 2:
            return f"LOCAL(enclosing_frame({frame}, {distance}), {position})"
        return f"LOCAL({'ENCLOSING(' * distance}{frame}{')' * distance}, {position})"

    def _has_local(self, address: Address, found: LexicalAddress, environment: Input) -> str:
        return self._unless_trusted(f"has_local({self._names.input(address, environment)}, {found[0]}, {found[1]})")

    def _local_lookup(self, address: Address, found: LexicalAddress, environment: Input) -> Code:
        place = self._local(address, found, environment)
        conditions = [self._has_local(address, found, environment)]
        if self._image.passes_unassigned or found[1] in self._frames_of(address.segment).defined:
            conditions.append(f"{place} != UNASSIGNED")
        return Code(place, " && ".join(filter(None, conditions)))

    def _global_lookup(self, variable: GlobalVariable) -> Code:
        cell, value = self._names.variable(variable), self._image.fixed_value(variable)
        if value is not None and value is not UNASSIGNED:
            return Code(self._names.value(value) if isinstance(value, Operation | bool) else cell)
        conditions = [f"{cell} != UNBOUND"] if self._image.variables[variable] is None else []
        conditions += [f"{cell} != UNASSIGNED"] if self._image.passes_unassigned else []
        return Code(cell, " && ".join(conditions))

    def _cache(self, address: Address, name: Input, environment: Input) -> tuple[str, str]:
        """The guard, and the cache, the name and the environment with which to find a variable during the run."""
        variable, frame = self._names.input(address, name), self._names.input(address, environment)
        if isinstance(name, Const) and isinstance(name.value, Symbol):
            return self._unless_trusted(f"is_frame({frame})"), f"{self._names.new_cache()}, {variable}, {frame}"
        return self._unless_trusted(f"is_symbol({variable}) && is_frame({frame})"), f"NULL, {variable}, {frame}"


def _lexical_address(where: Input) -> LexicalAddress | None:
    numbers = list(elements(where.value)) if isinstance(where, Const) and is_list(where.value) else []
    return (numbers[0], numbers[1]) if len(numbers) == 2 and all(map(is_small_index, numbers)) else None


def _signature(parameters: Input) -> Signature | None:
    try:
        return signature_of(parameters.value) if isinstance(parameters, Const) else None
    except Error:  # the instruction fails when it is run
        return None


def _frames_of(segment: Segment) -> _Frames:
    frames = _Frames()
    for address in segment.addresses:
        match address.instruction and expression_of(address.instruction):
            case Op("extend-environment", (Const(parameters), *_)):
                signature = signature_of(parameters)
                frames.names.update(signature.names)
                frames.defined.update(range(len(signature.names) - signature.defined, len(signature.names)))
    return frames
