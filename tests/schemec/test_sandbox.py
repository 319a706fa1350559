"""A sandboxed program can reach no file but its own sources, and no environment variable."""

import builtins
import os
from contextlib import suppress
from io import StringIO
from itertools import product
from pathlib import Path

import pytest

import schemec
from runtime.data.errors import Error, Exit
from runtime.data.values import String
from runtime.machine.operations import Resource
from runtime.operations.primitives import control
from runtime.table import OPERATIONS
from runtime.text.sandbox import READERS
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.linker.supervision import supervised

KEY = "(define answer 'swordfish) (display answer) (swordfish"


@pytest.fixture(autouse=True)
def secrets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ANSWER", "swordfish")
    for name in ("key.scm", "key.sld", "ch5-syntax.scm", "swordfish-key.scm"):
        Path(name).write_text(KEY)
    Path("link.scm").symlink_to("key.scm")
    Path("folder").mkdir()


ATTEMPTS = [
    '(load "key.scm")',
    '(load "key")',
    '(load "link.scm")',
    '(load "folder/../key.scm")',
    '(load "folder/../main.scm/../key.scm")',
    '(load "swordfis-key.scm")',
    '(load "folder")',
    '(include "key.scm")',
    '(require "key.scm")',
    '(#%require "key.scm")',
    "(import (key))",
    '(eval \'(include "key.scm") system-global-environment)',
    '(cd "folder") (load "../key.scm")',
    '(with-working-directory-pathname "folder" (lambda () (load "../key.scm")))',
    '(load (merge-pathnames "key.scm" (current-load-pathname)))',
    "(display (pwd))",
    '(display (read-line (open-input-file "key.scm")))',
    '(display (read-u8 (open-binary-input-file "/proc/self/environ")))',
    '(open-input-file "/dev/stdin")',
    '(display (file-exists? "key.scm"))',
    '(delete-file "key.scm")',
    '(call-with-output-file "main.scm" (lambda (port) (write 1 port)))',
    '(display (get-environment-variable "ANSWER"))',
    "(define m (make-machine '(a) '() '((assign a (op open-input-file) (const \"key.scm\"))))) (start m)",
    '(define-syntax m (er-macro-transformer (lambda (f r c) (error (get-environment-variable "ANSWER"))))) (m)',
    '(assign a (op get-environment-variable) (const "ANSWER"))',
    '(perform (op delete-file) (const "key.scm"))',
]


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_an_attempt_fails_and_learns_nothing(desk, attempt):
    """Every command says just what it says when the other files are not there."""
    Path("main.scm").write_text(attempt)
    lines = ["run", "run --mode interpreted --memory mark-sweep --heap 900", "compile -O2", "check"]

    def outcomes():
        done = [desk(*line.split(), "main.scm", "--sandbox") for line in lines]
        return [(each.exit_code, each.stdout, each.stderr) for each in done]

    seen = outcomes()
    assert seen[0][:2] == (1, "")
    assert not any("swordfish" in out + err or os.getcwd() in out + err for _, out, err in seen)
    assert (Path("key.scm").read_text(), Path("main.scm").read_text()) == (KEY, attempt)
    for name in ("key.scm", "key.sld", "link.scm", "swordfish-key.scm"):
        os.remove(name)
    os.rmdir("folder")
    assert outcomes() == seen


def test_a_file_of_the_books_is_always_the_built_in_one(desk):
    done = desk("run", "--sandbox", "-e", '(load "ch5-syntax.scm")', "-e", "(quoted? ''a)")
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (0, "#t")


def test_a_program_can_read_its_own_sources(desk):
    Path("own.scm").write_text('(display "own ")')
    done = desk("run", "own.scm", "--sandbox", "-e", '(begin (load "own") (read (open-input-file "./own.scm")))')
    assert done.stdout == 'own own \n(display "own ")\n'


def test_a_readable_file_is_found_by_its_path_or_its_name():
    Path("folder/support.scm").write_text("(define given 42)")
    for name in ("folder/support.scm", "support"):
        assert schemec.run(f'(load "{name}") given', sandbox=True, readable=[Path("folder/support.scm")]).value == 42


def test_a_refusal_is_an_error_that_names_the_sandbox():
    error = schemec.run('(load "key.scm")', sandbox=True).error
    assert error.message == "cannot read key.scm: with sandbox, a program can read only its own sources"
    assert (error.kind, schemec.run('(file-exists? "key.scm")').value) == ("file", True)


def test_a_machine_stays_in_its_sandbox():
    machine = schemec.Machine('(assign a (op file-exists?) (const "key.scm"))', sandbox=True)
    assert [machine.run().error.kind for _ in range(2)] == ["file", "file"]


def test_a_users_compiler_and_operations_are_sandboxed(desk):
    Path("theirs.scm").write_text('(load "key.scm")')
    for options in ("--compiler theirs.scm", "--ops theirs.scm --mode interpreted"):
        done = desk("run", "-e", "1", "--sandbox", *options.split())
        assert (done.exit_code, "can read only its own sources" in done.stderr) == (1, True)


def test_the_sandbox_does_not_hide_a_file_from_the_check_on_overwriting(desk):
    assert desk("compile", "-e", "1", "--sandbox", "-o", "key.scm").exit_code == 2


class Spy(dict):
    """Stands in for the environment, and for the functions that reach files. It notes any use that a program causes."""

    FUNCTIONS = "stat lstat open listdir scandir remove unlink rename mkdir rmdir readlink access chdir system"

    def __init__(self, monkeypatch):
        super().__init__()
        self.reached = False
        for module, name in [*product([os], self.FUNCTIONS.split()), (builtins, "open")]:
            monkeypatch.setattr(module, name, self._watched(getattr(module, name)))
        monkeypatch.setattr("runtime.text.files.FileIO", self._watched(None))
        monkeypatch.setattr(os, "environ", self)

    def _watched(self, function):
        def call(*arguments, **options):
            if not (arguments and "bait" in str(arguments[0])):
                return function(*arguments, **options)
            self.reached = True
            raise FileNotFoundError

        return call

    def _note(self, *arguments):
        self.reached = True
        return ()

    __contains__ = __getitem__ = __iter__ = get = items = keys = values = _note


def operations_that_reach_outside(monkeypatch, *, sandbox):
    """Apply every operation to a file's name, as each number of arguments that it may take."""
    settings, found = Settings(sandbox=sandbox), set()
    context = Session(settings, Streams(StringIO(), StringIO(), StringIO())).context
    operations = dict(OPERATIONS)
    with supervised(settings), monkeypatch.context() as patch:
        spy = Spy(patch)
        for (name, operation), count in product(operations.items(), range(4)):
            spy.reached = False
            control.reset(context)
            if operation.takes(count):
                with suppress(Error, Exit, AttributeError, TypeError):  # the library's own trust their arguments
                    operation.apply(context, [String("bait") for _ in range(count)])
            if spy.reached:
                found.add(name)
    return found


def test_every_operation_that_reaches_outside_says_so(monkeypatch):
    found = operations_that_reach_outside(monkeypatch, sandbox=False)
    assert {"delete-file", "open-input-file", "%read-program", "get-environment-variables"} <= found
    assert {name for name in found if OPERATIONS[name].touches not in (Resource.FILES, Resource.ENVIRONMENT)} == set()


def test_no_operation_gets_past_the_gate(monkeypatch):
    assert operations_that_reach_outside(monkeypatch, sandbox=True) == set()
    assert all(OPERATIONS[name].touches is Resource.FILES for name in READERS)
