"""What can be known about a whole program's register code without running it.

`from_source` turns the forms of a file into a `subject`, the code to analyse. Then, in order:

- `layout` splits the code into basic blocks and finds its calls, and `procedures` groups the blocks.
- `stack` pairs each `restore` with the `save` that it takes back.
- `jump_targets` finds where each jump through a register can go. The `abstract_` modules and `library` serve it.
- `edges` puts these results together into the control-flow graph, on which `toolchain.graphs` finds liveness and loops.

`datapaths` needs only the instructions.

`analysed.Analysed` holds all the results, from which `checker` finds mistakes.
"""
