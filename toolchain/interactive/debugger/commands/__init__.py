"""The debugger's commands. Importing this package declares them, in the order in which `help` lists them.

Read `table.py` first: it says how a command is declared. `arguments.py` parses their arguments. Each of the other files
holds one group of commands: `moving.py`, `stopping.py`, `inspecting.py`, `pairs.py` and `help.py`.
"""

from toolchain.interactive.debugger.commands import moving, stopping, inspecting, pairs, help  # noqa: F401, I001
