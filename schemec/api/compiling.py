"""`schemec.compile`."""

from typing import Unpack

from runtime.machine.instructions import LabelRef
from schemec.api.sequences import InstructionSequence
from schemec.api.settings import Compiler, LimitOptions, limits_among, settings_of
from schemec.api.sources import Code, scheme_of
from toolchain.compiler.generators import NEXT, RETURN, VAL, Linkage
from toolchain.linker.supervision import supervised
from toolchain.linker.whole_programs import compile_program
from toolchain.reports.listing import listing


def compile(
    *program: Code,
    target: str = VAL,
    linkage: str = "next",
    level: int = 0,
    fold_case: bool = False,
    compiler: Compiler = "standard",
    **limits: Unpack[LimitOptions],
) -> InstructionSequence:
    """Compile as in section 5.5. `linkage` is "next", "return" or a label's name. A mistake raises `Error`."""
    if linkage == "return" and target != VAL:
        raise ValueError('with the linkage "return", the target must be "val"')
    onward: Linkage = NEXT if linkage == "next" else RETURN if linkage == "return" else LabelRef(linkage)
    settings = settings_of(level=level, compiler=compiler, **limits_among(limits))
    with supervised(settings, in_python=True):
        forms = scheme_of(*program, fold_case=fold_case).forms
        code = compile_program(forms, level, target, onward, fold_case=fold_case, compiler=settings.compiler).code
    return InstructionSequence(frozenset(code.needs), frozenset(code.modifies), listing(code))
