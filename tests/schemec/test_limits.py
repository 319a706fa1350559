"""The limits on time, memory and output stop any runaway, on every command and in Python."""

import gc
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import schemec
from runtime.data import long_arithmetic
from runtime.machine import watchdog
from tests.schemec.test_threads import process_state

CASES = Path(__file__).parent / "limits"
BRIEFLY = ("--max-seconds", "0.2")
OUT_OF_TIME = "stopped after 0.2 seconds, the limit set by --max-seconds"
OUT_OF_MEMORY = "out of memory: more than 20 MB, the limit set by --max-memory"
HUGE = "(define (huge bits) (random (arithmetic-shift 1 bits)))"


@pytest.fixture(autouse=True)
def cases(tmp_path):
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)


def stop_of(done):
    """The message and the line of the limit that a command with --json has ended at."""
    error = json.loads(done.stdout)["error"]
    assert (done.exit_code, error["kind"]) == (3, "limit")
    return error["message"], error["line"]


def in_a_process(*arguments, shell="", **options):
    """Memory is measured in a new process, since this one has freed memory that a run could use without growing."""
    command = ["sh", "-c", f'{shell} exec "$@"', "sh", sys.executable, "-m", "schemec", *arguments]
    done = subprocess.run(command, cwd=CASES, capture_output=True, text=True, timeout=100, **options)
    done.exit_code = done.returncode
    return done


@pytest.mark.parametrize(
    "line",
    ["loop.scm --mode interpreted", "square.scm", "square.scm -O2", "square.scm --memory stop-and-copy --heap 500"],
)
def test_time_runs_out(desk, line, engine):
    message, _ = stop_of(desk("run", *line.split(), "--engine", engine, "--json", *BRIEFLY))
    assert message == OUT_OF_TIME


@pytest.mark.parametrize(
    "expression",
    [
        "(expt 3 100000000)",
        "(number->string (huge 100000000))",
        "(number->string (huge 50000000) 7)",
        "(string->number (make-string 50000000 #\\7))",
        "(gcd (huge 30000000) (huge 30000000))",
        "(quotient (huge 60000000) (huge 30000000))",
        "(/ (huge 30000000) (huge 30000000))",
        "(sqrt (huge 60000000))",
        "(display tree)",
        "(write-to-string tree)",
        "tree",
        '(load "newton.scm")',
    ],
)
def test_time_runs_out_inside_one_operation(desk, expression):
    done = desk("run", "shared.scm", "-e", HUGE, "-e", expression, "--json", *BRIEFLY)
    assert stop_of(done)[0] == OUT_OF_TIME
    assert json.loads(done.stdout)["error"]["file"] in ("-e", "newton.scm")


def test_huge_arithmetic_gives_the_same_under_a_limit():
    program = """
        (define a (expt 7 250000)) (define b (+ (expt 3 400000) 2))
        (list (modulo (* a b) 1000003) (= (* (/ a b) b) a) (string-length (number->string a))
              (guard (condition (#t 'refused)) (gcd a b 'c)))"""
    limited = schemec.run(program, max_seconds=100)
    assert limited.text == f"({pow(7, 250000) * (pow(3, 400000) + 2) % 1000003} #t 211275 refused)"
    assert limited.instructions == schemec.run(program).instructions


def test_a_hot_loop_that_adds_small_constants_takes_any_number_under_a_limit():
    program = """
        (define (count x n) (if (= n 0) x (count (+ x 1) (- n 1))))
        (list (count 0 2000) (count 1/2 2000) (count .5 2000) (count +i 2000))"""
    assert schemec.run(program, max_seconds=100).text == "(2000 4001/2 2000.5 2000+i)"


def test_huge_arithmetic_is_done_here_if_no_process_can_be_started(monkeypatch):
    monkeypatch.setattr(long_arithmetic.sys, "executable", "/no/such/python")
    assert schemec.run("(modulo (expt 2 1000000) 7)", max_seconds=100).text == "2"


@pytest.mark.parametrize(
    ("line", "place"),
    [
        *[(f"{command} macro.scm", 4) for command in ("run", "check", "compare", "report")],
        *[(f"{command} maker.scm", 1) for command in ("check", "report", "run --set a=1")],
        ("run square.rm", 3),
        ("growth square.scm (d`n)", 1),
    ],
)
def test_time_runs_out_wherever_code_is_run(desk, line, place):
    done = desk(*[word.replace("`", " ") for word in line.split()], "--json", "--max-seconds", "0.5")
    message, found = stop_of(done)
    assert ("the limit set by --max-seconds" in message, found) == (True, place)


@pytest.mark.parametrize(
    "line", ["compile macro.scm", "compile -e 1 --compiler compiler.scm", "debug maker.scm --set a=1"]
)
def test_time_runs_out_in_a_command_without_json(desk, line):
    done = desk(*line.split(), *BRIEFLY)
    assert (done.exit_code, OUT_OF_TIME in done.stderr) == (3, True)


def test_a_page_is_written_although_its_run_was_stopped(desk):
    done = desk("report", "out.scm", "-o", "out.html", "--max-output", "20")
    assert (done.exit_code, "the limit set by --max-output" in Path("out.html").read_text()) == (3, True)


