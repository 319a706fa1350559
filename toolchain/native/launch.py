"""What main.c needs besides the image: the settings, and which values to print. See runtime/native/launch.h."""

import os
from collections.abc import Sequence
from enum import Flag
from typing import NamedTuple, TextIO

from runtime.data.dialects import MIT, Dialect
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.machine.stack import DEFAULT_LIMIT
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.settings import Settings
from toolchain.native.c_names import c_string
from toolchain.native.image import Image
from toolchain.native.linking import machine_image, program_image
from toolchain.native.translation import translate
from toolchain.notations.controllers import Controller
from toolchain.syntax.languages import prints_values
from toolchain.syntax.programs import Program

_NO_LIMIT = 2**64 - 1


class Printing(Flag):
    """What is done with the value of a top-level form. The same bits are in launch.h."""

    NONE = 0
    ECHO = 1  # it is printed as its language prints it
    SHOW = 2  # it is printed on a line of its own, as that of -e is. For a machine, its registers are
    REPORT_VALUE = 4  # its text is sent to the toolchain
    REPORT_ECHO = 8  # so are the lines that ECHO would print


class Linked(NamedTuple):
    """An image, and how the value of each of its forms is printed."""

    image: Image
    printing: Sequence[Printing]
    dialect: Dialect


def linked_machine(machine: FoundMachine, settings: Settings, warnings: TextIO) -> Linked:
    return Linked(machine_image(machine, settings, warnings), [Printing.SHOW], MIT)


def linked_program(
    forms: Sequence[tuple[Value, Span]],
    settings: Settings,
    warnings: TextIO,
    *,
    first_shown: int = 0,
    listing: Controller | None = None,
) -> Linked:
    """Top-level forms, which may come after a listing. Those from `first_shown` on were given with -e."""
    image = program_image(Program((), tuple(forms), 0), settings, warnings, listing=listing)
    printing = [Printing.NONE] if listing else []
    for index, (_, span) in enumerate(forms):
        echo = Printing.ECHO if prints_values(span.source) else Printing.NONE
        printing.append(echo | Printing.SHOW if index >= first_shown else echo)
    return Linked(image, printing, forms[0][1].source.dialect if forms else MIT)


def linked_as_run(program: Program, machine: FoundMachine | None, settings: Settings, warnings: TextIO) -> Linked:
    """What `schemec run` runs. If the program's files are a `machine`, that comes first, and then each -e."""
    if machine is None:
        return linked_program(program.forms, settings, warnings, first_shown=program.first_expression)
    if program.added_forms:
        return linked_program(program.added_forms, settings, warnings, listing=machine.controller)
    return linked_machine(machine, settings, warnings)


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
    printing = ", ".join(str(each.value) for each in [*linked.printing, Printing.NONE])  # C has no empty arrays
    return (
        f'\n#include "launch.h"\n\nSettings settings = {{\n{initialisers}}};\n\n'
        f"const Launch launch = {{{kind}, (const uint8_t[]){{{printing}}}}};\n"
    )
