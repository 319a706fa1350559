"""How a jump through a register passes the other registers, when it cannot know which routine it is going to."""

from collections import Counter
from collections.abc import Iterable, Iterator

from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import Assign, Const, LabelRef, Op
from runtime.machine.liveness import PASSED_BY_CALL, PASSED_BY_RETURN, passed_by_direct_call, passed_by_jump
from toolchain.native.image import Image
from toolchain.native.planning.flow import Liveness, Registers, is_computed_jump

MOST_PARAMETERS = 6  # ROUTINE_PARAMETERS in image.h

Parameters = tuple[str | None, ...]
"""The registers that a routine takes as arguments. None is a parameter that is no register."""


class Conventions:
    """In a *regular* image, each jump through a register is a call or a return, and each label expects one of those.

    That is true of all that schemec's compilers and evaluators do. Each kind of jump then has parameters of its own.
    In any other image, all such jumps pass the label itself and the same few registers.
    """

    def __init__(self, image: Image, liveness: Liveness, labels: Iterable[LabelValue]) -> None:
        self._passed = {label.address: PASSED_BY_CALL for label in labels} | {image.done.address: PASSED_BY_RETURN}
        declared = set(_declared_conventions(image))
        self._passed |= {address: passed for address, passed in declared if address in self._passed}
        self.is_regular = (
            image.is_trusted
            and len(declared) == len(dict(declared))
            and all(passed_by_jump(each) for each in liveness.addresses if is_computed_jump(each))
            and not any("continue" in liveness.before(each) for each in self._passed if self.restores_site(each))
        )
        self.returns_set_the_site = image.is_trusted and all(
            each.site or not each.segment.located for each in self._passed if self.is_return(each) and each.instruction
        )
        uses = Counter(name for each in self._passed if each.instruction for name in sorted(liveness.before(each)))
        self._shared: Parameters = (None, *(name for name, _ in uses.most_common(MOST_PARAMETERS - 1)))

    def is_destination(self, address: Address) -> bool:
        """Whether a jump through a register can come here."""
        return address in self._passed

    def passed_to(self, address: Address) -> Registers:
        return self._passed[address]

    def is_return(self, address: Address) -> bool:
        return self._passed.get(address) == PASSED_BY_RETURN

    def restores_site(self, address: Address) -> bool:
        """Whether the label that is used to return here remembers a site."""
        return self.is_return(address) and address.instruction is not None and not address.segment.located

    def parameters(self, passed: Registers | None) -> Parameters:
        """The parameters for a kind of jump. A return has `continue` among them, for the site that it remembers."""
        if not (self.is_regular and passed):
            return self._shared
        if passed == PASSED_BY_RETURN:
            return "continue", "val"
        arguments = sorted(passed - {"continue", "proc"}, key=lambda name: (len(name), name))
        return ("continue", "proc", *arguments)[:MOST_PARAMETERS]


def argument_count(passed: Registers) -> int | None:
    """How many arguments a direct call passes in registers. It is None for any other kind of jump."""
    return None if passed in (PASSED_BY_RETURN, PASSED_BY_CALL) else len(passed - {"continue", "proc"})


def _declared_conventions(image: Image) -> Iterator[tuple[Address, Registers]]:
    """What is passed to each label, as shown by the instruction that makes it a value."""
    for entries in image.direct_entries.values():
        for count, label in entries.items():
            yield label.address, passed_by_direct_call(count)
    for segment in image.segments:
        for address in segment.addresses:
            match address.instruction:
                case Assign(_, LabelRef(name)):
                    yield segment.labels[name].address, PASSED_BY_RETURN
                case Assign(_, Op("make-compiled-procedure" | "make-closure", (LabelRef(name), *_))):
                    yield segment.labels[name].address, PASSED_BY_CALL
                case Assign(_, Op("direct-entry", (_, Const(int(count)), LabelRef(name)))):
                    yield segment.labels[name].address, passed_by_direct_call(count)
