"""What `import` and `require` share: instantiating a module once, and choosing and binding its exports."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import NamedTuple, TypeAlias

from runtime import prelude
from runtime.data.dialects import RACKET_PREFIX
from runtime.data.errors import Error, suggestions
from runtime.data.values import UNSPECIFIC, Symbol, symbol
from toolchain.syntax.expander.core import definition, in_two_passes, ok
from toolchain.syntax.expander.expansion import Expansion, sequence
from toolchain.syntax.expander.inclusion import forms_in
from toolchain.syntax.expander.keywords import BUILT_IN, CONTEXTUAL, Keyword, Unavailable, Use
from toolchain.syntax.expander.languages import printing_values
from toolchain.syntax.expander.namespace import TopLevel, built_in_variables, has_racket_meaning
from toolchain.syntax.expander.renaming import rename_variables
from toolchain.syntax.expander.scopes import Meaning
from toolchain.syntax.expander.syntax import Syntax, symbol_of
from toolchain.syntax.forms import Constant, Form
from toolchain.syntax.languages import language_of, prints_values
from toolchain.syntax.loading import name_defined_by
from toolchain.syntax.trees import in_sequence

Export: TypeAlias = Meaning | Symbol
"""What an exported name stands for. A symbol stands for the built-in variable or keyword of that name."""

Exports: TypeAlias = dict[Symbol, Export]


class Module:
    """A library or a module. A built-in one has no top level. One of Racket's is `partial`: it has more names there."""

    def __init__(self, title: str, top: TopLevel | None = None, *, partial: bool = False) -> None:
        self.title = title
        self.top = top
        self.is_partial = partial
        self.exports: Exports = {}
        self.is_being_expanded = False


def built_in_module(title: str, names: str, *, partial: bool = False) -> Module:
    """The module for an entry in a table of libraries. `name|other` exports the built-in `other` as `name`."""
    module = Module(title, partial=partial)
    for word in names.split():
        name, _, other = word.partition("|")
        module.exports[symbol(name)] = symbol(other or name)
    return module


def is_built_in(name: str) -> bool:
    if name.startswith(RACKET_PREFIX):
        return has_racket_meaning(name.removeprefix(RACKET_PREFIX))
    return name in built_in_variables() or name in BUILT_IN or name in CONTEXTUAL or name in prelude.macro_names()


class ImportSet(NamedTuple):
    """Some of a module's exports, under the names that they are to be given."""

    module: Module
    names: Exports


