"""A lambda that is applied where it stands needs no closure and no call: it only names some values."""

from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.remarks import Remarks
from toolchain.syntax.forms import Application, Form, Lambda
from toolchain.syntax.trees import Let, rewrite_parts, takes_exactly


def open_lets(form: Form, knowledge: Knowledge, remarks: Remarks) -> Form:
    def rewrite(form: Form) -> Form:
        form = rewrite_parts(form, rewrite)
        match form:
            case Let():
                pass
            case Application(Lambda() as procedure, operands, span) if takes_exactly(procedure, len(operands)):
                remarks.add("{}", span)
                return Let(procedure, operands, span)
        return form

    return rewrite(form)
