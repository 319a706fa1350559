"""The table of procedures in docs/scheme.md. To update it: python -m tests.conformance.language.procedure_list"""

import re

from runtime import prelude
from runtime.table import GROUPS
from tests.folders import ROOT

PAGE = ROOT / "docs/scheme.md"
TOPICS = {  # each with its files in the prelude
    "Numbers": "",
    "Booleans and equivalence": "",
    "Pairs and lists": "lists",
    "Sorting": "sorting",
    "Symbols and characters": "",
    "Strings and vectors": "sequences",
    "Bytevectors": "",
    "Hash tables": "tables",
    "Promises and streams": "streams",
    "Control and errors": "control conditions",
    "Input and output": "ports",
    "More from MIT Scheme": "mit",
    "More from SRFI 1": "srfi-1",
    "From Racket": "racket tracing",
    "Evaluation": "evaluation",
    "Syntactic closures": "",
    "Files and pathnames": "pathnames",
    "The system": "timing",
}
_TABLE = re.compile(r"(?<=<!-- procedures -->\n).*(?=<!-- end of procedures -->)", re.DOTALL)


def _primitives(topic):
    return [primitive.name for group in GROUPS if group.topic == topic for primitive in group.primitives]


def _in_scheme(topic):
    files = TOPICS[topic].split()
    sources = [f"prelude/{file}.scm" for file in files]
    names = [name for name in prelude.variable_names() if prelude.variable(name)[1].source.name in sources]
    return [*names, "apply"] if "control" in files else names


def by_topic():
    """For each topic, the public names of its primitives and of its Scheme."""
    return {
        topic: [
            sorted(name for name in names(topic) if not name.startswith("%")) for names in (_primitives, _in_scheme)
        ]
        for topic in TOPICS
    }


def updated_page():
    rows = ["| Topic | Primitives | In the prelude |", "|---|---|---|"]
    for topic, columns in by_topic().items():
        cells = [" ".join(f"`{name}`" for name in names) for names in columns]
        rows.append(f"| {topic} | {' | '.join(cells)} |")
    return _TABLE.sub(lambda _: "\n".join(rows) + "\n", PAGE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    PAGE.write_text(updated_page(), encoding="utf-8")
