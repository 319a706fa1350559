"""The passes of -O3 over a form's control-flow graph. Read `passes` first, which lists them in order.

structure          entries, natural loops, and forward analyses
error_paths        ends a path at an operation that never returns
branches           self tail calls, tests of values just computed, and jumps to returns
coalescing         removes moves, by giving two live ranges one register
subexpressions     common subexpression elimination
type_inference     finds what each register can hold, by the `type_rules`
known_checks       removes the tests and checks whose outcome is then known
held_registers     chooses the registers that stay on the stack for a whole loop
saves              places saves and restores
"""
