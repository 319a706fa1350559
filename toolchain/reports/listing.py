"""The listing of a compiled program: register code that people can read, and that schemec can load again."""

from collections.abc import Iterable, Iterator

from runtime.machine.instructions import Label, Statement
from toolchain.compiler.sequences import Code
from toolchain.syntax.forms import Constant, Reference

_NOTE_COLUMN = 40


def listing(program: Code, *, annotate: bool = False) -> str:
    header = [f"; needs: {register_list(program.needs)}", f"; modifies: {register_list(program.modifies)}"]
    body = _annotated(program) if annotate else map(statement_line, program.statements())
    return "\n".join([*header, *body, ""])


def register_list(registers: Iterable[str]) -> str:
    return f"({' '.join(sorted(registers))})"


def statement_line(statement: Statement) -> str:
    return str(statement) if isinstance(statement, Label) else f"  {statement}"


def _annotated(program: Code) -> Iterator[str]:
    """The lines of a listing with comments. Each compound form is named at the point where its code starts."""
    for part in program.walk():
        if not isinstance(part, Code):
            line = statement_line(part)
            yield f"{line:{_NOTE_COLUMN}} ; {part.note}" if part.note else line
            continue
        if part.form and not isinstance(part.form, Constant | Reference):
            use = f"needs {register_list(part.needs)}, modifies {register_list(part.modifies)}"
            yield f"  ;; line {part.form.span.line}: {part.form.span.excerpt(60)}   {use}"
        yield from (f"  ;;   {remark}" for remark in part.remarks)
