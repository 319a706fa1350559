"""The read-eval-print loop.

`start` sets it going. `dialogue` is the loop and `commands` its short commands. `entries` turns lines into forms,
and `terminal` supplies the lines on a terminal. Both ask `nesting` about brackets and indentation.
"""
