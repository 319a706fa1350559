"""The commands for Scheme, run as a user runs them."""

import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

from tests.folders import ROOT

COMMAND = [sys.executable, "-m", "schemec"]
FOREVER = '(define (loop) (loop)) (display "started") (newline) (flush-output) (loop)'


def schemec(*arguments, stdin=""):
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert "Traceback" not in done.stderr
    return done


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_the_main_job():
    done = schemec("programs/factorial.scm")
    assert (done.returncode, done.stderr) == (0, "")
    assert "(factorial 5) => 120" in done.stdout
    assert ["interpreted", "144", "28", "1,428"] in rows(done.stdout)
    assert ["compiled", "26", "14", "213", "5.5x", "fewer", "pushes"] in rows(done.stdout)
    assert "\x1b" not in done.stdout


def test_output_appears_once_and_markup_stays_text():
    done = schemec("-e", "(begin (display (* 1001 1001)) '|[bold]x|)")
    assert done.stdout.count("1002001") == 1
    assert "=> |[bold]x|" in done.stdout


def test_a_file_of_definitions_says_how_to_measure_a_call():
    assert "-e '(double x)'" in schemec("-", stdin="(define (double x) (* 2 x))").stdout


def test_a_long_report_folds_its_counts_and_keeps_every_value():
    done = schemec("-", stdin="".join(f"(define (f{n}) {n}) (f{n})\n" for n in range(300)))
    assert all(f"(f{n}) => {n}" in done.stdout for n in range(300))
    assert len([line for line in done.stdout.splitlines() if "=>" not in line or " / " in line]) < 50
    assert "300 definitions" in done.stdout


def test_a_long_value_is_not_cut_to_fit_its_row():
    assert "58 59)" in " ".join(schemec("-", stdin="1 2 3 4 (iota 60)").stdout.split())


def test_printing_gets_no_rows():
    done = schemec("-", stdin="(display 1) (newline) " * 20 + "(+ 1 2)")
    assert "(+ 1 2) => 3" in done.stdout
    assert "(display" not in done.stdout and "(newline" not in done.stdout


def test_modes_that_differ_are_shown_with_the_cause_and_are_no_error():
    done = schemec("programs/operand-order.scm")
    assert done.returncode == 0
    assert ["interpreted", "(1", "2", "3)"] in rows(done.stdout)
    assert "operand order" in done.stdout
    assert "clock" in schemec("-e", "(real-time)").stdout


def test_run_prints_output_and_the_value_of_each_expression():
    done = schemec("run", "programs/factorial.scm", "-e", '(display "x")', "-e", "(factorial 3)", "--stats")
    assert (done.stdout, done.stderr) == ("x\n6\n", "pushes 40, max depth 14, instructions 344\n")


def test_json_is_all_that_is_printed():
    document = json.loads(schemec("run", "-e", '(display "hi")', "-e", '"text"', "--json").stdout)
    counts = {"pushes": 0, "max_depth": 0, "instructions": 9}
    assert document == {"schema": 1, "value": '"text"', "output": "hi", **counts, "error": None}


@pytest.mark.parametrize("command", ["run", "compare"])
@pytest.mark.parametrize("program", ["\n (car 1)", "\n (car"])
def test_json_has_the_error_and_its_place(command, program):
    done = schemec(command, "-", "--json", stdin=program)
    error = json.loads(done.stdout)["error"]
    assert (done.returncode, error["file"], error["line"], error["column"]) == (1, "<stdin>", 2, 2)


@pytest.mark.parametrize("command", ["run", "compare"])
def test_an_error_is_shown_once_after_the_output(command):
    done = schemec(command, "-", stdin='(display "kept")\n(+ 1 (car 5))')
    assert done.stdout.startswith("kept")
    assert done.stderr == (
        "<stdin>:2:6: error: car: argument 1 must be a pair, but it is 5\n  (+ 1 (car 5))\n       ^~~~~~~\n"
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["programs/factorial"], 1, "did you mean programs/factorial.scm?"),
        (["compiel", "x.scm"], 2, "did you mean compile?"),
        (["rnu", "x.scm"], 2, "did you mean run?"),
        (["help"], 2, "schemec --help"),
        (["programs/machines/gcd.rm", "a=206"], 1, "--set a=206"),
        (["programs/factorial.scm", "(factorial 3)"], 1, "-e '(factorial 3)'"),
        (["programs/factorial.scm", "programs/machines/gcd.rm"], 1, "are not one program"),
        (["run", "-e", FOREVER, "--max-steps", "5,000"], 3, "after 5,000"),
        (["run"], 2, "there is no program"),
        (["-e", FOREVER, "--max-steps", "5000"], 3, "--max-steps"),
        (["run", "-e", "(let f () (+ 1 (f)))", "--max-stack", "50"], 3, "--max-stack"),
        (["run", "-e", "(exit 7)"], 7, ""),
        (["-e", "(exit 7)"], 7, ""),
    ],
)
def test_exit_statuses(arguments, status, message):
    done = schemec(*arguments)
    assert done.returncode == status
    assert message in done.stderr


