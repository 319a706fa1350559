"""The C for operations: inline code for the common cases, and calls of the run-time system for the rest."""
