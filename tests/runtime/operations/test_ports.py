"""The console, files that are left open, and how a program ends."""

import os
from io import StringIO

import pytest

import schemec
from runtime.data.errors import Exit, FileError, ReadError
from runtime.data.values import EOF, String, elements
from runtime.machine.context import Context
from runtime.operations.ports import close_files, console
from runtime.operations.primitives import control
from runtime.table import PRIMITIVES
from runtime.text.files import LARGEST_SOURCE
from runtime.text.printer import write
from runtime.text.reader import DEEPEST_NESTING


def context_reading(stdin):
    return Context(StringIO(stdin) if isinstance(stdin, str) else stdin, StringIO(), StringIO())


def call(context, name, *arguments):
    return PRIMITIVES[name].apply(context, arguments)


def test_reading_takes_no_more_lines_than_it_needs():
    context = context_reading("\n(1\n 2) 3\nlater\n")
    assert list(elements(call(context, "read"))) == [1, 2]
    assert call(context, "read") == 3
    assert context.stdin.read() == "later\n"


def test_a_prompt_is_flushed_before_the_answer_is_awaited():
    events = []

    class Terminal(StringIO):
        def flush(self):
            events.append("flush")

        def readline(self):
            events.append("wait")
            return "answer\n"

    assert call(Context(Terminal(), Terminal(), Terminal()), "read-line").text == "answer"
    assert events == ["flush", "wait"]


def test_a_datum_of_many_lines_is_read_and_so_is_what_follows_it():
    context = context_reading("(" + "1\n" * 20_000 + ")\n2\n")
    assert len(list(elements(call(context, "read")))) == 20_000
    assert [call(context, "read"), call(context, "read")] == [2, EOF]


def test_reading_goes_on_after_a_mistake():
    context = context_reading(") 1 (2")
    with pytest.raises(ReadError):
        call(context, "read")
    assert call(context, "read") == 1
    with pytest.raises(ReadError, match="never closed"):
        call(context, "read")
    assert call(context, "read") is EOF


def test_a_mistake_in_a_data_file_names_its_place_and_the_call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.txt").write_text("\n\n  (1 . )")
    error = schemec.run('\n(call-with-input-file "data.txt" read)').error
    assert error.message.startswith("read: data.txt:3:6: ")
    assert error.line == 2


def test_the_console_knows_whether_a_line_has_been_started():
    context = context_reading("")
    console(context).fresh_line()
    call(context, "display", 1)
    call(context, "display", String(""))
    console(context).fresh_line()
    console(context).fresh_line()
    assert context.stdout.getvalue() == "1\n"


def test_a_program_cannot_close_the_console():
    assert schemec.run("(close-port (current-output-port)) (display 1)").output == "1"


