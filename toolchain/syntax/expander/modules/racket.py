"""Racket's `require`, `#%require` and `module+`. A file is a module if it has a `#lang` line."""

from __future__ import annotations

import os.path
from collections.abc import Hashable, Sequence
from functools import cache

from runtime.data.errors import SchemeError
from runtime.data.source import Source, Span
from runtime.data.values import String, symbol
from runtime.text import sandbox
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.inclusion import forms_in, read_file
from toolchain.syntax.expander.keywords import Use
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.modules.importing import Importer, ImportSet, Module, built_in_module
from toolchain.syntax.expander.modules.provisions import provided
from toolchain.syntax.expander.modules.r7rs_libraries import LIBRARIES as R7RS_LIBRARIES
from toolchain.syntax.expander.modules.racket_libraries import (
    LIBRARIES,
    RACKETS_OWN,
    REPLACEMENTS,
    SYNONYMS,
    with_racket_meanings,
)
from toolchain.syntax.expander.namespace import TopLevel
from toolchain.syntax.expander.syntax import Syntax, symbol_of
from toolchain.syntax.forms import Application, Constant, Form
from toolchain.syntax.languages import language_of
from toolchain.syntax.loading import LOADS, LoadedSource, is_built_in_file, path_to_load


def expand_require(expansion: Expansion, use: Use) -> Form:
    importer = Importer(expansion, use)
    in_module = expansion.top is not expansion.namespace.program or language_of(use.span.source) is not None
    for requirement in use.operands():
        for chosen in _import_sets(importer, requirement):
            importer.bind(chosen, definitions_win=in_module)
    return importer.result()


def _import_sets(importer: Importer, requirement: Syntax) -> list[ImportSet]:
    """The names that one requirement brings in. A file that is not a module brings in none: it is loaded."""
    importer.expansion.limits.spend(STEP_COST * 4)

    def inner(part: Syntax, *, renames: bool) -> list[ImportSet]:
        sets = _import_sets(importer, part)
        if renames and not sets:
            hint = "a file is a module if it starts with a line such as #lang racket"
            raise importer.use.error(f"{part} is not a module, so its names cannot be changed", requirement, hint)
        if len(sets) > 1:
            raise importer.use.error(f"combine-in inside {requirement.car} is not supported", part)
        return sets

    head, *operands = (requirement.is_pair and requirement.items()) or [requirement]
    match str(head) if requirement.is_pair else "", operands:
        case "only" | "only-in", [part, *names]:
            pairs = importer.renamings(names, bare=True)
            return [importer.only(each, pairs) for each in inner(part, renames=any(name.is_pair for name in names))]
        case "all-except" | "except-in", [part, *names]:
            return [importer.without(each, names) for each in inner(part, renames=False)]
        case "prefix" | "prefix-in", [prefix, part]:
            return [importer.prefixed(each, prefix) for each in inner(part, renames=True)]
        case "prefix-all-except", [prefix, part, *names]:
            return [importer.prefixed(importer.without(each, names), prefix) for each in inner(part, renames=True)]
        case "rename", [part, new, old]:
            return [importer.only(each, [(old, importer.name(new))]) for each in inner(part, renames=True)]
        case "rename-in", [part, *clauses]:
            return [importer.renamed(each, importer.renamings(clauses)) for each in inner(part, renames=True)]
        case "combine-in", _:
            return [each for part in operands for each in _import_sets(importer, part)]
    module = _module(importer, requirement)
    return [ImportSet(module, module.exports)] if module else []


# Finding modules


def _module(importer: Importer, path: Syntax) -> Module | None:
    """The module at a path, which is instantiated now if it has not been. It is None for a file that is no module."""
    if isinstance(path.datum, String):
        return _file(importer, path)
    if path.is_identifier:
        return _built_in(path.datum.name, path)
    match path.items():
        case [head, name] if str(head) == "file" and isinstance(name.datum, String):
            return _file(importer, name)
        case [head, name] if str(head) == "lib" and isinstance(name.datum, String):
            return _built_in(os.path.splitext(name.datum.text)[0], name)
        case [head, name] if str(head) == "planet":
            return _built_in(f"planet {name}", path)
        case [head, outer, *names] if str(head) == "submod":
            return _submodule(importer, outer, names)
    hints = ["the forms that choose names are only-in, except-in, prefix-in, rename-in and combine-in"]
    if importer.use.name == "require":
        hints.append(
            "for the require of section 4.3, define it above this use: (define (require p) (if (not p) (amb)))"
        )
    raise importer.use.error(f"{path} is not supported here: expected a file or a library", path, *hints)


def _built_in(name: str, path: Syntax) -> Module:
    module = _library(SYNONYMS.get(name.partition(":")[0], name))
    if module is None:
        hint = REPLACEMENTS.get(name, 'a file of your own is required by its name in double quotes, as in "file.rkt"')
        raise SchemeError(f"Racket's library {name} is not available", path.span, hints=[hint])
    return module


