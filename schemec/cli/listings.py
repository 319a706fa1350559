"""A compiler's listing, given to a command that otherwise takes Scheme."""

import click

from runtime.machine.instructions import Label
from schemec.cli.inputs import machine_from
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.settings import Settings
from toolchain.syntax.programs import Program


def listing_in(program: Program, settings: Settings, *, lacking: str) -> FoundMachine:
    """The compiled code that the files hold.

    Any other register code defines nothing that Scheme could call. It is refused for `lacking` what the command needs.
    """
    from toolchain.linker.machines.loaded_machines import is_scheme_code

    listing = machine_from(program, settings)
    controller = listing.controller
    if Label("eval-dispatch") in controller.statements:
        raise click.UsageError(f"this register code is an evaluator: for its {lacking}, name it after --evaluator")
    if not is_scheme_code(controller):
        raise click.UsageError(f"this is register code, which has no {lacking}: use schemec run or schemec debug")
    return listing
