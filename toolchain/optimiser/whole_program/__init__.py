"""-O3: a compiler that sees all the top-level forms at once, and uses no frames. Read `compiler` first.

  compiler           the passes, in order
  forms              the forms that the passes add to the core forms
  variables          free variables, and the procedures that depend on each other
  known_globals      what is known of the program's globals
  library            the library's procedures as forms, which go through the `first_passes`

Each pass takes a top-level form, and gives one with the same meaning:

  bodies             internal definitions and `let` become bindings in a sequence
  constant_globals   marks the globals that never change
  loops              contification: procedures that always return to one place become labels
  inlining           copies procedures to their calls: see `candidates`, `size_limits`, `specialisation` and `places`.
                     It also simplifies `primitives`, open-codes `records` and `multiple_values`,
                     and then removes the bindings that are `unused`
  escapes            a continuation that is only used to escape becomes a label
  unrolling          copies a small recursive procedure into its calls of itself
  boxes              assignment conversion
  lifting            lambda lifting
  closures           closure conversion

Then `generation` and `entries` make the control-flow graph, which goes through the passes in `control_flow`.
"""
