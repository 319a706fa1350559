"""The explicit-control evaluator of section 5.4: its controllers, and the operations that take expressions apart.

Start with `standard.rm`, which is the evaluator itself. The other `.rm` files are the exercises' changes to it.
"""

REGISTERS = ("exp", "env", "val", "continue", "proc", "argl", "unev")
