"""The operations in docs/register-code.md. To update them: python -m tests.toolchain.machines.operation_list"""

import re
from pathlib import Path

import toolchain.machines.loading  # noqa: F401  (everything that declares operations)
from runtime.operations import OPERATIONS, PRIMITIVES, Effect

PAGE = Path(__file__).parents[3] / "docs" / "register-code.md"
_TABLE = re.compile(r"(?<=<!-- operations -->\n).*(?=<!-- end of operations -->)", re.DOTALL)


def _meaning(operation):
    module, doc = operation.function.__module__, operation.function.__doc__
    if module == "runtime.evaluator.syntax" and operation.effect is Effect.PURE:
        return "The tests and selectors of section 4.1.2, and their like for derived forms."
    if doc:
        return " ".join(doc.split("\n\n")[0].split())
    return "Take derived forms apart, or rewrite them." if module == "runtime.evaluator.derived" else "As in the book."


def table():
    groups = {}
    for name, operation in sorted(OPERATIONS.items()):
        if name not in PRIMITIVES and not name.startswith("%"):
            count = f"{operation.fewest}{'' if operation.most == operation.fewest else ' or more'}"
            groups.setdefault((operation.function.__module__, count, _meaning(operation)), []).append(f"`{name}`")
    rows = [
        f"| {' '.join(names)} | {count} | {meaning} |"
        for (_, count, meaning), names in sorted(groups.items(), key=lambda group: (group[0][0], group[1]))
    ]
    return "\n".join(["| Operation | Inputs | Meaning |", "|---|---|---|", *rows, ""])


def current_page():
    return _TABLE.sub(lambda _: table(), PAGE.read_text())


if __name__ == "__main__":
    PAGE.write_text(current_page())