def test_time_runs_out_in_a_blocked_read():
    reader, writer = os.pipe()
    done = in_a_process("run", "-e", '(display "before")', "-e", "(read)", "--json", *BRIEFLY, stdin=reader)
    os.close(reader), os.close(writer)
    assert (stop_of(done)[0], json.loads(done.stdout)["output"]) == (OUT_OF_TIME, "before")


def test_each_entry_at_the_prompt_has_the_limits_afresh(desk):
    typed = '(define (loop) (loop))\n(loop)\n(display "abcde")\n(display "abcdef")\n(+ 1 2)\n'
    done = desk("repl", *BRIEFLY, "--max-output", "5", stdin=typed)
    assert [line for line in done.stdout.splitlines() if line[0] != ";"] == ["ok", "abcde", "abcde", "3"]
    assert (done.stderr.count("--max-seconds"), done.stderr.count("--max-output")) == (1, 1)


@pytest.mark.parametrize(
    ("command", "prompt", "first"), [("repl", "interpreted>", "(* 6 (read))"), ("debug", "debug>", "continue")]
)
def test_waiting_for_a_person_is_not_the_programs_time(at_prompt, command, prompt, first):
    child = at_prompt(prompt, command, *(["-e", "(* 6 (read))"] if command == "debug" else []), "--max-seconds", "0.5")
    for line in (first, "1111"):
        threading.Event().wait(0.7)
        child.send(line + "\r")
    child.expect_exact("6666")


def test_the_debugger_goes_on_after_a_limit(desk):
    done = desk("debug", "loop.scm", *BRIEFLY, stdin="continue\nback\ncontinue\n")
    assert (done.stderr.count(OUT_OF_TIME), done.stdout.count("the run can go on from here")) == (2, 2)


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "cons.scm"],
        ["run", "hoard.scm", "--engine", "step"],
        ["run", "cons.scm", "--memory", "stop-and-copy", "--heap", "2000000"],
        ["compare", "hoard.scm"],
        ["run", "-e", "(make-vector 150000000 0)"],
        ["run", "-e", '(let double ((s "a")) (double (string-append s s)))'],
        ["run", "shared.scm", "-e", "(display tree)"],
    ],
    ids=" ".join,
)
def test_memory_runs_out(arguments):
    message, line = stop_of(in_a_process(*arguments, "--max-memory", "20", "--json", shell="ulimit -v 1000000;"))
    assert (message, line is None) == (OUT_OF_MEMORY, False)


def test_garbage_is_not_counted():
    churn = "(do ((i 0 (+ i 1))) ((= i 100) 'done) (let ((v (make-vector 100000 0))) (vector-set! v 0 v)))"
    assert in_a_process("run", "-e", churn, "--max-memory", "20").stdout == "done\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps to ulimit -v")
@pytest.mark.parametrize(("file", "output"), [("cons.scm", ""), ("hoard.scm", "before")])
def test_real_memory_runs_out(file, output):
    done = in_a_process("run", file, "--json", shell="ulimit -v 200000;")
    assert (stop_of(done)[0], json.loads(done.stdout)["output"]) == ("out of memory", output)
    assert "Traceback" not in done.stderr and "--max" not in done.stderr


def test_the_limit_on_output_is_exact(desk):
    assert desk("run", "-e", '(display "héllo")', "--max-output", "5").exit_code == 0
    done = desk("run", "-e", '(display "héllo")', "--max-output", "4")
    assert (done.exit_code, done.stdout) == (3, "héll")


@pytest.mark.parametrize("printing", ["(display tree)", "(pp tree)", '(format #t "~a" tree)', "tree"])
def test_a_huge_structure_is_printed_only_as_far_as_the_limit(desk, printing):
    done = desk("run", "shared.scm", "-e", printing, "--max-output", "105")
    assert (done.exit_code, done.stdout) == (3, "(" * 100 + "leaf ")


@pytest.mark.parametrize("command", ["run", "compare"])
def test_a_value_that_is_only_reported_is_bounded_too(desk, command):
    message, _ = stop_of(desk(command, "shared.scm", "-e", "tree", "--max-output", "10", "--json"))
    assert message == "stopped after 10 characters of output, the limit set by --max-output"


def test_files_count_as_output_and_string_ports_do_not(desk):
    gathered = '(string-length (call-with-output-string (lambda (port) (display "abcdefgh" port))))'
    assert desk("run", "-e", gathered, "--max-output", "2").stdout == "8\n"
    done = desk("run", "-e", '(display "abcdefgh" (open-output-file "f"))', "--max-output", "2")
    assert (done.exit_code, Path("f").read_text()) == (3, "ab")


def test_each_mode_of_a_comparison_has_the_limits_afresh():
    compared = schemec.compare('(display "abc")', max_output=3)
    assert (compared.agree, compared.error) == (True, None)


@pytest.mark.parametrize(
    ("call", "limit", "output"), [("loop", {"max_seconds": 0.2}, "in"), ("chatter", {"max_output": 5}, "in...")]
)
def test_a_program_cannot_catch_a_limit(call, limit, output, engine):
    result = schemec.run(CASES / "caught.scm", f"(try {call})", engine=engine, **limit)
    assert (result.error.kind, result.output) == ("limit", output)
    assert result.error.message.endswith(f"the limit set by {next(iter(limit))}")


