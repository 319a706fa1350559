"""The tables in docs/operations.md. To update them: python -m tests.toolchain.linker.operation_list"""

import re

from runtime.table import GROUPS, PRIMITIVES
from tests.folders import ROOT

PAGE = ROOT / "docs/operations.md"
_TABLES = re.compile(r"(?<=<!-- operations -->\n).*(?=<!-- end of operations -->)", re.DOTALL)
_UNDESCRIBED = "As in the book."

# Syntax operations are described a family at a time. The first pattern that is found in a name gives its family.
_SYNTAX_FAMILIES = {
    r"^(self-evaluating|variable)\?": "Test for a constant or a variable.",
    r"quot": "Test for a quotation, and take it apart.",
    r"^assignment": "Test for a `set!`, and take it apart.",
    r"^definition": "Test for a `define`, and take it apart.",
    r"^if": "Test for an `if`, and take it apart.",
    r"^lambda": "Test for a `lambda`, and take it apart.",
    r"^and": "Test for an `and`, take it apart, or rewrite it.",
    r"^or": "Test for an `or`, take it apart, or rewrite it.",
    r"^let\*": "Test for a `let*`, take it apart, or rewrite it.",
    r"^let": "Test for a `let`, take it apart, or rewrite it.",
    r"binding": "Go through the bindings of a `let` or a `let*`.",
    r"^cond|clause": "Test for a `cond`, go through its clauses, or rewrite it.",
    r"^sequence": "One expression that does the work of a list of expressions.",
    r"^begin|-exp": "Test for a `begin`, and go through a sequence of expressions.",
    r"^application|opera": "Test for an application, and go through its parts.",
}


def _meaning(operation):
    if operation.is_syntax:
        families = (text for pattern, text in _SYNTAX_FAMILIES.items() if re.search(pattern, operation.name))
        return next(families, _UNDESCRIBED)
    first_paragraph = (operation.function.__doc__ or _UNDESCRIBED).split("\n\n")[0]
    return " ".join(first_paragraph.split())


def _table(operations):
    """Operations that have the same meaning share a row."""
    rows = {}
    for operation in operations:
        count = f"{operation.fewest}{'' if operation.most == operation.fewest else ' or more'}"
        rows.setdefault((count, _meaning(operation)), []).append(f"`{operation.name}`")
    lines = [f"| {' '.join(names)} | {count} | {meaning} |\n" for (count, meaning), names in rows.items()]
    return "".join(["| Operation | Inputs | Meaning |\n", "|---|---|---|\n", *lines])


def tables():
    topics = {}
    for group in GROUPS:
        for operation in group.operations:
            if operation.name not in PRIMITIVES and not operation.name.startswith("%"):
                topics.setdefault(group.topic, []).append(operation)
    return "".join(f"\n## {topic}\n\n{_table(operations)}" for topic, operations in topics.items()) + "\n"


def current_page():
    return _TABLES.sub(lambda _: tables(), PAGE.read_text())


if __name__ == "__main__":
    PAGE.write_text(current_page())
