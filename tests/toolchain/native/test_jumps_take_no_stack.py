"""A jump from one routine to another must not make C's stack grow, whichever compiler and options build it."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from schemec.api.settings import settings_of
from schemec.api.sources import scheme_of
from tests.native import execute, needs_compiler, sample
from toolchain.native.launch import linked_as_run, standalone_c
from toolchain.native.runtime_sources import FOLDER

pytestmark = needs_compiler
PROGRAM = Path(__file__).parent / "programs/every-kind-of-jump.scm"
OTHER_WAYS = ["gcc -O1", "gcc -Os", "gcc -O3", "gcc -O1 -fsanitize=undefined", "clang -O0", "gcc -O0"]


@pytest.mark.parametrize("way", ["gcc -O2", "gcc -Og", "clang -O2", *sample(OTHER_WAYS, 1)])
def test_no_routine_calls_another(way, tmp_path):
    """Only an adapter may call through a pointer, which is how it applies a primitive."""
    if not shutil.which(way.split()[0]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("that compiler is not installed")
    settings = settings_of(None, level=3)
    linked = linked_as_run(scheme_of(PROGRAM, fold_case=False), None, settings, sys.stderr)
    source = tmp_path / "program.c"
    source.write_text(standalone_c(linked, settings, statistics=False))
    status, assembly, warnings = execute(*way.split(), "-Wall", "-Wextra", f"-I{FOLDER}", "-S", "-o", "-", source)
    assert (status, warnings) == (0, "")
    routines = re.findall(r"^_?(?:routine_|spread_)(\w+):(.*?)\.cfi_endproc", assembly, re.MULTILINE | re.DOTALL)
    assert len(routines) > 10
    for name, code in routines:
        assert not re.search(r"\b(callq?|blr?)\s+(_?routine_|_?step_from|\*|x\d)", code), name
