"""`include` and `include-ci`, which put the forms of other files in their place during expansion."""

from __future__ import annotations

from runtime.data.errors import FileError, LimitError
from runtime.data.source import Source
from runtime.data.values import String
from runtime.text.reader import read_all
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use, macro
from toolchain.syntax.expander.syntax import Syntax, built_in_form
from toolchain.syntax.languages import names_defined_in
from toolchain.syntax.loading import LoadedSource, is_being_loaded, is_built_in_file, path_to_load


@macro("include", '(include "file" ...)')
@macro("include-ci", '(include-ci "file" ...)')
def rewrite_include(expansion: Expansion, use: Use) -> Syntax:
    forms = []
    for name in use.operands("name of the file"):
        if isinstance(name.datum, String) and is_built_in_file(name.datum.text, name.span):
            forms.append(built_in_form(name.span, "load", name))
        else:
            forms += included_forms(expansion, use, name)
    return built_in_form(use.span, "begin", *forms)


def included_forms(expansion: Expansion, use: Use, name: Syntax) -> list[Syntax]:
    if not isinstance(name.datum, String):
        raise use.error(f"expected the name of a file in double quotes, but found {name}", name)
    path = path_to_load(name.datum.text, name.span)
    source = read_file(path, name)
    if is_being_loaded(path, name.span):
        raise LimitError(f"{path} includes itself", name.span)
    expansion.limits.allow_for(len(source.text))
    if expansion.namespace.racket_names:
        expansion.namespace.racket_names -= names_defined_in(source)
    return forms_in(source, fold_case=expansion.fold_case or use.name == "include-ci")


def read_file(path: str, name: Syntax) -> Source:
    """A file that the expander needs, because of `name`. Included files and modules are all read here."""
    try:
        return LoadedSource(path, name.span)
    except FileError as error:
        error.span = error.span or name.span
        raise


def forms_in(source: Source, *, fold_case: bool) -> list[Syntax]:
    return [Syntax(datum, span) for datum, span in read_all(source, fold_case=fold_case)]
