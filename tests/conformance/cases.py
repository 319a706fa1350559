"""Reads the conformance cases, and holds an engine to them. README.md, beside this file, describes their format.

To run them against a command line, with or without a choice of cases:

    python -m tests.conformance.cases 'schemec run --engine step' tests/conformance/machine/limits
"""

import json
import shlex
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

import click

HERE = Path(__file__).parent

_DEFAULTS = {"value": None, "output": "", "registers": None, "error": None, "status": 0}
_COUNTS = ("pushes", "max_depth", "instructions")
_ERROR_KEYS = dict.fromkeys(["message", "file", "line", "column"])  # every case with an error must state these
_TIMEOUT_SECONDS = 120


@dataclass(frozen=True)
class Run:
    """One run of a case. Its `arguments` name files that are in `folder`."""

    folder: Path
    arguments: list[str]
    stdin: str
    expected: dict

    def __str__(self):
        return f"{self.folder.name}/{shlex.join(self.arguments)}"


def runs_in(path):
    """The runs of one case, or of all the cases in a folder."""
    for file in sorted(path.rglob("*.toml")) if path.is_dir() else [path]:
        common = tomllib.loads(file.read_text(encoding="utf-8"))
        for own in common.pop("runs"):
            stated = {**_DEFAULTS, **common, **own}
            arguments, stdin = shlex.split(stated.pop("arguments")), stated.pop("stdin", "")
            if wrong := set(stated) ^ {*_DEFAULTS, *_COUNTS}:
                raise ValueError(f"{file}: these keys are missing or unknown: {', '.join(sorted(wrong))}")
            yield Run(file.parent, arguments, stdin, stated)


def outcome(stdout, status, expected):
    """What a run came to, in the form of what was `expected`. Keys that the case does not state are left out."""
    document = {**json.loads(stdout), "status": status}
    if error := document.get("error"):
        error["callers"] = [_without_nulls(caller) for caller in error.get("callers", [])]
        document["error"] = {key: error.get(key) for key in {**_ERROR_KEYS, **(expected["error"] or {})}}
    return {key: document.get(key) for key in (*_DEFAULTS, *_COUNTS)}


def _without_nulls(table):
    """TOML has no null, so a case leaves such a key out."""
    return {key: value for key, value in table.items() if value is not None}


def differences(command, run):
    """A line for each way in which a command's result is not the expected one."""
    try:
        done = subprocess.run(
            [*command, *run.arguments, "--json"],
            cwd=run.folder,
            input=run.stdin,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_TIMEOUT_SECONDS,
        )
        actual = outcome(done.stdout, done.returncode, run.expected)
    except subprocess.TimeoutExpired:
        return [f"it did not end within {_TIMEOUT_SECONDS} seconds"]
    except (json.JSONDecodeError, TypeError):
        return [f"it printed no JSON object, and ended with status {done.returncode}", *done.stderr.splitlines()]
    return [
        f"{key}: expected {json.dumps(expected)}, but got {json.dumps(actual[key])}"
        for key, expected in run.expected.items()
        if actual[key] != expected
    ]


@click.command()
@click.argument("command")
@click.argument("paths", nargs=-1, type=click.Path(exists=True, path_type=Path))
def main(command, paths):
    """Run the cases in PATHS, or all of them, with COMMAND in the place of `schemec run`."""
    program, *options = shlex.split(command)
    if "/" in program:  # each case runs in its own folder, where a relative path would lead somewhere else
        program = str(Path(program).absolute())
    runs = [run for path in paths or [HERE / "machine", HERE / "releases"] for run in runs_in(path)]
    if not runs:
        raise click.UsageError("there are no cases there")
    failures = 0
    for run in runs:
        try:
            lines = differences([program, *options], run)
        except OSError as problem:
            raise click.UsageError(f"cannot run {program}: {problem.strerror}") from None
        if lines:
            failures += 1
            print(f"FAILED {run}", *lines, sep="\n  ")
    print(f"{len(runs) - failures} of {len(runs)} runs conform")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
