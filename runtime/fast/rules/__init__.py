"""How operations are translated, given what the trace knows of their inputs.

Most are folded, inlined or called, as the facts in their declarations allow. Those that handle argument lists,
procedures and environments have rules of their own, because the book's code spends most of its time in them.

Read `general.py` first.

    general.py       translates any operation: by its rule if it has one, or else by folding, inlining or calling it
    rule.py          what a rule is, and how a module declares one
    calls.py         the rules for tests, argument lists and procedures
    closures.py      the rules for flat closures, boxes, direct entries and multiple values
    control.py       the rules for continuations, the dynamic extent and handlers
    environments.py  the rules for frames and variables
    records.py       the rules for records
    table.py         gathers the rules into one table
"""
