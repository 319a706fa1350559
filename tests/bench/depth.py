"""Long loops and deep recursion."""

from tests.bench.measuring import SCHEMEC, command_cost, print_table

PROGRAMS = {
    "1,000 tail calls": "(define (f n) (if (= n 0) 0 (f (- n 1)))) (f 1000)",
    "1,000,000 tail calls": "(define (f n) (if (= n 0) 0 (f (- n 1)))) (f 1000000)",
    "recursion 1,000,000 deep": "(define (f n) (if (= n 0) 0 (+ (f (- n 1)) n))) (f 1000000)",
    "recursion without end": "(define (f n) (+ n (f (+ n 1)) n)) (f 0)",
}


def main():
    rows = []
    for name, program in PROGRAMS.items():
        costs = [
            command_cost(*SCHEMEC, "run", "--mode", mode, "-e", program, tries=1)
            for mode in ("compiled", "interpreted")
        ]
        rows.append([name, *(f"{cost.yardsticks:.0f} ({cost.megabytes:.0f})" for cost in costs)])
    print_table("Whole commands, in yardsticks (peak memory in MB)", ["program", "compiled", "interpreted"], rows)
