"""Running a program several times, to compare its counts, to see how they grow, or to mark it.

- `comparison.py` runs a program interpreted, mixed and compiled, for `schemec compare`. Read it first.
- `growth/` measures the counts over a range of n and finds formulas for them, for `schemec growth`.
- `grading/` runs a teacher's cases on each submission of a class, for `schemec grade`.
"""
