"""The long programs of the benchmark, at their smallest, print what Chez Scheme prints for them."""

import pytest

import schemec
from tests.bench.long_programs import LONG_PROGRAMS, scaled_down

CHECKSUMS = {
    "bignums": "16392",
    "calls": "1250152970",
    "closures": "57069",
    "compiler": "(818 57)",
    "continuations": "4151",
    "floats": "144466",
    "interpreter": "83084254",
    "lists": "3433",
    "parsing": "2697575",
    "queries": "(23 18 13 1)",
    "records": "(41 37 37 38 36 38)",
    "rewriting": "1445",
    "sorting": "(234761 234761 234761 234761)",
    "streams": "8112505732",
    "strings": "2416624",
    "tables": "3255",
    "trees": "(6 13 1902)",
}


@pytest.mark.parametrize("level", [2, 3])
@pytest.mark.parametrize("program", LONG_PROGRAMS, ids=lambda path: path.stem)
def test_a_long_program_prints_its_checksum(program, level):
    assert schemec.run(scaled_down(program, 2000), level=level).output == CHECKSUMS[program.stem]
