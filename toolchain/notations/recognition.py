"""Telling register code from Scheme, by its content."""

from collections.abc import Sequence, Set

from runtime.data.errors import Error, suggestions
from runtime.data.source import Source, Span
from runtime.data.values import NIL, Pair, Symbol, Value
from runtime.machine.notation import KEYWORDS, TAGS, Located, head_of, located_parts, parts_of
from runtime.text.printer import write
from toolchain.syntax.loading import name_defined_by
from toolchain.syntax.programs import Program

WRAPPERS = ("controller", "define-machine", "data-paths")

_INSTRUCTIONS = (*KEYWORDS, "push", "pop")
_DECLARATIONS = ("registers", "operations")
_BRINGING_NAMES = ("load", "include", "import", "require", "begin")
_USUAL_CALLS = ("display", "newline", "write", "start", "set-register-contents!", "get-register-contents")


def means_a_machine(program: Program, *, has_inputs: bool = False) -> bool:
    """Whether a command is about a machine and not a Scheme program. Nothing is run to find out."""
    if program.machine_name is not None or is_register_code(program.main_forms):
        return True
    return has_inputs and may_make_machines(program)


def may_make_machines(program: Program) -> bool:
    """False if a Scheme program surely makes no machine, so that it need not be run to look for one."""
    words = ("make-machine", "(load", "(include", "require", "(assign")
    return any(word in source.text.lower() for source in program.sources for word in words)


def is_register_code(forms: Sequence[tuple[Value, Span]]) -> bool:
    """Whether some top-level forms are register code rather than Scheme.

    Code with mistakes in it must be recognised too, so forms that look like instructions are counted against those that
    do not. A word such as `save` counts only if the program cannot have defined it.
    """
    lists = [datum for datum, _ in forms if isinstance(datum, Pair)]
    if lists and (head_of(lists[0]) in WRAPPERS or head_of(lists[0]) == "extends"):
        return True
    listed = [datum for datum in lists if is_listed_code(datum)]
    if any(isinstance(datum.car, Pair) for datum in listed):
        return True
    if listed and len(listed) == len(lists):
        # A quoted list is Scheme too, and someone who gives it as an expression is asking for its value.
        return not all(
            head_of(datum) == "quote" and (span.source.is_expression or span.source.from_python)
            for datum, span in forms
        )
    defined = {defined_name(datum) for datum in lists}
    if any(_applies_one_of(defined, datum) for datum in lists):
        return True
    balance = instructions = 0
    for datum in lists:
        head = head_of(datum)
        if head in _BRINGING_NAMES and not instructions:
            controllers = [each for each in lists if head_of(each) == "controller" and "controller" not in defined]
            return any(_is_wrapper("controller", each) for each in controllers)
        if head is None or head in defined:
            balance -= 1
        elif _is_wrapper(head, datum):
            return True
        elif _is_instruction(head, datum):
            instructions += 1
        elif not _has_tag(datum) or head.startswith("define"):
            balance -= 1
    return instructions > 0 and instructions + balance >= 0 and not (instructions == 1 and defined - {None})


def listed_code(datum: Value, span: Span | None) -> list[Located]:
    """The labels and instructions of a listing that is one list, or nothing if the datum is not one.

    The list may be quoted, and may be the last part of a whole instruction sequence: (needs modifies statements).
    """
    if head_of(datum) == "quote" and len(parts_of(datum)) == 2:
        datum = parts_of(datum)[1]
    match parts_of(datum):
        case [needs, modifies, Pair() as statements] if _are_registers(needs) and _are_registers(modifies):
            datum = statements
    if head_of(datum) in (*_INSTRUCTIONS, "define-machine", "data-paths", "define", "begin"):
        return []
    items = located_parts(datum, span)
    lists = [item for item, _ in items if isinstance(item, Pair)]
    instructions = [item for item in lists if _is_instruction(head_of(item) or "", item)]
    # `(push x)` is a likely call in Scheme, so it is not enough that the items look like instructions.
    if 2 * len(instructions) <= len(lists) or not any(map(_has_tag, instructions)):
        return []
    return items


def is_listed_code(datum: Value) -> bool:
    """Whether a form is such a list. One whose first word is nearly `controller` is taken for a misspelt heading."""
    head = head_of(datum)
    if head in WRAPPERS or not listed_code(datum, None):
        return False
    return head is None or not suggestions(head, WRAPPERS) or f"(label {head})" in write(datum)


def places_of_listings(forms: Sequence[tuple[Value, Span]]) -> set[Span]:
    """Where such lists are. Among bare instructions there are none: a list there is a slip with parentheses."""
    bare = {span.source for datum, span in forms if head_of(datum) in KEYWORDS}
    return {span for datum, span in forms if span.source not in bare and is_listed_code(datum)}


def scheme_beside(forms: Sequence[tuple[Value, Span]]) -> list[tuple[Value, Span]]:
    """The forms among register code that are Scheme: definitions, loads, and the calls that try them out."""
    defined = {defined_name(datum) for datum, _ in forms} - {None}
    heads = {head_of(datum) for datum, _ in forms}
    calls = {*_USUAL_CALLS, *defined}
    if defined and "controller" in heads and heads.isdisjoint(_INSTRUCTIONS):  # no bare code, so no slip for any
        calls |= {head for head in heads if head and not suggestions(head, (*WRAPPERS, *_DECLARATIONS))}
    calls -= {*KEYWORDS, *WRAPPERS, *(set(_DECLARATIONS) - defined)}
    return [
        (datum, span)
        for datum, span in forms
        if is_scheme_definition(datum) or (head_of(datum) in calls and not (_has_tag(datum) or is_listed_code(datum)))
    ]


def is_scheme_definition(datum: Value) -> bool:
    """Whether a form defines names, or brings them in from another file."""
    head = head_of(datum) or ""
    if head.startswith("define"):
        return head == "define" or (not _is_wrapper(head, datum) and head not in WRAPPERS)
    return head in ("load", "include", "import", "require", "#%require")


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


def defined_name(datum: Value) -> str | None:
    name = name_defined_by(datum, in_any_way=True)
    return name.name if name else None


def _are_registers(datum: Value) -> bool:
    names = parts_of(datum)
    return datum is NIL or (
        head_of(datum) not in (None, *_INSTRUCTIONS) and all(type(name) is Symbol for name in names)
    )


def _applies_one_of(defined: Set[str | None], datum: Pair) -> bool:
    """Whether a form is an instruction whose operation is defined beside it, and could not be a call in Scheme."""
    if head_of(datum) not in KEYWORDS or not defined.isdisjoint((head_of(datum), "op")):
        return False
    operations = [parts_of(part)[1:] for part in parts_of(datum) if head_of(part) == "op"]
    return any(isinstance(name, Symbol) and name.name in defined for names in operations for name in names)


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
