"""An executable's console and files: prompts, endings, limits and the sandbox."""

import os
import signal
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen, run

import pytest

import schemec
from runtime.data.values import String
from runtime.text.printer import write
from tests.native import CLOSED_PIPE_MESSAGE, built, execute, needs_compiler, observed

pytestmark = needs_compiler

SCENES = Path(__file__).with_name("port_scenes.scm")


@pytest.fixture(scope="module")
def scenes():
    return built(SCENES)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def started(executable, stdin):
    process = Popen([executable], stdin=PIPE, stdout=PIPE, stderr=PIPE, bufsize=0)
    process.stdin.write(stdin)
    return process


def test_a_list_a_million_deep_is_written_and_read(scenes):
    assert execute(scenes, stdin="deep") == (0, "(2000002 #t)", "")


def test_a_long_datum_on_many_lines_is_read_in_one_pass(scenes):
    _, output, _ = execute(scenes, stdin="echo (" + "a\n" * 300_000 + ")")
    assert output == "> (" + " ".join("a" * 300_000) + ")> #!eof> "


def test_a_prompt_is_seen_before_the_program_waits_and_a_driver_loop_ends_with_its_input(scenes):
    with started(scenes, b"echo\n") as process:
        assert process.stdout.read(100) == b"> "
        process.stdin.write(b"(a\n b)")
        process.stdin.write(b"\n")
        assert process.stdout.read(100) == b"(a b)> "
        assert process.communicate() == (b"#!eof> ", b"")
        assert process.returncode == 0


def test_a_loop_that_ignores_the_end_of_its_input_is_stopped(scenes):
    status, _, errors = execute(scenes, stdin="stubborn")
    assert (status, errors) == (3, f"{schemec.run(SCENES, stdin='stubborn').error}\n")


def test_char_ready_says_whether_reading_would_wait(scenes):
    with started(scenes, b"ready\n") as process:
        assert process.stdout.read(100) == b"#f"
        assert process.communicate(b"ab") == (b"#t", b"")


def test_console_input_that_is_not_utf8_is_replaced_as_python_replaces_it(scenes):
    data = b"a\xff\xe2\x82b\xf0\x9f\x98\xe0\x80\xed\xa0\x80\xf4\x90" + "€".encode() * 30_000 + b"\xe2\x82"
    output = run([scenes], input=b"characters\n" + data, capture_output=True).stdout.decode()
    assert output == f"({' '.join(str(ord(each)) for each in data.decode(errors='replace'))})"


def test_the_two_output_streams_keep_their_order(scenes):
    assert run([scenes], input=b"both-streams", stdout=PIPE, stderr=STDOUT).stdout == b"one two three"


@pytest.mark.parametrize(("scene", "status"), [("error", 1), ("exit", 7)])
def test_nothing_is_lost_when_a_program_stops_early(scenes, scene, status):
    assert execute(scenes, stdin=scene)[:2] == (status, "before")
    assert Path("left-open").read_text() == "kept"


def test_nothing_is_lost_at_an_interrupt(scenes):
    with started(scenes, b"waiting\n") as process:
        assert process.stdout.read(100) == b"before"
        while process.poll() is None:  # the first may come just before the program begins to wait
            process.send_signal(signal.SIGINT)
    assert (process.returncode, Path("left-open").read_text()) == (130, "kept")


def test_no_file_is_lost_at_a_closed_pipe(scenes):
    with started(scenes, b"flood\n") as process:
        process.stdout.close()
        assert (process.wait(), process.stderr.read().decode()) == (0, CLOSED_PIPE_MESSAGE)
    assert Path("left-open").read_text() == "kept"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
def test_a_file_that_cannot_be_written_is_reported_and_the_others_are_kept(scenes):
    message = "schemec: error: cannot write /dev/full: no space left on device\n"
    assert execute(scenes, stdin="full-disk") == (1, "", message)
    assert Path("left-open").read_text() == "kept"


@pytest.mark.parametrize(
    ("scene", "start"),
    [("exponential", "λ(("), ("flood", "before"), ("template", "before (("), ("pretty", "(("), ("gathered", "2559")],
)
def test_the_limit_on_output_stops_at_the_same_character(scene, start):
    native = schemec.run(SCENES, stdin=scene, max_output=100, engine="native")
    assert observed(native)[:3] == observed(schemec.run(SCENES, stdin=scene, max_output=100))[:3]
    assert native.output.startswith(start)


def test_a_sandboxed_program_reads_only_its_own_source():
    Path("secret").write_text("hidden")
    stdin = "sandbox " + write(String(str(SCENES)))
    native = schemec.run(SCENES, stdin=stdin, sandbox=True, engine="native")
    assert observed(native) == observed(schemec.run(SCENES, stdin=stdin, sandbox=True))
    assert native.output.startswith("(define") and native.output.count("with sandbox") == 5
    assert os.listdir() == ["secret"]
