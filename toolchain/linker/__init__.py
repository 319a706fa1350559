"""The linker of section 5.5.7: compiled code, the evaluator and the library in one machine.

Start with `session`, which runs top-level forms one after another, and `library`, which supplies the names that a
program finds bound. `running` runs a whole Scheme program and `loaded_machines` a hand-written machine, both under the
choices in `settings`. `make_machine` and `user_operations` let machines and Scheme procedures call each other.
"""
