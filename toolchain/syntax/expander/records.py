"""`define-record-type`, MIT Scheme's `define-structure` and Racket's `struct`, which define a record's procedures."""

from __future__ import annotations

from functools import partial

from runtime.data.values import NIL, symbol
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import Use, contextual, macro
from toolchain.syntax.expander.syntax import Syntax, built_in_form, symbol_of, syntax_list


class _Definitions:
    """The definitions that one record type makes. `struct_options` are the last operands of `%struct-type`."""

    def __init__(self, use: Use, variable: Syntax, name: str, fields: list[Syntax], *struct_options: Syntax) -> None:
        use.distinct(fields, "a field")
        self._use = use
        self._form = partial(built_in_form, use.span)
        self._variable = variable
        self._positions = {field.datum: position for position, field in enumerate(fields)}
        self._procedures: list[tuple[Syntax, Syntax]] = []
        type_name = Syntax(symbol(name), variable.span)
        operands = self._quoted(type_name), self._quoted(syntax_list(fields, use.span)), *struct_options
        self._type = self._form("%struct-type" if struct_options else "%record-type", *operands)

    def add(self, maker: str, name: Syntax, *fields: Syntax) -> None:
        """Define `name` as the procedure that the primitive `maker` builds for the type and these fields."""
        self._use.identifier(name, "a procedure")
        for field in fields:
            if self._use.identifier(field, "a field").datum not in self._positions:
                raise self._use.error(f"{field} is not one of the fields", field, "each field needs its own clause")
        positions = [Syntax(self._positions[field.datum], field.span) for field in fields]
        self._procedures.append((name, self._form(maker, self._variable, self._quoted(name), *positions)))

    def names(self) -> list[Syntax]:
        return [self._variable, *[name for name, _ in self._procedures]]

    def syntax(self) -> Syntax:
        """All the definitions, in a `begin`."""
        self._use.distinct([name for name, _ in self._procedures], "defined")
        # A constructor may have the same name as the type. It is then defined last, since the others need the type.
        procedures = sorted(self._procedures, key=lambda procedure: procedure[0].datum is self._variable.datum)
        definitions = [(self._variable, self._type), *procedures]
        return self._form("begin", *[self._form("define", name, value) for name, value in definitions])

    def _quoted(self, datum: Syntax) -> Syntax:
        return self._form("quote", datum)


def _named(name: str, origin: Syntax) -> Syntax:
    """An identifier that the user did not write, such as `make-point`, placed at the syntax that it comes from."""
    return Syntax(symbol(name), origin.span)


@macro(
    "define-record-type", "(define-record-type name (constructor field ...) predicate (field accessor modifier) ...)"
)
def rewrite_record_type(expansion: Expansion, use: Use) -> Syntax:
    header, constructor, predicate, *clauses = use.operands("name", "constructor", "predicate")
    if header.is_pair and header.datum.cdr is not NIL:
        raise use.error("a record type with a parent or options is not supported", header)
    variable = use.identifier(header.car if header.is_pair else header, "the record type")
    name = variable.datum.name
    if len(name) > 2 and name[0] + name[-1] == "<>":
        name = name[1:-1]

    fields = []
    for clause in clauses:
        parts = [clause] if clause.is_identifier else use.items(clause, "a field and its accessor")
        if not 1 <= len(parts) <= 3:
            raise use.error(f"expected (field accessor) or (field accessor modifier), but found {clause}", clause)
        use.identifier(parts[0], "a field")
        fields.append(parts)
    field_names = [parts[0] for parts in fields]
    definitions = _Definitions(use, variable, name, field_names)

    if constructor.is_pair:
        procedure, *arguments = use.items(constructor, "the constructor and its fields")
        definitions.add("%record-constructor", procedure, *arguments)
        use.distinct(arguments, "a parameter")
    elif constructor.datum is not False:
        procedure = _named(f"make-{name}", constructor) if constructor.datum is True else constructor
        definitions.add("%record-constructor", procedure, *field_names)
    if predicate.datum is not False:
        definitions.add("%record-predicate", _named(f"{name}?", predicate) if predicate.datum is True else predicate)
    for field, *procedures in fields:
        for maker, procedure in zip(("%record-accessor", "%record-modifier"), procedures, strict=False):
            definitions.add(maker, procedure, field)
    return definitions.syntax()