def test_a_listing_is_written_whole_and_never_over_an_input(tmp_path):
    program, listing = tmp_path / "p.scm", tmp_path / "p.rm"
    program.write_text("(display (map square '(1 2)))")
    assert schemec("compile", program, "-o", program).returncode == 2
    assert schemec("compile", program, "-o", listing, "--annotate").returncode == 0
    assert schemec("compile", "-e", "(if)", "-o", listing).returncode == 1
    assert schemec("run", listing).stdout.startswith("(1 4)")


def test_a_closed_pipe_ends_the_command_quietly():
    endless = [*COMMAND, "run", "-e", '(let loop () (display "more\\n") (loop))']
    with subprocess.Popen(endless, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 0)


def test_an_interrupt_prints_the_counts_so_far():
    command = [*COMMAND, "compare", "-e", FOREVER]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=ROOT) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130, "")
    assert "=> interrupted" in output


def test_a_terminal_shows_progress(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    terminal = pexpect.spawn(COMMAND[0], [*COMMAND[1:], "run", "-e", FOREVER], cwd=ROOT, timeout=60)
    terminal.expect(r"compiled: [\d,]+ instructions")
    terminal.sendintr()
    terminal.expect(r"pushes 0, max depth 0, instructions [\d,]+")
    terminal.expect(pexpect.EOF)
    terminal.close()
    assert terminal.exitstatus == 130


def in_shell(line):
    return subprocess.run(line.format(shlex.join(COMMAND)), shell=True, capture_output=True, cwd=ROOT, timeout=120)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="only Linux has it")
@pytest.mark.parametrize("arguments", ["--help", "run --help", "run -e 1"])
def test_a_full_disk_is_an_error(arguments):
    done = in_shell(f"{{}} {arguments} > /dev/full")
    assert (done.returncode, done.stderr) == (1, b"schemec: error: cannot write: No space left on device\n")


@pytest.mark.parametrize("line", ["{} run -e 1 >&-", "{} run - <&-", "{} -e 1 2>&-"])
def test_a_closed_stream_is_an_empty_one(line):
    done = in_shell(line)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_listing_keeps_its_text_in_an_ascii_locale():
    done = in_shell('export LC_ALL=C PYTHONUTF8=0 PYTHONCOERCECLOCALE=0; {0} compile -e "\'é" | {0} run -')
    assert done.stdout.decode() == "val = é\n"


def on_80_columns(*arguments):
    environment = {**os.environ, "NO_COLOR": "1", "TERM": "xterm", "COLUMNS": "80"}
    terminal = pexpect.spawn(COMMAND[0], [*COMMAND[1:], *arguments], cwd=ROOT, env=environment, timeout=60)
    with terminal:
        return terminal.read().decode().splitlines()


def test_a_narrow_table_cuts_a_long_form_and_keeps_its_value():
    lines = on_80_columns("programs/factorial.scm", "-e", f"1 2 3 (+ {'1 ' * 99})")
    assert any("... => 99 " in line for line in lines)
    assert "factorial: needs (argl continue proc), modifies (argl continue env proc val)" in lines
    assert max(map(len, lines)) <= 80


def test_live_registers_make_one_column():
    for lines in (
        on_80_columns("report", "-e", "(f x)"),
        schemec("report", "-e", f"(f {'x' * 60})").stdout.split("\n"),
    ):
        assert len({line.index(" then: ") for line in lines if " then: " in line}) == 1


def test_a_comparison_says_that_machines_count_apart(desk):
    assert "machines from make-machine" in desk("-e", "(start (make-machine '() '() '()))").stdout
    assert "machines from" not in desk("-e", "(define (make-machine) 1) (make-machine)").stdout


@pytest.mark.parametrize("register", ["free", "the-stack"])
def test_the_registers_of_vector_memory_can_be_watched(desk, register):
    done = desk("run", "-e", "(list (list 1))", "--memory", "stop-and-copy", "--heap", "50", "--watch", register)
    assert done.stderr.startswith(f"{register}: ")


def test_a_listing_with_an_expression_after_it_has_the_collectors_counts(desk):
    desk("compile", "programs/factorial.scm", "-o", "f.rm")
    done = desk("run", "f.rm", "-e", "(factorial 9)", "--memory", "stop-and-copy", "--heap", "200", "--stats")
    assert (done.stdout, "collector: collections" in done.stderr) == ("362880\n", True)


def test_growth_over_vector_memory_has_the_same_pushes(desk):
    done = desk("growth", "programs/factorial.scm", "--n", "1..5", "--memory", "mark-sweep", "--heap", "900", "--json")
    formulas = json.loads(done.stdout)["formulas"]["compiled"]
    assert (formulas["pushes"], formulas["instructions"] != "47*n - 22") == ("6*n - 4", True)
