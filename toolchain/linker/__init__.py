"""The linker of section 5.5.7: compiled code, the evaluator and the library in one machine.

Start with `session`, which runs top-level forms one after another, and `library`, which supplies the names that a
program finds bound. `running` runs a whole Scheme program, under the choices in `settings`.
`make_machine` lets a Scheme program make machines and run them.

  machines/          users' own register machines, in register code or made by `make-machine`
  operations/        users' own operations, which are written in Scheme
  user_compilers/    users' own compilers
  failures/          the calls that were in progress when a run failed
"""
