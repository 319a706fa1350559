"""`schemec grade`: one submission against one `schemec run` of it, and a class of 2,000 against one of 200."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measuring import SCHEMEC, command_cost, print_table
from tests.folders import ROOT

SUBMISSION = ROOT / "programs" / "factorial.scm"


def main(sizes=(200, 2000)):
    with TemporaryDirectory() as folder:
        cases, product = Path(folder, "cases.toml"), 1
        with cases.open("w") as file:
            for n in range(1, 11):
                product *= n
                file.write(f'[[case]]\nexpr = "(factorial {n})"\nvalue = "{product}"\n')
        copies = [shutil.copy(SUBMISSION, Path(folder, f"{number}.scm")) for number in range(max(sizes))]
        run = command_cost(*SCHEMEC, "run", SUBMISSION, tries=10).yardsticks
        one = command_cost(*SCHEMEC, "grade", cases, SUBMISSION, tries=10).yardsticks
        small, large = (command_cost(*SCHEMEC, "grade", cases, *copies[:size], tries=1) for size in sizes)
    rows = [
        ["one submission, against schemec run", f"{one / run:.1f}"],
        [f"{sizes[1]:,} submissions, against {sizes[0]:,}", f"{large.yardsticks / small.yardsticks:.1f}"],
        ["each of those, against schemec run", f"{large.yardsticks / sizes[1] / run:.2f}"],
    ]
    print_table("Marking with ten cases, the workers' time included", ["schemec grade", "time"], rows)
