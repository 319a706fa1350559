"""The front end. It takes the data that the reader gives, and gives core forms.

Read `forms` first, since the compiler and the evaluator see nothing else.

  forms      the core forms, which are the expression types of section 4.1.2
  trees      walks over a core form, and simple questions about one
  expander/  rewrites derived forms and macros into core forms
  programs   reads a user's files and -e expressions into one program
  languages  finds a file's `#lang` line, and puts its `main` submodule last
  loading    finds the files that `load`, `include` and `require` name
"""
