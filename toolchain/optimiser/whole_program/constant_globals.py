"""The pass that marks the globals which never change, so that later passes may put their values in their place."""

from dataclasses import replace

from runtime.data.values import Symbol
from toolchain.optimiser.forms import Primitive, rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import ConstantGlobal, sequence
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.syntax.forms import Application, Begin, Definition, Form, Lambda, Reference


def mark_constant_globals(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with a `ConstantGlobal` for each use of a global that cannot fail or change.

    If a procedure has only one definition but might be called before that has run, its call first looks it up, in case
    that fails. It is constant from then on.
    """
    marked: dict[Symbol, None] = {}
    being_defined: list[Symbol] = []  # a procedure that is running has been defined

    def rewrite(form: Form) -> Form:
        match form:
            case Reference(variable, span) if variable.is_global:
                if variable.name in known.constant or variable.name in being_defined:
                    marked[variable.name] = None
                    return ConstantGlobal(variable, span)
                in_library = known.in_library(variable)
                return ConstantGlobal(in_library, span) if in_library else form
            case Definition(variable, Lambda()) if variable.is_global and variable.name in known.values:
                being_defined.append(variable.name)
                form = rewrite_parts(form, rewrite)
                being_defined.pop()
                return form
        form = rewrite_parts(form, rewrite)
        match form:
            case Primitive() | Application(ConstantGlobal()):
                pass
            case Application(Reference(variable, span) as lookup) if variable.is_global:
                if isinstance(known.values.get(variable.name), Lambda | Primitive):
                    return sequence([lookup, replace(form, operator=ConstantGlobal(variable, span))])
            case Begin(body) if type(form) is Begin:
                return sequence(body)
        return form

    form = rewrite(form)
    if marked:
        remarks.add(" ".join(map(escaped, marked)))
    return form