@cache
def _library(name: str) -> Module | None:
    if name in RACKETS_OWN:
        return built_in_module(name, with_racket_meanings(LIBRARIES[name]), partial=True)
    names = LIBRARIES.get(name, R7RS_LIBRARIES.get(f"(srfi {name.removeprefix('srfi/')})"))
    return None if names is None else built_in_module(name, names, partial=True)


def _file(importer: Importer, name: Syntax) -> Module | None:
    path = path_to_load(name.datum.text, name.span)
    key = sandbox.real_path(path) if sandbox.exists(path) else path
    module = importer.instance(key, name)
    if module is None:
        source = None if is_built_in_file(name.datum.text, name.span) else read_file(path, name)
        if source and (language := language_of(source)):
            return _module_in_file(importer, key, name, language)
        importer.namespace.record(importer.namespace.modules, key, Module(path))
        _load(importer, name, source)
    elif module.top:
        return module
    # The definitions of a plain file are the program's, so a module that requires one has to see those.
    *_, outermost = importer.expansion.top.and_outside()
    if outermost is not importer.namespace.program:
        outermost.outside = importer.namespace.program
    return None


def _module_in_file(importer: Importer, key: Hashable, name: Syntax, language: Span) -> Module:
    source, path = language.source, language.source.name
    top = importer.namespace.new_top_level(None, os.path.splitext(os.path.basename(path))[0])
    forms = forms_in(source, fold_case=importer.expansion.fold_case)
    if any(form.is_pair and str(form.car) in LOADS for form in forms):
        top.outside = importer.namespace.program  # which is where `load` puts definitions
    return _instantiate(importer, key, Module(path, top), name, forms, Syntax(language.text, language))


def _instantiate(
    importer: Importer, key: Hashable, module: Module, path: Syntax, forms: Sequence[Syntax], language: Syntax | None
) -> Module:
    with importer.instantiating(key, module, path) as inside:
        within = Importer(inside, importer.use)
        if language:
            built_in = _built_in(" ".join(language.datum.split()), language)
            within.bind(ImportSet(built_in, built_in.exports))
        importer.add_body(inside, forms)
        module.exports = provided(inside, lambda path: _module(within, path))
    return module


# Files that are not modules


def _load(importer: Importer, name: Syntax, source: Source | None) -> None:
    """Have a file that is not a module run at the program's top level, by the library's `load`.

    A module is expanded whole before any of it runs, so it could not use the macros of a loaded file. For a module,
    the file is therefore expanded now.
    """
    expansion, namespace = importer.expansion, importer.namespace
    if source and expansion.top is not namespace.program:
        for form in forms_in(source, fold_case=expansion.fold_case):
            importer.add_body(expansion.at(namespace.program), [form])
        return
    operands = (Constant(expansion.literal(name), name.span),)
    if symbol("load") in namespace.program.meanings:
        importer.forms.append(expansion.call("load", operands, name.span))
    else:
        load = expansion.reference(namespace.variable(symbol("load")), name.span)
        importer.forms.append(Application(load, operands, name.span))


# Submodules


def expand_submodule(expansion: Expansion, use: Use) -> Form:
    """Add forms to a submodule, which runs only if it is required. The program's own `main` is the exception."""
    name, *forms = use.operands("name")
    title, top, namespace = symbol_of(use.identifier(name, "the submodule").datum), expansion.top, expansion.namespace
    if title.name == "main" and top is namespace.program and not isinstance(use.span.source, LoadedSource):
        importer = Importer(expansion, use)
        _instantiate(importer, use, Module("main", namespace.new_top_level(top, "main")), name, forms, None)
        return importer.result()
    namespace.record(top.submodules, title, [*top.submodules.get(title, []), *forms])
    return ok(use.span)


def _submodule(importer: Importer, outer: Syntax, names: Sequence[Syntax]) -> Module:
    """The module at `(submod outer name ...)`, where `outer` is a file, or "." for the module that this is in."""
    if isinstance(outer.datum, String) and outer.datum.text in (".", ".."):
        top = importer.expansion.top
        module: Module | None = Module(outer.datum.text, top if outer.datum.text == "." else top.outside)
    else:
        module = _module(importer, outer)
    for name in names:
        if not (module and module.top and importer.name(name) in module.top.submodules):
            raise importer.use.error(f"{outer} has no submodule {name}", name)
        module = _instance_of_submodule(importer, module.top, name)
    return module or Module(str(outer))


def _instance_of_submodule(importer: Importer, enclosing: TopLevel, name: Syntax) -> Module:
    """One of the submodules of a top level. It sees all that is defined there."""
    title = importer.name(name)
    if module := importer.instance((enclosing, title), name):
        return module
    module = Module(title.name, importer.namespace.new_top_level(enclosing, enclosing.prefix + title.name))
    return _instantiate(importer, (enclosing, title), module, name, enclosing.submodules[title], None)
