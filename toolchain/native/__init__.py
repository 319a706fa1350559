"""The native back end, which turns register code into C, and C into executables. See docs/native.md."""