class Importer:
    """Carries out one `import` or `require`, and collects the code of the modules that it instantiates."""

    def __init__(self, expansion: Expansion, use: Use) -> None:
        self.expansion = expansion
        self.namespace = expansion.namespace
        self.use = use
        self.forms: list[Form] = []
        self._bound: dict[Symbol, Module] = {}

    def result(self) -> Form:
        return sequence([*self.forms, ok(self.use.span)], self.use.span)

    # Instantiating modules

    def instance(self, key: Hashable, path: Syntax) -> Module | None:
        """The module that has been instantiated under this key, if there is one."""
        module = self.namespace.modules.get(key)
        if module and module.is_being_expanded:
            waiting = [each for each in self.namespace.modules.values() if each.is_being_expanded]
            circle = " needs ".join(each.title for each in [*waiting[waiting.index(module) :], module])
            hint = "move what they both need into a module of its own"
            raise self.use.error(f"modules cannot depend on each other in a circle: {circle}", path, hint)
        return module

    @contextmanager
    def instantiating(self, key: Hashable, module: Module, path: Syntax) -> Iterator[Expansion]:
        """The expansion of a new module's body. Its errors say where the module was asked for."""
        assert module.top
        if not self.expansion.defines_globals:
            raise self.use.error(f"{module.title} can be imported only at the top level", path)
        self.namespace.record(self.namespace.modules, key, module)
        module.is_being_expanded = True
        try:
            yield self.expansion.at(module.top)
        except Error as error:
            if error.span and error.span.source is not path.span.source:
                error.hints.append(f"{module.title} is imported at {path.span}")
            raise
        module.is_being_expanded = False

    def add_body(self, inside: Expansion, forms: Sequence[Syntax]) -> None:
        """Expand the body of a module. As in a procedure's, each definition is in scope in all of it."""
        inside.limits.allow_for(sum(form.span.end - form.span.start for form in forms))
        body = in_two_passes(inside, forms)
        if forms and prints_values(forms[0].span.source):
            body = printing_values(inside, body)
        for form in in_sequence(tuple(body)):
            if not (isinstance(form, Constant) and (form.value is symbol("ok") or form.value is UNSPECIFIC)):
                self.forms.append(form)
        rename_variables(inside.scopes)

    # Choosing names

    def renamings(self, clauses: Sequence[Syntax], *, bare: bool = False) -> list[tuple[Syntax, Symbol]]:
        """The old and the new name in each `(old new)`. With `bare`, a name may also stand alone, and is kept."""
        pairs = []
        for clause in clauses:
            parts = [clause, clause] if bare and clause.is_identifier else clause.items() or []
            if len(parts) != 2:
                raise self.use.error(f"expected two names, as in (old new), but found {clause}", clause)
            pairs.append((parts[0], self.name(parts[1])))
        return pairs

    def name(self, part: Syntax) -> Symbol:
        return symbol_of(self.use.identifier(part, "a variable or a macro").datum)

    def only(self, chosen: ImportSet, pairs: Sequence[tuple[Syntax, Symbol]]) -> ImportSet:
        return ImportSet(chosen.module, {new: self._export(chosen, old) for old, new in pairs})

    def without(self, chosen: ImportSet, names: Sequence[Syntax]) -> ImportSet:
        left_out = self.only(chosen, [(name, self.name(name)) for name in names]).names
        return ImportSet(chosen.module, {name: each for name, each in chosen.names.items() if name not in left_out})

    def prefixed(self, chosen: ImportSet, prefix: Syntax) -> ImportSet:
        text = self.use.identifier(prefix, "a prefix").datum.name
        return ImportSet(chosen.module, {symbol(text + name.name): each for name, each in chosen.names.items()})

    def renamed(self, chosen: ImportSet, pairs: Sequence[tuple[Syntax, Symbol]]) -> ImportSet:
        names = self.without(chosen, [old for old, _ in pairs]).names
        for old, new in pairs:
            export = self._export(chosen, old)
            if names.setdefault(new, export) is not export:
                raise self.use.error(f"{old} cannot be renamed {new}, since that name is imported too", old)
        return ImportSet(chosen.module, names)

    def _export(self, chosen: ImportSet, part: Syntax) -> Export:
        name, module = self.name(part), chosen.module
        if name in chosen.names:
            return chosen.names[name]
        if module.is_partial:  # Files often ask Racket for more than they use, so only a use is refused.
            if has_racket_meaning(name.name):
                return symbol(RACKET_PREFIX + name.name)
            return name if is_built_in(name.name) else Unavailable(name.name, f"{name} from Racket's {module.title}")
        if name in module.exports:
            raise self.use.error(f"{name} has been renamed or left out by the form inside this one", part)
        hints = suggestions(name.name, [each.name for each in chosen.names])
        if module.top and name in module.top.meanings:
            hints = [f"{name} is private: {module.title} must name it in its export or provide form"]
        raise self.use.error(f"{module.title} does not export {name}", part, *hints)

    # Binding names

    def bind(self, chosen: ImportSet, *, definitions_win: bool = False) -> None:
        """Give the chosen names their meanings. With `definitions_win`, those that are defined here keep theirs."""
        module, top = chosen.module, self.expansion.top
        self.namespace.record(top.imports, module, top.imports.get(module, {}) | chosen.names)
        for name, export in chosen.names.items():
            if export is name:  # A built-in name is visible everywhere already.
                continue
            if not self.expansion.defines_globals:
                raise self.use.error(f"{name} can be imported only at the top level")
            meaning, earlier, origin = self._meaning(export), top.meanings.get(name), top.origins.get(name)
            if meaning is earlier or (earlier and not origin and (definitions_win or isinstance(export, Unavailable))):
                continue
            # At the program's top level, as at a prompt, a later import replaces an earlier one.
            rival = self._bound.get(name) if top is self.namespace.program else origin
            if rival and rival.top:
                if not module.top:
                    continue
                hint = "leave one out or rename it, as with except or except-in"
                raise self.use.error(f"{name} comes from both {rival.title} and {module.title}", None, hint)
            self._bound[name] = module
            self._bind(name, meaning, module)

    def _meaning(self, export: Export) -> Meaning:
        if not isinstance(export, Symbol):
            return export
        contextual = CONTEXTUAL.get(export.name)
        return contextual.keyword if contextual else self.namespace.find_in_library(export)

    def _bind(self, name: Symbol, meaning: Meaning, module: Module) -> None:
        """Bind one name, usually to the module's own variable.

        The program is expanded a form at a time, so it may have used the name already, or may define it further down.
        In both cases all its forms must share one variable, which starts as a copy of the module's.
        """
        expansion, top, span = self.expansion, self.expansion.top, self.use.span
        if isinstance(meaning, Keyword) and not module.top and name in self._defined_in_the_file:
            return
        is_shared = top is self.namespace.program and (name in top.variables or name in self._defined_in_the_file)
        if is_shared and not isinstance(meaning, Keyword):
            copy = self.namespace.define_variable(top, name)
            self.forms.append(definition(expansion, copy, expansion.reference(meaning, span), span))
            if not meaning.assigned:  # A copy would not follow the module's assignments.
                return
        self.namespace.define(top, name, meaning, module)

    @cached_property
    def _defined_in_the_file(self) -> set[Symbol | None]:
        """The names that the importing file defines. Only in Racket does that affect the forms above the definition."""
        source = self.use.span.source
        with suppress(Error):
            if language_of(source):
                return {name_defined_by(form.datum) for form in forms_in(source, fold_case=self.expansion.fold_case)}
        return set()


def exported(inside: Expansion, use: Use, name: Syntax) -> Export:
    """What a name in an `export` or a `provide` stands for."""
    meaning = inside.meaning(use.identifier(name, "a variable or a macro").datum)
    if isinstance(meaning, Keyword):
        return symbol(meaning.name) if BUILT_IN.get(meaning.name) is meaning else meaning
    namespace = inside.namespace
    if not namespace.is_undefined(meaning) or namespace.program in inside.top.and_outside():
        return meaning
    if is_built_in(namespace.spelling(meaning).name):
        return namespace.spelling(meaning)
    hints = suggestions(name.datum.name, [each.name for each in inside.top.meanings])
    raise use.error(f"{name} is exported, but is neither defined nor imported", name, *hints)


def add_export(exports: Exports, name: Symbol, export: Export, use: Use, part: Syntax) -> None:
    if exports.setdefault(name, export) is not export:
        raise use.error(f"two different things are exported as {name}", part)
