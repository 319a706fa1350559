"""Marking a class's submissions against a teacher's cases, for `schemec grade`.

In the order in which a mark is made:

  cases          what a case is, and the settings that it runs with
  cases_file     reads and checks the teacher's file; `toml_places` finds the place of each key in it
  supervisor     keeps one worker on each core, and stops any that overruns; `processes` starts them
  worker         marks one submission, and reports each step to the supervisor
  submissions    the files of one submission
  preparing      loads it as a program, a machine, an evaluator or a compiler
  loading        runs a submission's top-level forms, passing over those that fail
  attempts       runs one case on it
  library_names  keeps a submission from redefining the procedures with which a case checks it
  judging        compares a run with what the case expects, and words the reason
  marks          the results
"""
