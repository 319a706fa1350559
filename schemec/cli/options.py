"""The options that commands share, each declared once."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, TypeVar

import click

from runtime.errors import Error
from runtime.machine.stack import DEFAULT_LIMIT, DISCIPLINES
from runtime.source import Source
from schemec.cli.inputs import source_from
from toolchain.settings import ENGINES, LEVELS, MEMORIES, MODES, Settings

Function = TypeVar("Function", bound=Callable[..., Any])
FILE = click.Path(allow_dash=True, readable=False)  # for completion: reading it gives the better errors

_OPTIONS = {
    "files": click.argument("files", nargs=-1, type=FILE, metavar="FILE..."),
    "expressions": click.option(
        "-e", "expressions", multiple=True, metavar="EXPR", help="One more top-level form, after the files. Repeatable."
    ),
    "mode": click.option(
        "--mode",
        type=click.Choice(MODES),
        default="compiled",
        show_default=True,
        help="Mixed compiles the definitions and interprets the rest.",
    ),
    "level": click.option(
        "-O",
        "level",
        type=click.IntRange(min(LEVELS), max(LEVELS)),
        default=0,
        metavar="LEVEL",
        help="-O0 is the book's compiler and the default, -O1 adds its exercises, and -O2 optimises fully.",
    ),
    "engine": click.option(
        "--engine", type=click.Choice(ENGINES), default="fast", show_default=True, help="Both give the same counts."
    ),
    "evaluator": click.option(
        "--evaluator",
        default="standard",
        metavar="NAME|FILE",
        help="The controller that interprets: standard, lazy, no-tail, native-cond, or one of your own. "
        "It makes interpreted the default mode.",
    ),
    "inputs": click.option(
        "--set", "inputs", multiple=True, metavar="REG=DATUM", help="Set a machine's register first. Repeatable."
    ),
    "ops": click.option(
        "--ops", multiple=True, type=FILE, metavar="FILE.scm", help="Scheme definitions to use as operations."
    ),
    "stack": click.option(
        "--stack",
        type=click.Choice(list(DISCIPLINES)),
        default="shared",
        show_default=True,
        help="What restore means (exercise 5.11).",
    ),
    "trace": click.option("--trace", is_flag=True, help="Show each instruction, with its labels, on stderr."),
    "watch": click.option(
        "--watch", multiple=True, metavar="REG", help="Show a register's old and new values on stderr. Repeatable."
    ),
    "memory": click.option(
        "--memory", type=click.Choice(MEMORIES), help="Run over vector memory, with this collector."
    ),
    "heap": click.option("--heap", type=click.IntRange(1), metavar="PAIRS", help="The size of vector memory."),
    "max_steps": click.option("--max-steps", type=click.IntRange(0), metavar="N", help="Stop after N instructions."),
    "max_stack": click.option(
        "--max-stack",
        type=click.IntRange(0),
        default=DEFAULT_LIMIT,
        metavar="N",
        help=f"Stop when the stack would pass N entries.  [default: {DEFAULT_LIMIT:,}]",
    ),
    "fold_case": click.option("--fold-case", is_flag=True, help="Read symbols in lower case."),
    "seed": click.option("--seed", type=int, metavar="N", help="Fix the numbers that random gives."),
    "output": click.option("-o", "output", type=FILE, metavar="OUT", help="Write to this file."),
    "as_json": click.option("--json", "as_json", is_flag=True, help="Print one JSON document, and nothing else."),
}


def options(names: str) -> Callable[[Function], Function]:
    """Give a command the shared options with these names."""

    def decorate(function: Function) -> Function:
        for name in reversed(names.split()):
            function = _OPTIONS[name](function)
        return function

    return decorate


def settings_from(given: Mapping[str, Any]) -> Settings:
    """The settings among a command's parameters."""
    chosen = {field.name: given[field.name] for field in fields(Settings) if field.name in given}
    if "ops" in chosen:
        chosen["ops"] = tuple(source_from(path) for path in chosen["ops"])
    if _was_given("evaluator"):
        chosen["controller"] = _controller(chosen["evaluator"])
        if "mode" in chosen and not _was_given("mode"):
            chosen["mode"] = "interpreted"
    try:
        return Settings(**chosen)
    except ValueError as problem:
        raise click.UsageError(str(problem)) from None


def require_evaluator(name: str) -> None:
    from runtime.evaluator.controllers import check_name

    try:
        check_name(name)
    except Error as error:
        raise click.UsageError(f"{error.message}: {error.hints[0]}") from None


def _controller(name: str) -> Source | None:
    from runtime.evaluator.controllers import EVALUATORS

    require_evaluator(name)
    context = click.get_current_context()
    never_interprets = _was_given("mode") and context.params["mode"] == "compiled" and context.command.name != "repl"
    if never_interprets and name != "standard":
        raise click.UsageError("--evaluator does not apply: --mode compiled interprets nothing")
    return None if name in EVALUATORS else source_from(name)


def _was_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE


def refuse(names: str, reason: str) -> None:
    """Fail if the user gave any of these options, which would otherwise be ignored."""
    context = click.get_current_context()
    for parameter in context.command.params:
        if parameter.name in names.split() and _was_given(parameter.name or ""):
            raise click.UsageError(f"{parameter.opts[0]} does not apply: {reason}")
