"""Telling register code from Scheme, by its content."""

from collections.abc import Sequence

from runtime.data.errors import Error, suggestions
from runtime.data.source import Source, Span
from runtime.data.values import Pair, Symbol, Value
from runtime.machine.notation import KEYWORDS, TAGS, head_of, parts_of

WRAPPERS = ("controller", "define-machine", "data-paths")

_INSTRUCTIONS = (*KEYWORDS, "push", "pop")
_BRINGING_NAMES = ("load", "include", "import", "require", "begin")


def is_register_code(forms: Sequence[tuple[Value, Span]]) -> bool:
    """Whether some top-level forms are register code rather than Scheme.

    Code with mistakes in it must be recognised too, so forms that look like instructions are counted against those that
    do not. A word such as `save` counts only if the program cannot have defined it.
    """
    lists = [datum for datum, _ in forms if isinstance(datum, Pair)]
    if lists and (head_of(lists[0]) in WRAPPERS or head_of(lists[0]) == "extends"):
        return True
    defined = {_defined_name(datum) for datum in lists}
    balance = instructions = 0
    for datum in lists:
        head = head_of(datum)
        if head in _BRINGING_NAMES and not instructions:
            return False
        if head is None or head in defined:
            balance -= 1
        elif _is_wrapper(head, datum):
            return True
        elif _is_instruction(head, datum):
            instructions += 1
        elif not _has_tag(datum) or head.startswith("define"):
            balance -= 1
    return instructions > 0 and instructions + balance >= 0 and not (instructions == 1 and defined - {None})


def require_one_language(forms: Sequence[tuple[Value, Span]]) -> None:
    """Refuse Scheme files and register code together, rather than report each definition as a wrong instruction."""
    files: dict[Source, list[tuple[Value, Span]]] = {}
    for form in forms:
        files.setdefault(form[1].source, []).append(form)
    if len(files) < 2:
        return
    code = [source for source, own in files.items() if is_register_code(own)]
    others = [own for source, own in files.items() if source not in code]
    definitions = [span for own in others for datum, span in own if head_of(datum) == "define"]
    if code and definitions:
        scheme, machine = definitions[0].source.name, code[0].name
        hints = [
            f"for a machine with operations in Scheme: {machine} --ops {scheme}",
            f"for a program and its evaluator: {scheme} --evaluator {machine}",
        ]
        raise Error(f"{scheme} is Scheme and {machine} is register code, so they are not one program", hints=hints)


def _defined_name(datum: Pair) -> str | None:
    if not (head_of(datum) or "").startswith("define") or not isinstance(datum.cdr, Pair):
        return None
    target = datum.cdr.car
    return target.name if isinstance(target, Symbol) else head_of(target)


def _is_wrapper(head: str, datum: Pair) -> bool:
    """Whether it holds instructions, and starts with a word like `controller`."""
    holds_code = any(head_of(part) in (*KEYWORDS, "controller") for part in parts_of(datum))
    return holds_code and (head in WRAPPERS or (head != "define" and bool(suggestions(head, WRAPPERS))))


def _is_instruction(head: str, datum: Pair) -> bool:
    if _has_tag(datum):
        return head in _INSTRUCTIONS or (not head.startswith("define") and bool(suggestions(head, KEYWORDS)))
    match parts_of(datum):
        case [Symbol(name="save" | "restore" | "push" | "pop" | "goto" | "branch"), Symbol()]:
            return True
        case [Symbol(name="assign"), Symbol(), _, *_] | [Symbol(name="branch"), Pair(), Symbol()]:
            return True
    return False


def _has_tag(datum: Pair) -> bool:
    return any(head_of(part) in (*TAGS, "fetch") for part in parts_of(datum))
