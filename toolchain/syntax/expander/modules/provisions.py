"""Racket's `provide` and `#%provide`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from runtime.data.values import Symbol, symbol
from toolchain.syntax.expander.core import ok
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.modules.importing import Export, Exports, Importer, Module, add_export, exported
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Form

_FORMS = {
    "provide": "all-defined-out all-from-out rename-out except-out prefix-out struct-out combine-out protect-out",
    "#%provide": "all-defined all-defined-except prefix-all-defined prefix-all-defined-except all-from all-from-except"
    " rename struct protect",
}


def expand_provide(expansion: Expansion, use: Use) -> Form:
    """Nothing to run. The form is kept until the module's definitions are known. The program exports to nobody."""
    for part in use.operands():
        if not part.is_identifier and not (
            part.is_pair and any(str(part.car) in each.split() for each in _FORMS.values())
        ):
            raise _unsupported(use, part)
    if expansion.top is not expansion.namespace.program:
        expansion.top.provisions.append(use)
    return ok(use.span)


def _unsupported(use: Use, part: Syntax) -> Exception:
    hint = f"a name can be provided, and so can these forms: {', '.join(_FORMS[use.name].split())}"
    return use.error(f"{part} is not supported", part, hint)


def provided(inside: Expansion, find_module: Callable[[Syntax], Module | None]) -> Exports:
    """The exports of a module whose body has been expanded."""
    exports: Exports = {}
    for use in inside.top.provisions:
        provision = _Provision(inside, use, find_module)
        for part in use.operands():
            for name, export in provision.names([part]):
                add_export(exports, name, export, use, part)
    return exports


_Names = list[tuple[Symbol, Export]]


class _Provision:
    """Works out what the parts of one `provide` form export."""

    def __init__(self, inside: Expansion, use: Use, find_module: Callable[[Syntax], Module | None]) -> None:
        self._inside = inside
        self._top = inside.top
        self._use = use
        self._parser = Importer(inside, use)
        self._find_module = find_module

    def names(self, parts: Sequence[Syntax]) -> _Names:
        self._inside.limits.spend(STEP_COST * 4)
        return [each for part in parts for each in self._names_of(part)]

    def _names_of(self, part: Syntax) -> _Names:
        if part.is_identifier:
            return self._renamed([(part, self._parser.name(part))])
        head, *operands = part.items() or [part]
        match str(head), operands:
            case "all-defined-out" | "all-defined" | "all-defined-except", _:
                return self._without(self._defined(), operands)
            case "prefix-all-defined" | "prefix-all-defined-except", [prefix, *names]:
                return self._prefixed(prefix, self._without(self._defined(), names))
            case "all-from-out" | "all-from", _:
                return [each for path in operands for each in self._imported_from(path)]
            case "all-from-except", [path, *names]:
                return self._without(self._imported_from(path), names)
            case "rename-out", _:
                return self._renamed(self._parser.renamings(operands))
            case "rename", [old, new]:
                return self._renamed([(old, self._parser.name(new))])
            case "except-out", [whole, *others]:
                return self._without(self.names([whole]), others)
            case "prefix-out", [prefix, inner]:
                return self._prefixed(prefix, self.names([inner]))
            case ("struct-out", [name]) | ("struct", [name, _]):
                if self._parser.name(name) not in self._top.structs:
                    raise self._use.error(f"{name} is not a struct of this module", name)
                return self.names(self._top.structs[self._parser.name(name)])
            case "combine-out" | "protect-out" | "protect", _:
                return self.names(operands)
        raise _unsupported(self._use, part)

    def _renamed(self, pairs: Sequence[tuple[Syntax, Symbol]]) -> _Names:
        return [(new, exported(self._inside, self._use, old)) for old, new in pairs]

    def _defined(self) -> _Names:
        """What the module defines itself, except the names that macros introduced."""
        meanings, origins = self._top.meanings.items(), self._top.origins
        own = [(name, meaning) for name, meaning in meanings if isinstance(name, Symbol) and not origins[name]]
        return [(name, meaning) for name, meaning in own if name.name != "%values"]

    def _imported_from(self, path: Syntax) -> _Names:
        """What was imported from a module, under the names that it has here, unless a definition hides it."""
        module = self._find_module(path)
        if module is None:
            return []
        if module not in self._top.imports:
            raise self._use.error(f"{path} is not required by this module", path)
        hidden = dict(self._defined())
        return [(name, export) for name, export in self._top.imports[module].items() if name not in hidden]

    def _without(self, names: _Names, parts: Sequence[Syntax]) -> _Names:
        for part in parts:
            left_out = [export for _, export in self._names_of(part)]
            if not set(left_out) <= {export for _, export in names}:
                raise self._use.error(f"{part} cannot be left out, since it is not among these names", part)
            names = [(name, export) for name, export in names if export not in left_out]
        return names

    def _prefixed(self, prefix: Syntax, names: _Names) -> _Names:
        return [(symbol(self._parser.name(prefix).name + name.name), export) for name, export in names]
