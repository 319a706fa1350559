"""The built-in evaluators' controllers, and the text of any controller that extends one of them."""

import re
from collections.abc import Sequence
from os.path import exists
from typing import TYPE_CHECKING

from runtime.data.errors import FileError, suggestions
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.notation import head_of
from runtime.text.files import built_in_source, read_named_source
from runtime.text.reader import read_all

if TYPE_CHECKING:
    from runtime.evaluator.variants import Line

EVALUATORS = ("standard", "lazy", "no-tail", "native-cond")


def controller_source(name: str) -> Source:
    """The complete text of a controller, given the name of a built-in evaluator or of a file."""
    source = built_in_source(__file__, f"{name}.rm") if name in EVALUATORS else read_controller_file(name)
    if name == "standard":
        return source
    forms = read_all(source)
    if not is_variant(forms):
        return source
    return Source(source.name, "".join(line.text for line in _completed(forms)), built_in=source.built_in)


def read_controller_file(path: str) -> Source:
    check_name(path)
    return read_named_source(path)


def check_name(name: str) -> None:
    """Refuse a bare word that names neither an evaluator nor a file. It is probably a misspelt evaluator."""
    if name not in EVALUATORS and re.fullmatch(r"(\w[\w-]*)?", name) and not exists(name):
        raise no_such_evaluator(name, "evaluator or file")


def no_such_evaluator(name: str, what: str = "evaluator", span: Span | None = None) -> FileError:
    hints = suggestions(name, EVALUATORS) or [f"the built-in evaluators are {', '.join(EVALUATORS)}"]
    return FileError(f"there is no {what} {name}", span, hints=hints)


def is_variant(forms: Sequence[tuple[Value, Span]]) -> bool:
    """Whether a file starts with `(extends ...)`."""
    return bool(forms) and head_of(forms[0][0]) == "extends"


def complete_forms(forms: Sequence[tuple[Value, Span]]) -> list[tuple[Value, Span]]:
    """A controller's forms, with the inherited ones filled in if it is a variant. Each keeps its own span."""
    return [(line.datum, line.span) for line in _completed(forms)] if is_variant(forms) else list(forms)


def _completed(forms: Sequence[tuple[Value, Span]]) -> list["Line"]:
    from runtime.evaluator.variants import apply_changes, base_of, lines_of

    name = base_of(*forms[0])
    if name not in EVALUATORS:
        raise no_such_evaluator(name, span=forms[0][1])
    base = controller_source(name)
    # Errors never point into a built-in source. A change can make an inherited instruction fail, so use a plain copy.
    return apply_changes(lines_of(read_all(Source(base.name, base.text))), lines_of(forms))
