"""`schemec run` of one line, against starting Python."""

import sys

from tests.bench.measuring import SCHEMEC, command_cost, print_table


def main():
    python = command_cost(sys.executable, "-c", "pass", tries=20).yardsticks
    rows = [
        [
            " ".join(way),
            f"{command_cost(*SCHEMEC, 'run', *way, '-e', '(display (+ 1 2))', tries=10).yardsticks / python:.1f}",
        ]
        for way in (["-O0"], ["-O1"], ["-O2"], ["--mode", "interpreted"])
    ]
    print_table("Start-up, as a multiple of python -c pass", ["schemec run", "time"], rows)
