"""The cache compiles nothing twice, stays small, and is left in order by a build that fails or is stopped.

The compiler here is a script that only notes what it is asked, so these tests are quick and need no real one.
"""

import os
import signal
import subprocess
import sys
import time
from io import StringIO
from pathlib import Path

import pytest

from runtime.data.errors import Error
from toolchain.native import c_compiler, runtime_sources
from toolchain.native.cache import Cache
from toolchain.native.executables import executable_for
from toolchain.native.runtime_sources import Unit

UNITS = [Unit("one.c", "1", lambda: "one"), Unit("two.c", "2", lambda: "two")]


@pytest.fixture(autouse=True)
def compiled(tmp_path, monkeypatch):
    """A function that gives the names of the files which have been compiled since it was last called."""
    log = tmp_path / "log"
    monkeypatch.setenv("CC", f"sh {Path(__file__).with_name('pretend_compiler.sh')} {log}")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr("toolchain.native.executables.runtime_units", lambda: UNITS)

    def take():
        names = sorted(log.read_text().split()) if log.exists() else []
        log.unlink(missing_ok=True)
        return names

    return take


def build(program="first"):
    return executable_for(program, StringIO())


def test_only_what_has_changed_is_compiled(compiled, monkeypatch):
    first = build()
    assert compiled() == ["one.c", "program.c", "two.c"]
    assert (build(), compiled()) == (first, [])
    assert build("second") != first and compiled() == ["program.c"]
    monkeypatch.setattr("toolchain.native.executables.runtime_units", lambda: [UNITS[0], UNITS[1]._replace(key="3")])
    assert build() != first and compiled() == ["program.c", "two.c"]
    monkeypatch.setenv("SCHEMEC_CFLAGS", "-DOTHER")
    assert build() != first and compiled() == ["one.c", "program.c", "two.c"]


def test_a_change_to_a_header_changes_the_key_of_what_includes_it(monkeypatch):
    def keys(header):
        runtime_sources._key_of_header.cache_clear()
        monkeypatch.setattr(runtime_sources, "files", lambda: {"a.h": '#include "b.h"\n', "b.h": header})
        return runtime_sources.key_of('#include "a.h"\n'), runtime_sources.key_of("int x;")

    (before, other_before), (after, other_after) = keys("old"), keys("new")
    assert before != after and other_before == other_after


def test_an_object_that_is_trimmed_during_a_long_build_is_made_again(compiled):
    build("TRIM")
    assert compiled() == ["one.c", "one.c", "program.c", "two.c", "two.c"]


def test_an_emptied_file_is_made_again():
    build().write_bytes(b"")
    assert build().read_bytes()


def test_the_least_recently_used_files_go_first(tmp_path):
    folder = tmp_path / "cache"
    (folder / "drafts-abandoned").mkdir(parents=True)
    os.utime(folder / "drafts-abandoned", (0, 0))
    for age, name in enumerate(["new", "middle", "old", "used"]):
        (folder / name).write_bytes(b"x" * 100)
        os.utime(folder / name, (0, time.time() - 1000 * (age + 1)))
    assert Cache(folder).has("used")
    Cache(folder).trim(250)
    assert sorted(os.listdir(folder)) == ["new", "used"]


def test_an_unwritable_cache_gets_a_warning_and_a_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    warnings = StringIO()
    assert executable_for("first", warnings).exists()
    assert "warning: cannot write in" in warnings.getvalue() and "XDG_CACHE_HOME" in warnings.getvalue()


def test_a_failing_compiler_is_quoted_and_leaves_nothing(tmp_path):
    with pytest.raises(Error, match=r"failed with status 1\n  this cannot be compiled"):
        build("FAIL")
    assert {path.suffix for path in (tmp_path / "schemec/native").iterdir()} == {".o", ".lock"}


def test_without_a_compiler_the_message_says_how_to_get_one(monkeypatch):
    monkeypatch.delenv("CC")
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(c_compiler, "find_spec", lambda name: None)
    with pytest.raises(Error, match=r"(?s)needs a C compiler.*pip install 'schemec\[native\]'"):
        build()
    monkeypatch.setenv("CC", "no-such-compiler -O1")
    with pytest.raises(Error, match="CC names the C compiler no-such-compiler"):
        build()


def start_build(tmp_path, text, output):
    return subprocess.Popen(
        [sys.executable, "-m", "schemec", "build", "-e", text, "-o", tmp_path / output], stderr=subprocess.PIPE
    )


def test_builds_at_once_share_the_work_and_ctrl_c_leaves_nothing(tmp_path, compiled):
    builds = [start_build(tmp_path, "1", name) for name in ("a", "b")]
    assert [(each.communicate()[1], each.returncode) for each in builds] == [(b"", 0)] * 2
    assert compiled().count("main.c") == 1

    before = sorted(os.listdir(tmp_path / "schemec/native"))
    stopped = start_build(tmp_path, "'HANG", "c")
    while not (tmp_path / "log").exists() and stopped.poll() is None:
        time.sleep(0.01)
    stopped.send_signal(signal.SIGINT)
    assert (stopped.communicate(timeout=20)[1], stopped.returncode) == (b"", 130)
    assert sorted(os.listdir(tmp_path / "schemec/native")) == before and not (tmp_path / "c").exists()
