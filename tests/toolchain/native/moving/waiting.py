"""The command line, but a run waits for its build, and says if it has moved."""

from schemec.cli import main
from toolchain.linker.running import Moved
from toolchain.native.background import Build

if __name__ == "__main__":
    is_over = Build.is_over
    Build.is_over = lambda build: is_over(build, 600)
    Moved.__init__ = lambda moved, outcome: print("moved") or setattr(moved, "outcome", outcome)
    main()
