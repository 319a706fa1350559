"""The pass that chooses the registers which a loop holds on the stack from start to finish.

They are those that are live after the loop but that it never uses, such as `continue`. They are saved once, and not
around each call. A loop that runs zero times should save nothing, so it is inverted: see `hoisting`, which does the
same for the simplest loops at -O2.
"""

from dataclasses import replace

from toolchain.compiler.generators import VAL
from toolchain.optimiser.graph import Block, Fork, Graph, Jump
from toolchain.optimiser.liveness import Liveness, Registers
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure, makes_call

_LONGEST_TEST = 6  # instructions


def hold_registers(graph: Graph, remarks: Remarks) -> None:
    """Give each loop that gains by it a new header, with the registers in `Block.held`. `saves` adds the saves."""
    structure = Structure(graph)
    loops = {header: inside for header, inside in structure.loops().items() if any(map(_often_calls, inside))}
    if not loops:
        return
    liveness, plans = Liveness(structure.blocks), []
    for header, inside in loops.items():
        body = _body_after_test(header, inside) or header
        held = liveness.at_start[body] - registers_used(inside, liveness)
        if held and (_has_one_exit(inside) or _is_sure_to_call(body, header, inside)):
            plans.append((header, body, held, structure.back_edges(header)))
    for header, body, held, back_edges in plans:
        again = _split_off_label(header, held) if body is header else _invert(header, body, held)
        for block in back_edges:
            (again if block is header and body is header else block).redirect(header, again)
        remarks.add(" ".join(sorted(held)))


def registers_used(blocks: set[Block], liveness: Liveness) -> Registers:
    """Those that cannot be on the stack throughout some blocks. One that only a call's setup assigns can be."""
    used = {VAL}
    for block in blocks:
        used.update(liveness.read_by_exit(block), *(each.reads | each.writes for each in block.instructions))
    return frozenset(used)


def _often_calls(block: Block) -> bool:
    return makes_call(block) and not block.seldom


def _body_after_test(header: Block, inside: set[Block]) -> Block | None:
    """Where a loop goes on, if its header is a short test of whether to leave it."""
    staying = [each for each in header.successors if each in inside]
    is_test = isinstance(header.exit, Fork) and len(header.instructions) <= _LONGEST_TEST
    return staying[0] if is_test and len(staying) == 1 else None


def _has_one_exit(inside: set[Block]) -> bool:
    """Whether a loop is like one over a list or a range. It is likely to go round many times, and so to make a call."""
    return sum(each not in inside and not each.seldom for block in inside for each in block.successors) <= 1


def _is_sure_to_call(body: Block, header: Block, inside: set[Block]) -> bool:
    """Whether each iteration makes a call before it leaves the loop or goes round again."""
    seen, pending = {body}, [body]
    while pending:
        block = pending.pop()
        following = [] if makes_call(block) else [each for each in block.successors if not each.seldom]
        if any(each is header or each not in inside for each in following):
            return False
        pending += [each for each in following if each not in seen]
        seen.update(following)
    return True


def _invert(test: Block, body: Block, held: Registers) -> Block:
    """Make a new header after a loop's test, and return a copy of the test for the end of each iteration."""
    test.redirect(body, Block(test.stem, exit=Jump(body), held=held))
    return Block("again", instructions=list(test.instructions), exit=replace(test.exit))


def _split_off_label(header: Block, held: Registers) -> Block:
    """Move a header's code to a new header, and return that. The saves come between the two."""
    new = Block("again", instructions=header.instructions, exit=header.exit, held=held)
    header.instructions, header.exit = [], Jump(new)
    return new
