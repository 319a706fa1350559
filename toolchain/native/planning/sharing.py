"""Finding the code around a call that needs no C of its own.

-O3 gives every procedure two entries, and every segment its own adapters from one kind of call to the other. They
would be a third of all the routines, and a C compiler spends nearly as long on a small function as on a large one.
"""

from collections.abc import Hashable, Iterable

from runtime.machine.addresses import Address
from runtime.machine.instructions import Assign, Branch, Const, Goto, LabelRef, Op, Reg
from runtime.machine.procedures import signature_of
from toolchain.native.image import Image
from toolchain.native.planning.conventions import MOST_PARAMETERS, Conventions, argument_count
from toolchain.native.planning.flow import Liveness, successors
from toolchain.native.planning.routines import Routine


def spreading_entries(image: Image) -> dict[Address, int]:
    """The entries that only check the length of `argl`, and spread it over the registers of the direct entry.

    Each is given with its number of arguments. All those with the same number can share one routine.
    """
    return {
        entry.address: count
        for entry, direct_entries in image.direct_entries.items()
        for count, direct in direct_entries.items()
        if count <= MOST_PARAMETERS - 2 and _only_spreads(entry.address, direct.address, count)
    }


def _only_spreads(entry: Address, direct: Address, count: int) -> bool:
    match [each.instruction for each in entry.segment.addresses[entry.index : direct.index]]:
        case [Assign("argl", Op("match-arguments", (Const(parameters), Reg("argl")))), *rest]:
            signature = signature_of(parameters)
            spreading = [Assign(f"arg{each + 1}", Op("list-ref", (Reg("argl"), Const(each)))) for each in range(count)]
            return signature.required == signature.most == count and list(map(str, rest)) == list(map(str, spreading))
    return False


def share_routines(routines: Iterable[Routine], conventions: Conventions, liveness: Liveness, *, counts: bool) -> None:
    """Set `same_as` for each adapter that repeats another, and each direct entry that only renames its arguments."""
    starting_at = {each.entry: each for each in routines}
    adapters: dict[Hashable, Routine] = {}
    for entry, routine in starting_at.items():
        if not conventions.is_destination(entry) or argument_count(conventions.passed_to(entry)) is None:
            continue
        following = starting_at.get(successors(routine.code[-1])[0]) if successors(routine.code[-1]) else None
        if shape := _shape_of_adapter(routine):
            routine.same_as = adapters.get(shape)
            adapters.setdefault(shape, routine)
        elif following and not counts and _only_renames(routine, following, conventions, liveness):
            routine.same_as = following


def _shape_of_adapter(routine: Routine) -> Hashable:
    """What two routines have in common if they do the same, or None if this one depends on where it is."""
    positions = {address: position for position, address in enumerate(routine.code)}
    shape: list[Hashable] = [routine.parameters]
    for address in routine.code:
        if address.site or not positions.keys() >= set(successors(address)):
            return None
        match address.instruction:
            case Branch() | Goto(LabelRef()):
                shape.append(tuple(positions[each] for each in successors(address)))
            case instruction if "(const " in str(instruction) or "(label " in str(instruction):
                return None
            case instruction:
                shape.append(str(instruction))
    return tuple(shape)


def _only_renames(routine: Routine, following: Routine, conventions: Conventions, liveness: Liveness) -> bool:
    """Whether a routine just passes each of its parameters on to another routine, in the same position."""
    positions: dict[str, int | None] = {name: position for position, name in enumerate(routine.parameters) if name}
    for address in routine.code:
        match address.instruction:
            case Assign(target, Reg(source)):
                positions[target] = positions.get(source)
            case instruction if not isinstance(instruction, Goto):
                return False
    wanted = {name: position for position, name in enumerate(following.parameters) if name}
    if conventions.is_destination(following.entry) or (routine.entry.site and not following.entry.site):
        return False
    return all(name in wanted and positions.get(name) == wanted[name] for name in liveness.before(following.entry))
