"""What can be typed at the debugger's prompt. Importing this package declares the commands, in the order of `help`."""

from toolchain.interactive.debugger.commands import moving, stopping, looking, pairs, help  # noqa: F401, I001
