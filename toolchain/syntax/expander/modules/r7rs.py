"""R7RS's `define-library`, `import` and `cond-expand` (sections 5.6, 5.2 and 4.2.1 of the report)."""

from __future__ import annotations

import os.path
from collections.abc import Sequence
from functools import cache

from runtime import prelude
from runtime.data.errors import suggestions
from runtime.data.values import symbol
from runtime.operations.primitives.system import FEATURES
from runtime.text import sandbox
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.inclusion import forms_in, included_forms, read_file
from toolchain.syntax.expander.keywords import BUILT_IN, ELSE, Use
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.modules.importing import (
    Importer,
    ImportSet,
    Module,
    add_export,
    built_in_module,
    exported,
    is_built_in,
)
from toolchain.syntax.expander.modules.r7rs_libraries import LIBRARIES, SYNTACTIC_WORDS
from toolchain.syntax.expander.namespace import built_in_variables
from toolchain.syntax.expander.syntax import Syntax, built_in_form
from toolchain.syntax.forms import Form

_DECLARATIONS = ("export", "import", "begin", "include", "include-ci", "include-library-declarations", "cond-expand")
_ENDINGS = (".sld", ".scm")
_EVERYTHING = "(mit legacy runtime)"


def expand_library(expansion: Expansion, use: Use) -> Form:
    """Nothing to run yet. A library's body is expanded and run when it is first imported."""
    name, *declarations = use.operands("name of the library")
    if not expansion.defines_globals or expansion.top is not expansion.namespace.program:
        raise use.error("a library can be defined only at the top level of a file")
    for declaration in declarations:
        _kind_of(use, declaration)
    expansion.namespace.record(expansion.namespace.libraries, _title(use, name), use)
    return ok(use.span)


def _kind_of(use: Use, declaration: Syntax) -> str:
    if declaration.is_pair and (kind := str(declaration.car)) in _DECLARATIONS:
        return kind
    hint = "a library's definitions and expressions go inside (begin ...)"
    raise use.error(
        f"expected a declaration such as export, import or begin, but found {declaration}", declaration, hint
    )


def _title(use: Use, name: Syntax) -> str:
    """The name of a library as text, such as `(scheme base)`."""
    parts = use.items(name, "the name of a library")
    if not parts or not all(part.is_identifier or (type(part.datum) is int and part.datum >= 0) for part in parts):
        raise use.error(f"a library's name is a list of names and whole numbers, but found {name}", name)
    return name.written()


def expand_import(expansion: Expansion, use: Use) -> Form:
    importer = Importer(expansion, use)
    for part in use.operands("library"):
        importer.bind(_import_set(importer, part))
    return importer.result()


def _import_set(importer: Importer, part: Syntax) -> ImportSet:
    parts = importer.use.items(part, "the name of a library")
    if len(parts) < 2 or not parts[1].is_pair:
        module = library(importer, part)
        return ImportSet(module, module.exports)
    importer.expansion.limits.descend()
    kind, inner, operands = parts[0], _import_set(importer, parts[1]), parts[2:]
    importer.expansion.limits.depth -= 1
    match str(kind), operands:
        case "only", _:
            return importer.only(inner, [(name, importer.name(name)) for name in operands])
        case "except", _:
            return importer.without(inner, operands)
        case "prefix", [prefix]:
            return importer.prefixed(inner, prefix)
        case "prefix", _:
            raise importer.use.error("prefix takes a library and one prefix", part)
        case "rename", _:
            return importer.renamed(inner, importer.renamings(operands))
    raise importer.use.error(f"expected only, except, prefix or rename, but found {kind}", kind)


# Finding libraries


def library(importer: Importer, name: Syntax) -> Module:
    """The library of this name. It is instantiated now, if it has not been."""
    title, defined = _title(importer.use, name), importer.namespace.libraries
    if title not in defined and (module := _built_in_library(title)):
        return module
    if title not in defined and not _read_library(importer, name):
        file = _file_stem(name) + _ENDINGS[0]
        hints = suggestions(title, [*defined, *LIBRARIES])
        hints.append(f"a library of your own is defined above its first import, or in the file {file}")
        raise importer.use.error(f"there is no library {name}", name, *hints)
    return importer.instance(defined[title], name) or _instantiate(importer, defined[title], name)


@cache
def _built_in_library(title: str) -> Module | None:
    if title == _EVERYTHING:
        names = [*built_in_variables(), *BUILT_IN, *prelude.macro_names()]
        return built_in_module(title, " ".join(name for name in names if name[0] not in "%#"))
    return built_in_module(title, LIBRARIES[title]) if title in LIBRARIES else None


def _file_stem(name: Syntax) -> str:
    return os.path.join(*[part.datum.name if part.is_identifier else str(part) for part in name.split()[0]])


