"""What exists while a program runs: data, primitives, the register machine and the evaluator. Internal."""
