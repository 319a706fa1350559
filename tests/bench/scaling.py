"""What ten times the source costs."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measuring import SCHEMEC, command_cost, print_table


def procedures(lines):
    """Procedures of five lines, each of which calls an earlier one."""
    text = "(define (f{0} n)\n  (let ((m (- n 1)))\n    (cond ((< n 1) {0})\n      (else (+ n (f{1} m))))))\n(f{0} 2)\n"
    return "".join(text.format(number, number // 2) for number in range(lines // 5))


def one_begin(lines):
    return "(define n 0)\n(begin\n" + "  (set! n (+ n 1))\n" * lines + ")"


def one_cond(lines):
    return "(define (f n) (cond\n" + "".join(f"  ((= n {number}) 'found)\n" for number in range(lines)) + "))\n(f -1)"


def main():
    rows = []
    with TemporaryDirectory() as folder:
        path, page = Path(folder, "program.scm"), Path(folder, "report.html")

        def row(shape, lines, *arguments):
            costs = []
            for size in (lines, 10 * lines):
                path.write_text(shape(size))
                costs.append(command_cost(*SCHEMEC, *arguments, path, tries=3 if size == lines else 1))
            small, large = costs
            name = f"{shape.__name__.replace('_', ' ')}: {' '.join(arguments).replace(str(page), page.name)}"
            growth = f"{large.yardsticks / small.yardsticks:.1f}", f"{large.megabytes / small.megabytes:.1f}"
            rows.append([name, f"{lines:,}", f"{small.yardsticks:.0f}", *growth])

        for shape in (procedures, one_begin, one_cond):
            for way in (["-O0"], ["-O1"], ["-O2"], ["--mode", "interpreted"]):
                row(shape, 2000, "run", *way)
        row(procedures, 2000, "report", "-o", str(page))
    header = ["program and command", "lines", "yardsticks", "time for 10x", "memory for 10x"]
    print_table("Whole commands on a program, and on one ten times as long", header, rows)
