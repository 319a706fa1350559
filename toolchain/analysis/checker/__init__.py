"""`schemec check`: finding mistakes without running. `scheme` checks Scheme, and `machines` checks register code."""

from collections.abc import Iterator, Mapping, Sequence

from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.operations import Operation
from toolchain.analysis.checker.findings import Finding, in_order, read_checked
from toolchain.analysis.checker.quoted import quoted_machines
from toolchain.analysis.checker.scheme import check_scheme
from toolchain.analysis.subject import is_machine
from toolchain.linker.settings import Settings

__all__ = ["check"]


def check(sources: Sequence[Source], settings: Settings) -> list[Finding]:
    """The mistakes in some files, in order. The Scheme files make one program, and the others make one machine."""
    findings: list[Finding] = []
    scheme: list[tuple[Value, Span]] = []
    machine: list[tuple[Value, Span]] = []
    is_complete = True
    for source in sources:
        forms = read_checked(source, settings.fold_case, findings)
        is_complete &= forms is not None
        (machine if is_machine(forms or []) else scheme).extend(forms or [])
    findings += check_scheme(scheme, fold_case=settings.fold_case, is_complete=is_complete)
    for quoted in quoted_machines(scheme):
        findings += _check_machine(quoted.forms, settings, quoted.operations)
    if machine and is_complete:
        findings += _check_machine(machine, settings)
    return in_order(findings, sources)


def _check_machine(
    forms: Sequence[tuple[Value, Span]], settings: Settings, operations: Mapping[str, Operation] | None = None
) -> Iterator[Finding]:
    # Only register code is checked on a control-flow graph, so a check of Scheme need not wait for networkx to load.
    from toolchain.analysis.checker.machines import check_machine

    return check_machine(forms, settings, operations)
