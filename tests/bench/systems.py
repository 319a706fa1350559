"""How each Scheme system compiles a program. Each function does so in a folder, and gives the command that runs it."""

import subprocess
from pathlib import Path

from tests.bench.measuring import SCHEMEC

PRELUDES = Path(__file__).with_name("preludes")


def _run(folder, *command, stdin=""):
    done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def _prelude(name):
    return (PRELUDES / f"{name}.scm").read_text() + (PRELUDES / "common.scm").read_text()


def schemec(text, folder):
    (folder / "schemec.scm").write_text(text)
    _run(folder, *SCHEMEC, "build", "schemec.scm", "-o", "schemec")
    return [folder / "schemec"]


def chez(text, folder):
    """Level 2 is the highest that is safe. In a `let`, every definition is local, and so can be inlined."""
    (folder / "chez.scm").write_text(f"(let () (import (chezscheme)) (let ()\n{_prelude('chez')}\n(let ()\n{text}\n)))")
    _run(folder, "chezscheme", "--quiet", "--optimize-level", "2", stdin='(compile-file "chez.scm")')
    return ["chezscheme", "--script", folder / "chez.so"]


def gambit(text, folder):
    (folder / "gambit.scm").write_text(_prelude("gambit") + text)
    _run(folder, "gsc", "-exe", "-o", "gambit", "gambit.scm")
    return [folder / "gambit"]


def guile(text, folder):
    (folder / "guile.scm").write_text(_prelude("guile") + text)
    compiling = '(use-modules (system base compile)) (compile-file "guile.scm" #:output-file "guile.go")'
    _run(folder, "guile", "-c", compiling)
    return ["guile", "-c", f'(load-compiled "{folder / "guile.go"}")']
