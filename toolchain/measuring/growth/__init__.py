"""How the counts grow with n.

`subjects` runs an expression or a machine at one n, `measuring` does so over a range, `fitting` finds `formulas` for
the counts, and `calls` chooses an expression where the user gives none.
"""
