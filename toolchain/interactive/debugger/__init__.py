"""The debugger.

`subjects` are what it runs: a machine or a Scheme program. A `timeline` moves one forwards and backwards, by taking
`snapshots` and running again from them, while a `journal` keeps the world outside from noticing. `calls` follows
subroutines, `places` says where in the code a name or a line is, and `points` are breakpoints and watchpoints.
`roots` keeps collections over vector memory the same each time. `debugger` joins these. `variables`, `views` and
`vectors` look at its state, `commands` is the table of what can be typed, and `dialogue` reads it, from a `terminal` or
a pipe.
"""
