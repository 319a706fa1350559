"""The interactive tools.

- `repl/` is the read-eval-print loop of section 5.5.7. Read it first: it is the smaller.
- `debugger/` steps a run forwards and backwards. It uses the REPL's classes for input and output.
- `playground/` is an editor in the browser, beside the views of the report.
"""