def test_a_message_names_only_an_option_that_was_given(desk, monkeypatch):
    deep = "(define (f) (+ 1 (f))) (f)"
    assert "raise --max-stack" in desk("run", "-e", deep, "--max-stack", "50").stderr
    assert "raise max_stack" in str(schemec.run(deep, max_stack=50).error)
    assert schemec.run(deep, max_steps=50).error.message.endswith("the limit set by max_steps")
    monkeypatch.setattr("toolchain.reports.page.study.MOST_STEPS", 500)
    monkeypatch.setattr("toolchain.reports.page.study.MOST_STACK", 5)
    for program, message in ((deep, "the stack is full"), ("(let loop () (loop))", "after 500 instructions")):
        stderr = desk("report", "-e", program, "-o", "page.html").stderr
        assert (message in stderr, "--max" in stderr) == (True, False)


@pytest.mark.parametrize(
    "option", ["--max-seconds 0", "--max-seconds nan", "--max-seconds 1s", "--max-memory 0", "--max-output -1"]
)
def test_a_limit_that_makes_no_sense_is_refused(desk, option):
    done = desk("run", "-e", "1", *option.split())
    assert (done.exit_code, option.split()[0] in done.stderr) == (2, True)


@pytest.mark.parametrize("option", [{"max_seconds": 0}, {"max_memory": 1.5}, {"sandbox": "no"}, {"readable": ["a"]}])
def test_a_keyword_that_makes_no_sense_is_refused(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        schemec.run("1", **option)


def test_run_says_when_exit_has_skipped_an_expression(desk):
    done = desk("run", "-e", "(exit 0)", "-e", "(first)", "-e", "(second)")
    assert (done.exit_code, "this -e and 1 more were not run" in done.stderr) == (0, True)
    assert desk("run", "-e", "1", "-e", "(exit 0)").stderr == ""


def test_every_call_from_python_takes_the_limits():
    for call in (schemec.compile, schemec.call_graph, schemec.control_flow_graph, schemec.data_path_graph):
        with pytest.raises(schemec.Error, match="the limit set by max_seconds"):
            call(CASES / "macro.scm", max_seconds=0.2)
    machine = schemec.Machine(CASES / "square.rm", max_seconds=0.2)
    assert [machine.run().error.kind for _ in range(2)] == ["limit", "limit"]


def test_threads_have_limits_of_their_own_and_leave_nothing_behind(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    runaways = [CASES / "loop.scm", CASES / "square.scm", f'(open-input-file "{tmp_path}/pipe")']
    gc.unfreeze()  # an earlier command may have frozen objects, whose number then falls as they are freed
    before = hash(repr(process_state())), threading.enumerate(), len(os.listdir("/dev/fd"))
    with ThreadPoolExecutor(5) as pool:
        stopped = [pool.submit(schemec.run, each, max_seconds=0.3, max_memory=2000) for each in runaways]
        chatter = pool.submit(schemec.run, CASES / "out.scm", max_output=5)
        free = pool.submit(schemec.run, "(do ((i 0 (+ i 1))) ((= i 300000) i))")
        stopped_here = schemec.run(CASES / "loop.scm", max_seconds=0.3)
    for result in (stopped_here, *[each.result() for each in stopped]):
        assert result.error.message == "stopped after 0.3 seconds, the limit set by max_seconds"
    assert (chatter.result().output, free.result().value) == ("hello", 300000)
    assert (hash(repr(process_state())), threading.enumerate(), len(os.listdir("/dev/fd"))) == before


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells which thread has taken memory")
def test_a_run_is_not_charged_for_another_threads_memory():
    hoard = []

    def take_memory():
        thread = threading.Thread(target=lambda: hoard.append(b"x" * 100_000_000))
        thread.start()
        thread.join()
        threading.Event().wait(0.1)

    machine = schemec.Machine("(perform (op wait))", {"wait": take_memory}, max_memory=30)
    assert machine.run().error is None


def test_a_hosts_timer_can_make_the_checks_where_there_are_no_threads(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(watchdog.threading.Thread, "start", refuse)
    monkeypatch.setattr(watchdog, "_host_timer", None)
    monkeypatch.setattr(sys, "setprofile", None)  # the other way to check
    watchdog.use_host_timer(signal.SIGPROF)
    signal.setitimer(signal.ITIMER_PROF, 0.01, 0.01)
    try:
        assert schemec.run(CASES / "loop.scm", max_seconds=0.1).error.kind == "limit"
        assert signal.getsignal(signal.SIGPROF) is signal.SIG_IGN
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def test_the_limits_hold_where_there_are_no_threads(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(watchdog.threading.Thread, "start", refuse)
    compared = schemec.compare(CASES / "loop.scm", max_seconds=0.1)
    assert [run.error.kind for run in (compared.compiled, compared.mixed, compared.interpreted)] == ["limit"] * 3
    assert sys.getprofile() is None
