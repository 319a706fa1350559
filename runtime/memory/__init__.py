"""List memory as vectors (section 5.3), and its two garbage collectors, which are register code.

A program is first *lowered*: its pair operations, saves and restores become instructions on `the-cars` and `the-cdrs`.
An instruction that finds no free cell *traps*. The machine then runs a collector, and runs the instruction again.

docs/memory.md shows this from outside. Read `pointers.py` first, and then the others in this order:

    pointers.py         typed pointers
    heap.py             the two vectors, and allocation
    lowering.py         rewrites register code to use the vectors (section 5.3.1)
    stop-and-copy.rm    the collector of section 5.3.2
    mark-sweep.rm       the other collector
    collectors.py       runs a collector on a list of roots
    machine.py          the machine: it handles traps, finds the roots and keeps the statistics

These provide the operations that lowered code uses:

    table.py            decides what becomes of each operation
    heap_operations.py  declares an operation that works on the vectors directly. The next four files hold those:
    pairs.py            pairs, constants and the stack
    frames.py           environments
    procedures.py       procedures and argument lists
    thunks.py           the lazy evaluator's thunks
    views.py            views, which make a pointer look like an ordinary value
    primitives.py       runs all the other operations unchanged, on views
    external_roots.py   finds the views that are still in use, since they are roots

And these let a user follow a run:

    stepping.py         steps through a program and its collections
    tracing.py          --trace and --watch with typed pointers
"""
