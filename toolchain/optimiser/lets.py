"""Recognising `let`. A lambda that is applied directly only names some values, so it needs no closure and no call."""

from toolchain.optimiser.forms import Let, rewrite_parts
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks
from toolchain.syntax.forms import Application, Form, Lambda
from toolchain.syntax.trees import takes_exactly


def recognise_lets(form: Form, facts: GlobalFacts, remarks: Remarks) -> Form:
    """Take a form, and give it with each `((lambda (x ...) body) value ...)` marked as a `Let`."""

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
