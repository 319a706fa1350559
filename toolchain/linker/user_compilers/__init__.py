"""Compilers that are written in Scheme: the files of --compiler, and the one that a program loads for itself.

files        loads the file of --compiler on top of the standard compiler
in_programs  finds the compiler that a program has loaded for itself, or warns that its changes are not used
calling      compiles a form by calling the Scheme procedure `compile`
expressions  turns the form into the list that `compile` takes
origins      finds the form that each statement was made for, so that errors have their place in the program
macros       lets the compiler expand the derived forms that it does not know
"""
