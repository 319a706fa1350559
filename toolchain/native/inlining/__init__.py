"""The C for operations: inline code for the common cases, and calls of the run-time system for the rest.

inliner        chooses the C for an operation. Read it first
code           the C for one use of an operation, and its pieces
rules          the common primitives, with `arithmetic` on fixnums and flonums
variables      the operations on environments
closures       the operations of -O3
known_checks   leaves out the checks that -O3 has shown to be needless
calls          calls of the run-time system
"""
