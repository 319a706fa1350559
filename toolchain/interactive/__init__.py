"""The tools that hold a dialogue with the user: the read-eval-print loop and the debugger."""