@pytest.mark.parametrize("ending", ["", "(car 0)", "(exit 3)", "(emergency-exit)"])
def test_a_file_left_open_loses_nothing(ending, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    schemec.run(f'(write "λ" (open-output-file "out.txt")) {ending}')
    assert (tmp_path / "out.txt").read_text(encoding="utf-8") == '"λ"'


def test_a_file_that_cannot_be_closed_is_reported_once_the_others_are_safe(tmp_path):
    class FullDisk(StringIO):
        def close(self):
            super().close()
            raise OSError(28, "No space left on device")

    context = context_reading("")
    failing, sound = (call(context, "open-output-file", String(str(tmp_path / name))) for name in "ab")
    failing.stream.close()
    failing.stream = FullDisk()
    call(context, "display", 1, sound)
    with pytest.raises(FileError, match="no space left"):
        close_files(context)
    assert (tmp_path / "b").read_text() == "1"


def test_wrong_arguments_do_not_empty_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.txt").write_text("precious")
    assert schemec.run('(with-output-to-file "kept.txt" "not a thunk")').error is not None
    assert (tmp_path / "kept.txt").read_text() == "precious"


@pytest.mark.parametrize(("arguments", "status"), [((), 0), ((True,), 0), ((False,), 1), ((7,), 7), ((-1,), 255)])
def test_the_exit_status(arguments, status):
    with pytest.raises(Exit) as stop:
        call(None, "emergency-exit", *arguments)
    assert stop.value.status == status


def test_a_reset_forgets_handlers_and_redirections():
    context = context_reading("")
    redirected = call(context, "list", call(context, "open-output-string"))
    parameters = call(context, "list", PRIMITIVES["current-output-port"])
    call(context, "%set-extent!", call(context, "%extent-with-bindings", parameters, redirected))
    call(context, "%set-extent!", call(context, "%extent-with-handler", PRIMITIVES["list"]))
    assert control.has_handler(context)
    control.reset(context)
    assert not control.has_handler(context)
    assert call(context, "current-output-port") is console(context)


def test_an_error_that_is_raised_again_keeps_its_place():
    error = schemec.run('(define caught (guard (e (#t e))\n  (error "Bad thing:" \'x "s")))\n(raise caught)').error
    assert (error.message, error.line) == ('Bad thing: x "s"', 2)


def test_a_seed_fixes_random_numbers():
    outputs = [schemec.run("(write (random (expt 10 20)))", seed=seed).output for seed in (1, 1, 2)]
    assert outputs[0] == outputs[1] != outputs[2]


@pytest.mark.parametrize("text", ["\r\n", "\r", "\x1a", "\0", "a\0b\0", "\ufeffa", "%PDF-1", "PK\x03\x04", "\u2019"])
def test_a_data_file_gives_back_what_was_written(text, tmp_path):
    context, path = context_reading(""), String(str(tmp_path / "data"))
    call(context, "write-string", String(text), call(context, "open-output-file", path))
    close_files(context)
    assert call(context, "read-string", 9, call(context, "open-input-file", path)).text == text


def test_a_data_file_may_be_larger_than_a_source_file(tmp_path):
    (tmp_path / "data").write_bytes(b"a" * LARGEST_SOURCE + b"\nb")
    port = call(context_reading(""), "open-input-file", String(str(tmp_path / "data")))
    assert [len(call(None, "read-line", port).text) for _ in range(2)] == [LARGEST_SOURCE, 1]


def test_a_byte_that_is_not_text_is_an_error_only_when_it_is_read(tmp_path):
    (tmp_path / "data").write_bytes(b'(1 ; caf\xe9\n)\n"caf\xe9" 2\n\xe9\nlast')
    context, port = context_reading(""), call(context_reading(""), "open-input-file", String(str(tmp_path / "data")))
    assert call(context, "read", port).car == 1
    with pytest.raises(FileError, match="data:3:5: byte 0xE9"):
        call(context, "read", port)
    assert call(context, "read-line", port).text == " 2"
    with pytest.raises(FileError, match="data:4:1"):
        call(context, "read-line", port)
    assert call(context, "read-line", port).text == "last"


def test_data_is_not_held_to_the_rules_for_programs():
    assert call(context_reading("don\u2019t"), "read").name == "don\u2019t"
    depth = DEEPEST_NESTING + 1
    assert write(call(context_reading("(" * depth + ")" * depth), "read")) == "(" * depth + ")" * depth


def test_the_console_has_three_line_ends_and_keeps_its_directives():
    context = context_reading("a\rb\r\n\nc\n#!fold-case\nA\nB #!no-fold-case C\r")
    assert [call(context, "read-line").text for _ in range(4)] == ["a", "b", "", "c"]
    assert [call(context, "read").name for _ in range(3)] == ["a", "b", "C"]


def test_a_character_is_ready_when_it_has_come_through_a_pipe():
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "wb", buffering=0) as pipe:
        context = context_reading(stdin)
        assert not call(context, "char-ready?")
        pipe.write(b"one\ntwo\n12")
        for line in ("one", "two"):
            assert call(context, "char-ready?") and call(context, "read-line").text == line
        assert call(context, "char-ready?") and call(context, "peek-char").text == "1"
        pipe.write(b"3\n")
        assert call(context, "read") == 123 and call(context, "read-char").text == "\n"
        assert not call(context, "char-ready?")
        pipe.close()
        assert call(context, "char-ready?") and call(context, "read-char") is EOF
