"""`schemec FILE` on programs that take it a minute on the fast engine, when their runs may move to native code.

A time is that of all the command's processes together, C compiler included. So it is what a user with one processor
waits, and one with more waits less.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.long_programs import FOLDER, scaled_down
from tests.bench.measuring import SCHEMEC, command_cost, print_table

NAMES = ("calls", "closures", "queries")
SECONDS = 60


def main(names=NAMES):
    header = ["program", "--engine fast", "first time", "ratio", "run-time system cached", "ratio"]
    with TemporaryDirectory() as folder:
        command_cost(*_with_cache(Path(folder, "warm")), "build", "-e", "1", "-o", Path(folder, "one"), tries=1)
        rows = [_row(name, Path(folder)) for name in names]
    print_table("Seconds for schemec FILE, which runs three modes", header, rows)


def _with_cache(folder):
    return ["env", "-u", "SCHEMEC_NATIVE_AFTER", f"XDG_CACHE_HOME={folder}", *SCHEMEC]


def _row(name, folder):
    source = folder / f"{name}.scm"

    def on_fast(times):
        source.write_text(scaled_down(FOLDER / source.name, times))
        return command_cost(*SCHEMEC, source, "--engine", "fast", tries=1)

    small, larger = on_fast(100).seconds, on_fast(25).seconds
    fast = on_fast(max(1, round(100 / 3 * (larger - small) / SECONDS)))
    row = [name, f"{fast.seconds:.0f}"]
    for cache in (f"cold-{name}", "warm"):
        moved = command_cost(*_with_cache(folder / cache), source, tries=1)
        assert moved.output == fast.output, name  # which has every count
        row += f"{moved.seconds:.1f}", f"{moved.seconds / fast.seconds:.2f}"
    return row
