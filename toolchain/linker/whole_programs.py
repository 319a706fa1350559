"""A whole program as one instruction sequence, for listings and for analysis."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.operations import Operation
from runtime.table import OPERATIONS
from runtime.text.reader import read_all
from toolchain.compiler.choice import ChosenCompiler
from toolchain.compiler.generators import CONTINUE, ENV, NEXT, VAL, Linkage, Procedure
from toolchain.compiler.sequences import EMPTY, Code, preserving
from toolchain.linker.session import load_compiler, new_expander
from toolchain.linker.settings import Settings
from toolchain.optimiser import compiler_for
from toolchain.python_limits import seldom_collecting
from toolchain.syntax.forms import Form
from toolchain.syntax.loading import LoadFollower
from toolchain.syntax.trees import in_sequence


class CompiledProgram(NamedTuple):
    code: Code
    procedures: list[Procedure]  # in the order of the source
    operations: Mapping[str, Operation] = OPERATIONS  # with those of a user's compiler


def compile_program(
    data: Sequence[tuple[Value, Span]],
    level: int = 0,
    target: str = VAL,
    linkage: Linkage = NEXT,
    *,
    fold_case: bool = False,
    with_loaded_files: bool = False,
    compiler: ChosenCompiler | None = None,
) -> CompiledProgram:
    """Compile the top-level forms in order, and join them as `begin` would.

    With `with_loaded_files`, a `load` at the top level is replaced by the forms of its file. A `compiler` is used in
    place of the one for the `level`.
    """
    chosen = (
        load_compiler(Settings(compiler=compiler, fold_case=fold_case))
        if compiler
        else compiler_for(level, program=data)
    )
    expand = partial(new_expander(fold_case=fold_case).expand, keep=chosen.native_forms)
    with seldom_collecting():
        if with_loaded_files:
            forms = list(_with_loaded_files(data, expand, LoadFollower(), fold_case))
        else:
            forms = [expand(datum, span) for datum, span in data]
        sequences = chosen.compile_together([(form, linkage if form is forms[-1] else NEXT) for form in forms], target)
    program = sequences.pop() if sequences else EMPTY
    for sequence in reversed(sequences):
        program = preserving([ENV, CONTINUE], sequence, program)
    procedures = sorted(chosen.procedures, key=lambda procedure: procedure.form.span.start)
    return CompiledProgram(program, procedures, {**OPERATIONS, **chosen.own_operations})


def _with_loaded_files(
    data: Iterable[tuple[Value, Span]], expand: Callable[[Value, Span], Form], loads: LoadFollower, fold_case: bool
) -> Iterator[Form]:
    for datum, span in data:
        whole = expand(datum, span)
        loads.notice(whole)
        parts = list(in_sequence((whole,)))
        for form in parts if any(map(loads.is_load, parts)) else [whole]:
            loaded: list[tuple[Value, Span]] = []
            with suppress(Error):  # a load that cannot be followed stays in the code, and fails when it is run
                sources = [each for each in loads.sources_loaded_by(form) or () if not each.built_in]
                loaded = [each for source in sources for each in read_all(source, fold_case=fold_case)]
            yield from _with_loaded_files(loaded, expand, loads, fold_case) if loaded else [form]
