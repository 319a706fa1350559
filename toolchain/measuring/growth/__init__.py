"""Measuring how the counts grow with n, as in exercises 5.26 to 5.29. Read `measuring.py` first.

- `measuring.py`: the loop over a range of n, and its result.
- `subjects.py`: runs an expression or a machine at one n.
- `rounds.py`: gives n to a machine that reads it, and stops the machine after one round.
- `substitution.py`: writes the number into the expression.
- `state.py`: decides whether the program must be run again for each n.
- `calls.py`: chooses an expression when the user gives none.
- `fitting.py`: finds a formula for the counts, and `formulas.py` represents it.
"""