@macro("define-structure", "(define-structure name field ...), or (define-structure (name option ...) field ...)")
def rewrite_structure(expansion: Expansion, use: Use) -> Syntax:
    header, *fields = use.operands("name")
    title, *options = use.items(header, "a name and options") if header.is_pair else [header]
    name = use.identifier(title, "the structure").datum.name
    for field in fields:
        use.identifier(field, "a field")
    definitions = _Definitions(use, _named(f"rtd:{name}", title), name, fields)

    prefix, constructors = f"{name}-", 0
    for option in options:
        kind, *values = option.items() or [option]
        match str(kind), values:
            case "constructor", [procedure]:
                definitions.add("%record-constructor", procedure, *fields)
                constructors += 1
            case "constructor", [procedure, arguments]:
                definitions.add("%record-constructor", procedure, *use.items(arguments, "the constructor's fields"))
                constructors += 1
            case "copier", [] | [_]:
                definitions.add("%record-copier", values[0] if values else _named(f"copy-{name}", option))
            case "conc-name", [value] if value.datum is False or value.is_identifier:
                prefix = value.datum.name if value.is_identifier else ""
            case _:
                hint = "the options are (constructor name (field ...)), (copier name) and (conc-name prefix)"
                raise use.error(f"the option {option} is not supported", option, hint)
    if not constructors:
        definitions.add("%record-constructor", _named(f"make-{name}", title), *fields)
    definitions.add("%record-predicate", _named(f"{name}?", title))
    for field in fields:
        definitions.add("%record-accessor", _named(prefix + field.datum.name, field), field)
        definitions.add("%record-modifier", _named(f"set-{prefix}{field.datum.name}!", field), field)
    return definitions.syntax()


_MUTABLE, _TRANSPARENT = "#:mutable", "#:transparent"


def _is_struct(expansion: Expansion, form: Syntax) -> bool:
    """Whether a form is Racket's, and not a call of a procedure `struct` that may be defined further down."""
    parts = form.items() or []
    has_fields = any(part.items() is not None for part in parts[2:4])
    return expansion.defines_globals or (has_fields and parts[1].is_identifier)


@contextual("struct", _is_struct)
@contextual("define-struct", lambda expansion, form: True)
@macro("struct", "(struct name (field ...) option ...), or (struct name parent (field ...) option ...)")
@macro("define-struct", "(define-struct name (field ...) option ...)")
def rewrite_struct(expansion: Expansion, use: Use) -> Syntax:
    title, *rest = use.operands("name", "list of fields")
    parent = Syntax(False, use.span)
    if use.name == "struct" and rest[0].is_identifier and len(rest) > 1:
        parent, *rest = rest
    elif use.name == "define-struct" and len(title.items() or []) == 2:
        title, parent = title.split()[0]
    name = use.identifier(title, "the struct").datum.name
    options = _struct_options(use, rest[1:], (_MUTABLE, _TRANSPARENT))
    clauses = [(each.is_pair and each.items()) or [each] for each in use.items(rest[0], "a list of fields")]
    fields = [use.identifier(field, "a field") for field, *_ in clauses]

    transparent = Syntax(_TRANSPARENT in options, use.span)
    definitions = _Definitions(use, _named(f"struct:{name}", title), name, fields, transparent, parent)
    definitions.add("%struct-constructor", title)
    if use.name == "define-struct":
        definitions.add("%struct-constructor", _named(f"make-{name}", title))
    definitions.add("%record-predicate", _named(f"{name}?", title))
    for field, *field_options in clauses:
        definitions.add("%record-accessor", _named(f"{name}-{field.datum.name}", field), field)
        if _MUTABLE in options | _struct_options(use, field_options, (_MUTABLE,)):
            definitions.add("%record-modifier", _named(f"set-{name}-{field.datum.name}!", field), field)
    if expansion.defines_globals:
        expansion.top.structs[symbol_of(title.datum)] = definitions.names()
    return definitions.syntax()


def _struct_options(use: Use, options: list[Syntax], allowed: tuple[str, ...]) -> set[str]:
    for option in options:
        if not option.is_identifier or option.datum.name not in allowed:
            raise use.error(f"expected {' or '.join(allowed)}, but found {option}", option)
    return {option.datum.name for option in options}
