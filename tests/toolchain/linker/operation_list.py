"""The operations in docs/register-code.md. To update them: python -m tests.toolchain.linker.operation_list"""

import re

from runtime.table import GROUPS, PRIMITIVES
from tests.folders import ROOT

PAGE = ROOT / "docs/register-code.md"
_TABLE = re.compile(r"(?<=<!-- operations -->\n).*(?=<!-- end of operations -->)", re.DOTALL)


def _meaning(operation, topic):
    if topic == "Core forms" and operation.is_syntax:
        return "The tests and selectors of section 4.1.2."
    if (doc := operation.function.__doc__) and not operation.is_syntax:
        return " ".join(doc.split("\n\n")[0].split())
    return (
        "Test for derived forms, take them apart, or rewrite them." if topic == "Derived forms" else "As in the book."
    )


def table():
    groups = {}
    for group in GROUPS:
        for operation in group.operations:
            if operation.name not in PRIMITIVES and not operation.name.startswith("%"):
                count = f"{operation.fewest}{'' if operation.most == operation.fewest else ' or more'}"
                groups.setdefault((count, _meaning(operation, group.topic), group), []).append(f"`{operation.name}`")
    rows = [f"| {' '.join(names)} | {count} | {meaning} |" for (count, meaning, _), names in groups.items()]
    return "\n".join(["| Operation | Inputs | Meaning |", "|---|---|---|", *rows, ""])


def current_page():
    return _TABLE.sub(lambda _: table(), PAGE.read_text())


if __name__ == "__main__":
    PAGE.write_text(current_page())
