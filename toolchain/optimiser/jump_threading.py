"""Jump threading: a jump to a block that only jumps again is sent straight to its final destination."""

from toolchain.optimiser.graph import Block, Graph, Jump, callees, ways_in
from toolchain.optimiser.remarks import Remarks


def remove_jumps_to_jumps(graph: Graph, remarks: Remarks) -> None:
    """Take a graph and thread its jumps. Then merge each block that only one jump leads to with the block before it."""
    blocks = graph.blocks()
    # The first block of a procedure is never bypassed, even if it only jumps.
    destinations = {callee: callee for callee in callees(blocks)}

    def final_destination(block: Block) -> Block:
        path: dict[Block, None] = {}
        while block not in destinations and block not in path and _only_jumps(block):
            path[block] = None
            block = block.successors[0]
        block = destinations.get(block, block)
        destinations.update(dict.fromkeys(path, block))
        return block

    shortened = 0
    for block in blocks:
        for successor in block.successors:
            if (destination := final_destination(successor)) is not successor:
                block.redirect(successor, destination)
                shortened += 1
    remarks.count(shortened, "jump", "shortened")
    _merge_blocks(graph)


def _only_jumps(block: Block) -> bool:
    return not block.instructions and not block.label and isinstance(block.exit, Jump)


def _merge_blocks(graph: Graph) -> None:
    blocks = graph.blocks()
    ways = ways_in(blocks)
    ways.update(routine.entry for routine in graph.routines)
    joined: set[Block] = set()
    for block in blocks:
        while block not in joined and isinstance(block.exit, Jump):
            following = block.exit.to
            if ways[following] > 1 or following.label or following is graph.end:
                break
            block.instructions += following.instructions
            block.exit = following.exit
            joined.add(following)
