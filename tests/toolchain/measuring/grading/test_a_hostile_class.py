"""Whatever a class hands in, every mark is right, no file changes, and no process is left."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import schemec
from toolchain.linker.session import Session
from toolchain.measuring.grading import supervisor

GRADE = [sys.executable, "-m", "schemec", "grade"]
WITHOUT_FORK = [sys.executable, "-c", "import os; del os.fork; from schemec.cli import main; main()", "grade"]
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it forks, or finds processes in /proc")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("hostile"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def processes_in(session):
    """The live processes, and the dead ones that nobody has waited for."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[3]) == session:
                found.append(stat.parent.name)
        except OSError:
            continue
    return found


def start(*command):
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True)


def statuses(submissions):
    return {each["file"]: [case["status"] for case in each["cases"]] for each in submissions}


@needs_linux
def test_every_mark_is_right():
    expected = {str(path): path.read_text().splitlines()[0].split()[1:] for path in sorted(Path("class").iterdir())}
    Path("class/empty.scm").touch()
    Path("class/binary.scm").write_bytes(bytes(range(256)))
    Path("class/empty-folder").mkdir()
    Path("class/linked").mkdir()
    Path("class/linked/work.scm").symlink_to("../../answers.scm")
    os.mkfifo("class/pipe.scm")
    for name in ("empty.scm", "binary.scm", "empty-folder", "linked", "pipe.scm", "missing.scm"):
        expected[f"class/{name}"] = ["error", "error"]
    before = contents()
    grading = start(*GRADE, "cases.toml", *expected, "--json")
    output, errors = grading.communicate()
    assert statuses(json.loads(output)["submissions"]) == expected
    assert (grading.returncode, errors) == (1, "")
    assert "secret" not in output
    assert "--max" not in output
    assert contents() == before
    assert processes_in(grading.pid) == []


@needs_linux
@pytest.mark.parametrize(
    ("command", "send", "number"),
    [(GRADE, os.killpg, signal.SIGINT), (GRADE, os.kill, signal.SIGTERM), (WITHOUT_FORK, os.kill, signal.SIGINT)],
    ids=["Ctrl-C", "terminated", "without fork"],
)
def test_an_interruption_leaves_no_process(command, send, number):
    grading = start(
        *command, "cases.toml", *["class/endless-loop.scm"] * 4, "--jobs=2", "--max-seconds=20", "-o", "a.csv"
    )
    while len(processes_in(grading.pid)) < 3 and grading.poll() is None:
        time.sleep(0.02)
    send(grading.pid, number)
    _, errors = grading.communicate(timeout=15)
    assert (grading.returncode, errors) == (130, "interrupted: 0 of 4 were marked, and no file is written\n")
    assert processes_in(grading.pid) == []
    assert not Path("a.csv").exists()


@needs_linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("disaster", [lambda: time.sleep(60), lambda: os._exit(1)], ids=["hangs", "dies"])
def test_a_lost_worker_costs_only_what_it_was_running(disaster, monkeypatch):
    def evaluate(session, datum, span, evaluate=Session.evaluate):
        return disaster() if span.text in ("(double 21)", "(disaster)") else evaluate(session, datum, span)

    monkeypatch.setattr(Session, "evaluate", evaluate)
    monkeypatch.setattr(supervisor, "can_fork", lambda: True)
    monkeypatch.setattr(supervisor, "PATIENCE", 1)
    monkeypatch.setattr(supervisor, "GRACE_SECONDS", 0.5)
    Path("work.scm").write_text("(disaster)\n" + Path("class/right.scm").read_text())
    (marks,) = schemec.grade("cases.toml", "work.scm")
    assert [case["status"] for case in marks["cases"]] == ["limit", "passed"]
    assert marks["notes"][0].startswith("work.scm:1:1: (disaster) is left out: ")


def test_from_a_thread():
    Path("json.py").write_text("raise SystemExit('a file among the submissions was imported')")
    with ThreadPoolExecutor() as threads:
        marks = threads.submit(schemec.grade, "cases.toml", ["class/right.scm", "class/endless-loop.scm"]).result()
    assert list(statuses(marks).values()) == [["passed", "passed"], ["limit", "passed"]]


def test_from_a_script_with_no_guard_and_no_fork():
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text("import os\nvars(os).pop('fork', None)")  # for the workers too
    Path("script.py").write_text(
        "import schemec\nprint('started')\n"
        "print([each['points'] for each in schemec.grade('cases.toml', 'class/endless-loop.scm', 'work.scm')])"
    )
    Path("work.scm").write_text("(define x 'hello) (define (greeting) x) (define (double n) (set! x 0) (+ n n))")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([os.path.abspath("site"), *sys.path])}
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, env=environment)
    assert done.stdout == "started\n[1, 2]\n"
