"""The procedure `compile` of section 5.5.1, for programs that call it themselves."""

from runtime.data.values import Value, make_list, symbol
from runtime.machine.context import Context
from runtime.machine.instructions import LabelRef
from runtime.machine.notation import to_datum
from toolchain.compiler.generators import NEXT, RETURN, Compiler
from toolchain.syntax.forms import Form


class _BookCompiler(Compiler):
    """A run has one of these, so that label numbers go on from one call to the next, as they do in the book."""

    def __init__(self, context: Context) -> None:
        super().__init__()


def book_compiler(context: Context) -> Compiler:
    return context.state(_BookCompiler)


def instruction_sequence(compiler: Compiler, form: Form, target: str, linkage: str) -> Value:
    """The code for a form as the book's compiler represents it: (needs modifies statements)."""
    code = compiler.compile_top_level(form, target, {"next": NEXT, "return": RETURN}.get(linkage) or LabelRef(linkage))
    compiler.procedures.clear()
    order = dict.fromkeys([*compiler.all_registers, *code.needs, *code.modifies])
    uses = [make_list([symbol(name) for name in order if name in use]) for use in (code.needs, code.modifies)]
    return make_list([*uses, make_list(map(to_datum, code.statements()))])
