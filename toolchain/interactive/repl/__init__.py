"""The read-eval-print loop. Read `dialogue.py` first.

- `dialogue.py`: the loop itself.
- `start.py`: sets the loop going, on a terminal or on a pipe.
- `commands.py`: the commands, such as `,mode`, and `state.py`: what they share with the loop.
- `entries.py`: turns lines of input into forms.
- `terminal.py`: the line editor.
- `nesting.py`: finds which brackets are open, and how far to indent.
"""
