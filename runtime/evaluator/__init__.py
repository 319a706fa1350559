"""The explicit-control evaluator of section 5.4: its controllers, and the operations that take expressions apart."""

REGISTERS = ("exp", "env", "val", "continue", "proc", "argl", "unev")
