"""`schemec play`."""

from __future__ import annotations

import errno
import os
import sys
from contextlib import suppress
from io import StringIO
from typing import TYPE_CHECKING

import click

from runtime.data.errors import Error, warn
from schemec.cli.exit_status import Command
from schemec.cli.inputs import program_from
from schemec.cli.options import FILE
from toolchain.syntax.programs import split_machine_name

if TYPE_CHECKING:
    from toolchain.interactive.playground.followed_file import FollowedFile
    from toolchain.interactive.playground.server import Server

_USUAL_PORT = 5517  # a browser keeps work by port, so it should be the same each time


@click.command("play", cls=Command, short_help="Edit, run and watch a program in the browser.")
@click.argument("file", required=False, type=FILE)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"Listen on this port, or with 0 on any. By default it is {_USUAL_PORT}, if that is free.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(file: str | None, port: int | None, no_browser: bool) -> None:
    """Open the playground: an editor beside a program's counts, listing, player and diagrams, which follow as you type.

    It follows the changes that another editor saves to FILE, and writes FILE only when you save. Programs run on this
    machine, sandboxed and limited. Ctrl-C ends it.

    \b
    Examples:
      schemec play
      schemec play programs/factorial.scm
      schemec play programs/machines/gcd.rm --port 0 --no-browser
    """
    import webbrowser
    from threading import Thread

    if file == "-":
        raise click.UsageError("the playground follows a file as it changes, so it cannot take standard input")
    followed = None if file is None else _followed(file)
    with _listening(port, followed) as server, suppress(KeyboardInterrupt):
        print(server.address, flush=True)
        print("The playground is at that address, for this machine only. Ctrl-C ends it.", file=sys.stderr)
        if not no_browser:  # in a thread, since a browser that runs in the terminal does not return
            Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.serve_forever()


def _followed(argument: str) -> FollowedFile:
    from toolchain.interactive.playground.followed_file import FollowedFile

    path, name = split_machine_name(argument)
    followed = FollowedFile(path)
    if name is not None:
        followed.machine = _name_in_menu(argument) or name
    return followed


def _name_in_menu(argument: str) -> str | None:
    """The page's name for the machine that `FILE::NAME` means, since NAME may also be its number.

    If there is none, that is only a warning: the editor is the place to mend the file.
    """
    from toolchain.interactive.playground.request import LIMITED
    from toolchain.linker.machines.machine_search import find_machine
    from toolchain.linker.supervision import supervised

    try:
        program = program_from([argument], quiet=True)
        with supervised(LIMITED):
            return find_machine(program, LIMITED, StringIO()).name
    except Error as error:
        warn(sys.stderr, error.message, error.span, error.hints)
        return None


def _listening(port: int | None, file: FollowedFile | None) -> Server:
    from toolchain.interactive.playground.server import Server

    if port is None:
        with suppress(OSError):
            return Server(_USUAL_PORT, file)
    try:
        return Server(port or 0, file)
    except OSError as problem:
        reason = os.strerror(problem.errno or errno.EIO).lower()
        raise Error(f"cannot listen on port {port or 0}: {reason}", hints=["--port 0 takes any free port"]) from None
