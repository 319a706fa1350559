"""Control-flow graphs of register code, and the analyses that need nothing but the graph.

`blocks` defines basic blocks and the kinds of edge, and `flow_graph` joins them into a networkx graph. `solver` solves
any data-flow analysis on a graph, and `liveness` is one such analysis. `loops` finds dominators and natural loops.
The graph of a particular program is built in `toolchain.analysis`.

`blocks` and `solver` do not import networkx, so the optimiser can use the solver without slowing the start of a run.
"""
