"""The fast engine: it translates hot register code to Python, and leaves all that is unusual to the step engine.

    engine.py       the engine, which just steps a short run
    hot.py          steps and profiles a longer one, decides when to translate, and runs the translations
    profile.py      what stepping has seen at each point
    translator.py   walks the paths that were seen, instruction by instruction
    endings.py      decides how far such a path goes
    rules/          what an operation comes to, given what is known of its inputs
    path.py         the state of one such walk, and the Python that it has written
    values.py       what stands in a register during the walk
    liveness.py     which registers need not be stored
    assumptions.py  what a translation takes for granted, and what discards it
    unit.py         joins the paths in one Python function, and recovers the machine's state from it

docs/performance.md explains the method, and has the measurements.
"""
