"""Every procedure exists, is listed in the manual, and is used by a case."""

import re
from pathlib import Path

from runtime.table import PRIMITIVES
from tests.conformance.language.procedure_list import PAGE, by_topic, updated_page

HERE = Path(__file__).parent
LISTED = {name for columns in by_topic().values() for names in columns for name in names}


def test_every_procedure_of_r7rs_is_there():
    assert set((HERE / "r7rs-procedures.txt").read_text().split()) <= LISTED


def test_the_manual_lists_the_procedures_that_there_are():
    assert PAGE.read_text(encoding="utf-8") == updated_page(), "run python -m tests.conformance.language.procedure_list"


def test_every_module_of_primitives_has_a_topic():
    ours = [
        name
        for name, each in PRIMITIVES.items()
        if each.function.__module__.startswith("runtime.operations.primitives.")
    ]
    assert {name for name in ours if not name.startswith("%")} <= LISTED


def test_every_procedure_is_used_by_a_case():
    code = " ".join(case.read_text(encoding="utf-8") for case in HERE.glob("*.scm"))
    assert LISTED - set(re.findall(r"[^\s()'`,]+", re.sub(r"(?m)^\s*;.*", "", code))) == set()
