"""The programs in programs/benchmarks/long, and the text that each system is given for them.

Each defines `size`, and prints a checksum. At the size in its file, it takes Chez Scheme about a third of a second.
"""

import re

from tests.folders import PROGRAMS

FOLDER = PROGRAMS / "benchmarks" / "long"
LONG_PROGRAMS = sorted(FOLDER.glob("*.scm"))
_SIZE = re.compile(r"\(define size (\d+)\)")


def whole_text(path, size=None):
    """A program with the files that it loads written into it, and perhaps with another size.

    The compiler asks `cond-expand` whether it can use schemec's expander. No executable has that, so the answer is no.
    """
    text = re.sub(r'^\(load "(.*)"\)$', lambda load: (path.parent / load[1]).read_text(), path.read_text(), flags=re.M)
    text = re.sub(r"\(cond-expand\s+\(schemec\b", "(cond-expand (absent-feature", text)
    return text if size is None else _SIZE.sub(f"(define size {size})", text)


def scaled_down(path, times=100):
    """The text of a program that does about so many times less work. A hundred suits the fast engine."""
    return whole_text(path, max(1, int(_SIZE.search(path.read_text())[1]) // times))
