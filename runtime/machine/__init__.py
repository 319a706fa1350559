"""The register machine of section 5.2: its instructions, its assembler, its stack, and the engine that steps it.

Start with `execution.py`, which says what each instruction does, and `machine.py`, which runs them one at a time.
docs/contract.md states the same rules in words, for anyone who writes another engine.
"""