def _read_library(importer: Importer, name: Syntax) -> bool:
    """Define the libraries of the file that has this one, and return whether there is such a file.

    `(a b)` is in `a/b.sld` or `a/b.scm`, beside the importing file or else beside one whose imports led to it.
    """
    expansion, title = importer.expansion, name.written()
    for folder in dict.fromkeys([os.path.dirname(name.span.source.name), *expansion.top.folders]):
        for path in [os.path.join(folder, _file_stem(name) + ending) for ending in _ENDINGS]:
            forms = forms_in(read_file(path, name), fold_case=expansion.fold_case) if sandbox.is_file(path) else []
            uses = [Use(BUILT_IN["define-library"], form) for form in forms if _is_library(form)]
            if title not in [_title(use, use.operands("name of the library")[0]) for use in uses]:
                continue
            if stray := next((form for form in forms if not _is_library(form)), None):
                hint = "move this form into the library's begin, or load the file before the import"
                raise importer.use.error(f"the file of {title} can hold only define-library forms", stray, hint)
            for use in uses:
                if _title(use, use.syntax.cdr.car) not in importer.namespace.libraries:
                    expand_library(expansion.at(importer.namespace.program), use)
            return True
    return False


def _is_library(form: Syntax) -> bool:
    return form.is_pair and form.datum.car is symbol("define-library")


# Instantiating a library


def _instantiate(importer: Importer, definition: Use, path: Syntax) -> Module:
    name, *declarations = definition.operands()
    top = importer.namespace.new_top_level(None, "/".join(map(str, name.split()[0])))
    top.folders = (os.path.dirname(path.span.source.name), *importer.expansion.top.folders)
    module = Module(name.written(), top)
    with importer.instantiating(definition, module, path) as inside:
        parts: dict[str, list[Syntax]] = {"import": [], "begin": [], "export": []}
        for kind, part in _declared_parts(inside, definition, declarations):
            parts[kind].append(part)
        importer.add_body(inside, parts["import"])
        importer.add_body(inside, parts["begin"])
        for part in parts["export"]:
            match part.items() if part.is_pair else None:
                case [head, old, new] if str(head) == "rename":
                    pass
                case _:
                    old = new = definition.identifier(part, "a variable or a macro, or (rename old new)")
            export = exported(inside, definition, old)
            add_export(module.exports, Importer(inside, definition).name(new), export, definition, part)
    return module


def _declared_parts(inside: Expansion, definition: Use, declarations: Sequence[Syntax]) -> list[tuple[str, Syntax]]:
    """Each import, form of the body and export of a library, with the word `import`, `begin` or `export`."""
    inside.limits.descend()
    parts: list[tuple[str, Syntax]] = []
    for declaration in declarations:
        inside.limits.spend(STEP_COST)
        kind = _kind_of(definition, declaration)
        operands = definition.items(declaration, "a declaration")[1:]
        if kind in ("begin", "export"):
            parts += [(kind, operand) for operand in operands]
        elif kind == "cond-expand":
            parts += _declared_parts(inside, definition, _chosen_forms(inside, Use(BUILT_IN[kind], declaration)))
        elif kind == "include-library-declarations":
            for file in operands:
                parts += _declared_parts(inside, definition, included_forms(inside, definition, file))
        else:
            parts.append(("import" if kind == "import" else "begin", built_in_form(declaration.span, kind, *operands)))
    inside.limits.depth -= 1
    return parts


# Features


def _has_library(expansion: Expansion, use: Use, name: Syntax) -> bool:
    """Whether a library can be imported and, if it is built in, has every one of its names."""
    title, defined = _title(use, name), expansion.namespace.libraries
    if title not in defined and (module := _built_in_library(title)):
        return all(is_built_in(each.name) or each.name in SYNTACTIC_WORDS for each in module.exports)
    return title in defined or _read_library(Importer(expansion, use), name)


def rewrite_cond_expand(expansion: Expansion, use: Use) -> Syntax:
    return built_in_form(use.span, "begin", *_chosen_forms(expansion, use))


def _chosen_forms(expansion: Expansion, use: Use) -> list[Syntax]:
    """The forms of the first clause of a `cond-expand` whose feature requirement holds."""

    def holds(requirement: Syntax) -> bool:
        expansion.limits.spend(STEP_COST)
        if requirement.is_identifier:
            return requirement.datum.name in FEATURES
        match requirement.items():
            case [head, *parts] if str(head) in ("and", "or"):
                answers = [holds(part) for part in parts]
                return all(answers) if str(head) == "and" else any(answers)
            case [head, part] if str(head) == "not":
                return not holds(part)
            case [head, name] if str(head) == "library":
                return _has_library(expansion, use, name)
        raise use.error(
            f"expected a feature, or a test with and, or, not or library, but found {requirement}", requirement
        )

    clauses = use.operands()
    for clause in clauses:
        if not (parts := use.items(clause, "a clause")):
            raise use.error("a clause cannot be empty", clause)
        is_else = expansion.means(parts[0], ELSE)
        if is_else and clause is not clauses[-1]:
            raise use.error("else must be the last clause, since nothing after it can be reached", parts[0])
        if is_else or holds(parts[0]):
            return parts[1:]
    return []
