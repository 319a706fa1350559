"""The procedures that are written in Scheme check their arguments as carefully as the primitives do."""

import os
from pathlib import Path

import schemec
from runtime import prelude
from runtime.data.values import NIL, OPTIONAL, Pair, elements
from tests.conformance.language.procedure_list import by_topic

DRIVER = Path(__file__).parent / "any-arguments.scm"
CALLS = 1000 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 20
DEFINITIONS = {
    name: prelude.variable(name)[0].cdr.car
    for topic, (_, names) in by_topic().items()
    for name in names
    if topic != "Evaluation" and name not in ("apply", "exit")
}
HEADINGS = {name: heading for name, heading in DEFINITIONS.items() if isinstance(heading, Pair)}


def arities(heading):
    parameters = list(elements(heading.cdr))
    while isinstance(heading, Pair):
        heading = heading.cdr
    if OPTIONAL in parameters:
        return range(parameters.index(OPTIONAL), len(parameters))
    return range(len(parameters), len(parameters) + (1 if heading is NIL else 2))


def test_any_arguments_give_a_value_or_an_error_that_names_nothing_internal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trials = [
        f"(for-each write-line (messages {name} '({' '.join(map(str, arities(heading)))}) {CALLS}))"
        for name, heading in HEADINGS.items()
    ]
    result = schemec.run(DRIVER, *trials, seed=0)
    assert result.error is None, str(result.error)
    assert "map: argument" in result.output
    assert [message for message in result.output.splitlines() if "%" in message] == []
