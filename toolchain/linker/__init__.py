"""The linker of section 5.5.7: compiled code, the evaluator and the library in one machine."""
