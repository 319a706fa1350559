"""`schemec check`: finding mistakes without running. `scheme` checks Scheme, and `machines` checks register code."""

from collections.abc import Sequence

from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.evaluator.controllers import is_variant
from toolchain.analysis.checker.findings import WARNING, Finding, in_order, read_checked
from toolchain.analysis.checker.programs import ExpandedProgram
from toolchain.analysis.checker.scheme import check_scheme
from toolchain.analysis.subject import is_machine
from toolchain.linker.ignored_redefinitions import ignored_redefinitions
from toolchain.linker.settings import Settings
from toolchain.notations.recognition import scheme_beside
from toolchain.syntax.languages import share_dialect, with_main_last
from toolchain.syntax.programs import ChosenSource, Program

__all__ = ["check"]


def check(sources: Sequence[Source], settings: Settings) -> list[Finding]:
    """The mistakes in some files, in order. The Scheme files make one program, and so do the files of register code.

    If a file was given as `FILE::NAME`, only that one of its machines is checked.
    """
    findings: list[Finding] = []
    scheme: list[tuple[Value, Span]] = []
    code: list[tuple[Value, Span]] = []
    is_complete = True
    for source in sources:
        forms = read_checked(source, settings.fold_case, findings)
        is_complete &= forms is not None
        (code if is_machine(forms or []) else scheme).extend(with_main_last(forms or []))

    share_dialect(sources, scheme)
    program = ExpandedProgram(scheme, fold_case=settings.fold_case)
    if {"compile", "preserving"} <= program.first_definitions.keys():  # it may be a file for --compiler
        program.allow_support_procedures()
    findings += check_scheme(program, is_complete=is_complete)
    redefinitions = ignored_redefinitions(scheme, settings.fold_case)
    findings += [Finding.of(each, "ignored-redefinition", WARNING) for each in redefinitions]
    if beside := scheme_beside(code):
        # The definitions beside a controller may use those of --ops, or an evaluator's operations.
        stands_alone = is_complete and not settings.ops and not is_variant(code)
        operations = ExpandedProgram(beside, fold_case=settings.fold_case)
        operations.allow_support_procedures()
        findings += check_scheme(operations, is_complete=stands_alone)

    is_chosen = any(isinstance(span.source, ChosenSource) for _, span in scheme)
    if is_chosen or "make-machine" in program.globals_used:
        findings += _check_machines(scheme, settings)
    if code and is_complete:
        findings += _check_machines(code, settings)
    return in_order(findings, sources)


def _check_machines(forms: Sequence[tuple[Value, Span]], settings: Settings) -> list[Finding]:
    # Only register code is checked on a control-flow graph, so a check of Scheme need not wait for networkx to load.
    from toolchain.analysis.checker.machines import check_machines

    sources = tuple(dict.fromkeys(span.source for _, span in forms))
    return list(check_machines(Program(sources, tuple(forms), len(forms)), settings))
