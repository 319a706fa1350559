"""`python -m schemec`."""

from schemec.cli import main

main()
