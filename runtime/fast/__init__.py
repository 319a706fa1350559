"""The fast engine, a tracing just-in-time compiler from register code to Python.

It steps a program at first, and keeps a profile of what happens. It then translates the code that has run often:

    A *trace* is one path that the machine has taken, through jumps, calls and returns, written as straight-line Python.
    A *guard* is a check in a trace that the run is still on that path.
    A *side exit* leaves the trace when a guard fails. The engine then *deoptimises*: it rebuilds the exact state of the
    machine from a snapshot, and lets the step engine go on.
    A *region* is the tree of all the traces that start at one point.
    A *unit* is one Python function that holds many regions.

docs/performance.md shows what this gains. Read `engine.py` first, and then the others in this order:

    engine.py        steps a short run, and hands a longer one to `hot.py`
    hot.py           steps and profiles, decides when to translate, and runs the translated code
    profile.py       what the profile records at each point of the program
    values.py        abstract values: what the translator knows of a register's contents
    trace.py         the state of one trace while it is translated, and the Python written for it so far
    translator.py    follows the traces of a region, instruction by instruction
    trace_limits.py  decides where a trace ends
    rules/           translates operations
    liveness.py      finds the registers that a trace need not store
    assumptions.py   what translated code assumes without a guard, and how it is invalidated
    unit.py          joins regions into a Python function, runs it, and deoptimises
"""
