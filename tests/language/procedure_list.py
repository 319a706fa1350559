"""The table of procedures in docs/scheme.md. To bring it up to date: python -m tests.language.procedure_list"""

import re
from pathlib import Path

import runtime.primitives  # noqa: F401
from runtime import prelude
from runtime.operations import PRIMITIVES
from runtime.primitives.excluded import EXCLUDED

PAGE = Path(__file__).parents[2] / "docs" / "scheme.md"
REFUSED = {name for names in EXCLUDED.values() for name in names.split()}
TOPICS = {
    "Numbers": "arithmetic integers powers",
    "Booleans and equivalence": "equivalence",
    "Pairs and lists": "pairs lists searching",
    "Sorting": "sorting",
    "Symbols and characters": "symbols characters",
    "Strings and vectors": "strings vectors sequences",
    "Hash tables": "tables",
    "Promises and streams": "promises streams",
    "Control and errors": "control conditions",
    "Input and output": "input output formatting ports",
    "From Racket": "racket",
    "Evaluation": "evaluation",
    "The system": "system excluded",
}
_TABLE = re.compile(r"(?<=<!-- procedures -->\n).*(?=<!-- end of procedures -->)", re.DOTALL)


def _primitives(files):
    modules = [f"runtime.primitives.{file}" for file in files]
    return [name for name, operation in PRIMITIVES.items() if operation.function.__module__ in modules]


def _in_scheme(files):
    sources = [f"prelude/{file}.scm" for file in files]
    names = [name for name in prelude.variable_names() if prelude.variable(name)[1].source.name in sources]
    return [*names, "apply"] if "control" in files else names


def by_topic():
    """For each topic, the public names of its primitives and of its Scheme."""
    return {
        topic: [
            sorted(name for name in names(files.split()) if not name.startswith("%") and name not in REFUSED)
            for names in (_primitives, _in_scheme)
        ]
        for topic, files in TOPICS.items()
    }


def updated_page():
    rows = ["| Topic | Primitives | In the prelude |", "|---|---|---|"]
    for topic, columns in by_topic().items():
        cells = [" ".join(f"`{name}`" for name in names) for names in columns]
        rows.append(f"| {topic} | {' | '.join(cells)} |")
    return _TABLE.sub(lambda _: "\n".join(rows) + "\n", PAGE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    PAGE.write_text(updated_page(), encoding="utf-8")
