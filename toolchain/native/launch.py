"""What main.c needs besides the image: the settings, and which values to print. See runtime/native/launch.h."""

import os
from collections.abc import Sequence
from typing import NamedTuple, TextIO

from runtime.data.dialects import MIT, Dialect
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.stack import DEFAULT_LIMIT
from toolchain.linker.found_machines import FoundMachine
from toolchain.linker.settings import Settings
from toolchain.native.c_names import c_string
from toolchain.native.image import Image
from toolchain.native.linking import machine_image, program_image
from toolchain.native.translation import translate
from toolchain.syntax.languages import prints_values
from toolchain.syntax.programs import Program

ECHO, SHOW = 1, 2  # the ways of printing a form's value, as in launch.h
_NO_LIMIT = 2**64 - 1


class Linked(NamedTuple):
    """An image, and how the value of each of its forms is printed."""

    image: Image
    printing: Sequence[int]
    dialect: Dialect


def linked_program(
    program: Program,
    settings: Settings,
    warnings: TextIO,
    machine: FoundMachine | None = None,
    forms: Sequence[tuple[Value, Span]] | None = None,
) -> Linked:
    """A Scheme program, or these `forms` of it. If its files are a `machine`, that runs first, and then each -e."""
    if machine and forms is None and not program.added_forms:
        return Linked(machine_image(machine, settings, warnings), [SHOW], MIT)
    if forms is None:
        forms = program.added_forms if machine else program.forms
    first_shown = 0 if machine else program.first_expression
    image = program_image(program, settings, warnings, listing=machine and machine.controller, forms=forms)
    printing = [ECHO * prints_values(span.source) | SHOW * (i >= first_shown) for i, (_, span) in enumerate(forms)]
    return Linked(image, [0] * bool(machine) + printing, forms[0][1].source.dialect if forms else MIT)


def run_time_settings(settings: Settings) -> dict[str, int | float]:
    """The numbers in settings.h that the toolchain can choose afresh for each run of an executable."""
    return {
        "max_stack": min(settings.max_stack, _NO_LIMIT),
        "max_steps": _NO_LIMIT if settings.max_steps is None else min(settings.max_steps, _NO_LIMIT),
        "max_output": _NO_LIMIT if settings.max_output is None else min(settings.max_output, _NO_LIMIT),
        "max_seconds": float(settings.max_seconds or 0),
        "max_memory": float(settings.max_memory or 0),
        "gave_max_steps": int(settings.max_steps is not None),
        "gave_max_stack": int(settings.max_stack != DEFAULT_LIMIT),
        "sandbox": int(settings.sandbox),
        "stress_collector": int(settings.stress or bool(os.environ.get("SCHEMEC_STRESS"))),
    }


def standalone_c(linked: Linked, settings: Settings, *, statistics: bool) -> str:
    """The C for an executable that stands alone. Its settings are built in."""
    numbers = {name: f"{n}u" if isinstance(n, int) else repr(n) for name, n in run_time_settings(settings).items()}
    fields = {**numbers, "seed": c_string(None if settings.seed is None else str(settings.seed))}
    code = translate(linked.image, counts=statistics or settings.max_steps is not None)
    return code + launch_c(linked, settings, fields, "PRINTS_STATISTICS" if statistics else "STANDS_ALONE")


def launch_c(linked: Linked, settings: Settings, fields: dict[str, str], kind: str) -> str:
    dialect = ", ".join(f".{name} = {str(value).lower()}" for name, value in linked.dialect._asdict().items())
    fields = {
        "dialect": f"{{{dialect}}}",
        "fold_case": str(settings.fold_case).lower(),
        "discipline": f"{settings.stack.upper().replace('-', '_')}_STACK",
        **fields,
    }
    initialisers = "".join(f"    .{name} = {value},\n" for name, value in fields.items())
    printing = ", ".join(map(str, [*linked.printing, 0]))  # C has no empty arrays
    return (
        f'\n#include "launch.h"\n\nSettings settings = {{\n{initialisers}}};\n\n'
        f"const Launch launch = {{{kind}, (const uint8_t[]){{{printing}}}}};\n"
    )
