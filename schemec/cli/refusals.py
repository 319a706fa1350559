"""Why a command lacks an option that another command has."""

import re
from collections.abc import Sequence
from importlib import import_module

from schemec.cli import COMMANDS

_REASONS = {
    "compare": {
        "--mode": "it runs every mode",
        "--set": "it takes Scheme, and only a machine has registers to set",
        "--trace --watch": "it makes several runs, and only one can be followed",
        "--stats": "it prints the counts anyway",
    },
    "run": {},
    "compile": {
        "--mode --evaluator": "it compiles every form, and interprets none",
        "--json": "its output is register code",
    },
    "build": {
        "--engine": "an executable is always native",
        "--set": "the executable takes --set itself, when it is run",
        "--trace --watch": "an executable cannot be followed, but schemec run and schemec debug can",
        "--memory --heap": "an executable has a collector of its own",
        "--json": "it makes an executable, and schemec run --engine native --json reports a run",
    },
    "report": {
        "--mode": "it shows compiled code, or with --evaluator the code that interprets",
        "--engine": "it shows the same whatever the engine",
        "--trace --watch --stats": "its page (-o OUT.html) replays the run, with registers and counts",
    },
    "check": {
        "-O": "it reads the source, which is the same at every level",
        "--evaluator": "it takes an evaluator as one more FILE",
        "--compiler": "it reads the source, and schemec compile checks the code that a compiler makes",
    },
    "growth": {
        "--trace --watch": "it makes many runs, and only one can be followed",
        "--stats": "it prints the counts anyway",
    },
    "grade": {
        "--mode -O --engine --evaluator --compiler --ops --stack --memory --heap": "the cases file says how cases run",
        "--fold-case --seed --set --stdin -e": "the cases file says what each case is given",
        "--trace --watch": "it makes many runs, and only one can be followed",
        "--stats": "its JSON has the counts",
    },
    "debug": {
        "--engine": "it always steps",
        "--trace --watch --stats": "its own commands show the run (type help at its prompt)",
        "--json -o": "it is a dialogue",
    },
    "repl": {
        "--set": "it takes Scheme, and only a machine has registers to set",
        "--stats": "it prints the counts anyway, until ,stats off",
        "--json -o": "it is a dialogue",
        "--annotate": "its ,listing shows the code",
    },
    "play": {
        "--mode -O --evaluator --compiler --stack --memory --heap --set -e --stdin": "its page has a field for that",
        "--sandbox --max-steps --max-stack --max-seconds --max-memory --max-output": "it has a sandbox and limits",
        "--engine": "it shows the same whatever the engine",
        "--trace --watch --stats --annotate --view --procedure": "its page shows the code, the run and the counts",
        "--ops": "it takes one file, in which definitions beside a controller are operations",
        "--seed": "its page picks the random numbers, and a link keeps them",
        "--fold-case": "a program can ask for that itself, with #!fold-case as its first line",
        "--json -o": "it serves a page, and schemec report -o writes one",
    },
    "evaluator": {"--evaluator": "it takes the NAME by itself"},
    "compiler": {"--compiler": "it takes the NAME by itself"},
}
_OF_ANY_COMMAND = {
    "-o": "it only prints. Pages and pictures come from schemec report -o",
    "--annotate": "it prints no listing",
    "--view --procedure": "it has no views to choose among",
    "--n -n --machine --register": "it does not vary n",
    "--jobs": "it marks no submissions",
    "--port --no-browser": "it serves no page",
    "--stdin": "the program reads the command's own standard input",
}
_OTHERWISE = {
    "compile": "it runs nothing",
    "check": "it runs nothing",
    "evaluator": "it only prints a controller",
    "compiler": "it only prints a compiler",
}


def reason_for_lacking(command: str, flag: str, arguments: Sequence[str]) -> str | None:
    """Why a command does not take a flag, or None if no command takes it or anything like it."""
    for word in arguments:
        if word.startswith(flag) and word != flag and any(f"-{word}" in _flags_of(name) for name in COMMANDS):
            return f"{word} needs two dashes: -{word}"
        if flag == "-o" and re.fullmatch(r"-o\d", word):
            return f"{word} needs a capital letter: {word.upper()}"
    owners = [name for name in COMMANDS if flag in _flags_of(name)]
    if not owners:
        return None
    general = (
        {} if command in ("evaluator", "compiler") or (command in _OTHERWISE and flag == "--stdin") else _OF_ANY_COMMAND
    )
    reasons = [why for flags, why in [*_REASONS[command].items(), *general.items()] if flag in flags.split()]
    reason = reasons[0] if reasons else _OTHERWISE.get(command, "it has no use for it")
    return f"{flag} does not apply to {command}: {reason}\n  hint: it is an option of {', '.join(owners)}"


def _flags_of(command: str) -> list[str]:
    return [flag for parameter in import_module(f"schemec.cli.{command}").command.params for flag in parameter.opts]
