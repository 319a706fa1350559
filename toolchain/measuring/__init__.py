"""Running a program several times, to compare its counts or to see how they grow.

- `comparison.py` runs a program interpreted, mixed and compiled, for `schemec compare`. Read it first.
- `growth/` measures the counts over a range of n and finds formulas for them, for `schemec growth`.
"""
