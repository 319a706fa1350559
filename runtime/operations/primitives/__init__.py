"""The procedures of the library that call no other procedures, and so cost no pushes.

The rest of the library is written in Scheme, in `runtime/prelude/`.
"""
