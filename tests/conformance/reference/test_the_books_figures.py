import json
from pathlib import Path

import pytest

import schemec

HERE = Path(__file__).parent


def figures(result):
    return {
        "value": result.text,
        "pushes": result.pushes,
        "max_depth": result.max_depth,
        "instructions": result.instructions,
    }


@pytest.mark.parametrize("program", sorted((HERE / "counts").glob("*.scm")), ids=lambda path: path.stem)
def test_every_form_has_the_books_counts_in_every_mode(program, engine):
    expected = json.loads(program.with_suffix(".json").read_text())
    forms = schemec.compare(program, engine=engine).forms
    assert [{mode: figures(form[mode]) for mode in expected[0]} for form in forms] == expected


@pytest.mark.parametrize("program", sorted((HERE / "listings").glob("*.scm")), ids=lambda path: path.stem)
def test_the_listing_is_the_books(program):
    assert str(schemec.compile(program)) == program.with_suffix(".rm").read_text()


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
@pytest.mark.parametrize(("procedure", "primitive"), [("assoc", "assq"), ("member", "memq")])
def test_a_search_without_a_comparison_pushes_as_a_primitive_does(procedure, primitive, mode):
    results = [schemec.run(f"({name} 'b '((a) (b)))", mode=mode) for name in (procedure, primitive)]
    assert len({(result.text, result.pushes, result.max_depth) for result in results}) == 1
