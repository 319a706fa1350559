"""The notations of hand-written machines (section 5.1), and how each becomes instructions.

Start with `controllers`, which reads a file of register code. The book's usual notation is the runtime's own, and
`buttons` and `lectures` translate two older ones into it. `recognition` tells register code from Scheme, and
`grouping` tells the machines of one file apart.
"""
