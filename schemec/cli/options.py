"""The options that commands share, each declared once."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial
from typing import Any, TypeVar

import click

from runtime.data.errors import Error, ReadError
from runtime.data.source import Source
from runtime.data.values import Value
from runtime.machine.stack import DEFAULT_LIMIT, DISCIPLINES
from schemec.cli.completion import complete_compiler, complete_evaluator
from schemec.cli.inputs import source_from
from toolchain.compiler.choice import ChosenCompiler
from toolchain.linker.settings import DEFAULT_HEAP, ENGINES, LEVELS, MEMORIES, MODES, Settings
from toolchain.syntax.programs import Program

Function = TypeVar("Function", bound=Callable[..., Any])
FILE = click.Path(allow_dash=True, readable=False)  # for completion: reading it gives the better errors


def _option(*names: str, **attributes: Any) -> Callable[..., Any]:
    return partial(click.option, *names, **attributes)


def whole_number(text: str | int) -> int:
    """A count from the command line, which may have commas in it, as the counts that schemec prints do."""
    digits = str(text).replace(",", "").replace("_", "")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 100):
        raise click.BadParameter(f"{text} is not a whole number from 0 up")
    return int(digits)


_OPTIONS: dict[str, Callable[..., Any]] = {
    "files": partial(click.argument, "files", nargs=-1, type=FILE, metavar="[FILE]..."),
    "expressions": _option(
        "-e", "expressions", multiple=True, metavar="EXPR", help="One more form, after the files. Repeatable."
    ),
    "mode": _option(
        "--mode",
        type=click.Choice(MODES),
        default="compiled",
        metavar="MODE",
        help="compiled (the default), interpreted, or mixed, which compiles the definitions and interprets the rest.",
    ),
    "level": _option(
        "-O",
        "level",
        type=click.Choice(LEVELS),
        default=0,
        metavar="LEVEL",
        help="-O0 is the book's compiler (the default), -O1 adds its exercises, -O2 keeps variables in registers, and "
        "-O3 optimises the whole program.",
    ),
    "engine": _option(
        "--engine",
        type=click.Choice(ENGINES),
        default="fast",
        metavar="ENGINE",
        help="fast, step or native, with the same counts. By default a long run moves from fast to native.",
    ),
    "evaluator": _option(
        "--evaluator",
        default="standard",
        metavar="NAME|FILE",
        shell_complete=complete_evaluator,
        help="What interprets: standard, native-cond, no-tail, lazy, or a controller of your own.",
    ),
    "compiler": _option(
        "--compiler",
        default="standard",
        metavar="NAME|FILE",
        shell_complete=complete_compiler,
        help="What compiles: standard, left-to-right, save-everything, open-coding, or your own changes in Scheme.",
    ),
    "inputs": _option(
        "--set", "inputs", multiple=True, metavar="REG=DATUM", help="Set a machine's register first. Repeatable."
    ),
    "ops": _option(
        "--ops",
        multiple=True,
        type=FILE,
        metavar="FILE.scm",
        help="Scheme procedures as operations for a machine or an evaluator. Repeatable.",
    ),
    "stack": _option(
        "--stack",
        type=click.Choice(list(DISCIPLINES)),
        default="shared",
        metavar="DISCIPLINE",
        help="What restore means (exercise 5.11): shared (the default), checked or per-register.",
    ),
    "trace": _option("--trace", is_flag=True, help="Show each instruction, with its labels, on stderr."),
    "watch": _option("--watch", multiple=True, metavar="REG", help="Show a register's changes on stderr. Repeatable."),
    "memory": _option(
        "--memory",
        type=click.Choice(MEMORIES),
        metavar="COLLECTOR",
        help="Use vector memory: stop-and-copy or mark-sweep.",
    ),
    "heap": _option(
        "--heap", type=whole_number, metavar="PAIRS", help=f"The size of vector memory (by default {DEFAULT_HEAP:,})."
    ),
    "max_steps": _option("--max-steps", type=whole_number, metavar="N", help="Stop after N instructions."),
    "max_stack": _option(
        "--max-stack",
        type=whole_number,
        default=DEFAULT_LIMIT,
        metavar="N",
        help=f"Stop beyond N stack entries (by default {DEFAULT_LIMIT:,}).",
    ),
    "fold_case": _option("--fold-case", is_flag=True, help="Read symbols in lower case."),
    "seed": _option("--seed", type=int, metavar="N", help="Fix the numbers that random gives."),
    "output": _option("-o", "output", type=FILE, metavar="OUT", help="Write to this file."),
    "as_json": _option("--json", "as_json", is_flag=True, help="Print one JSON document, and nothing else."),
}


def options(names: str, **changes: Any) -> Callable[[Function], Function]:
    """Give a command the shared options with these names. `changes` are for one that needs, say, its own `help`."""

    def decorate(function: Function) -> Function:
        for name in reversed(names.split()):
            function = _OPTIONS[name](**changes)(function)
        return function

    return decorate


def settings_from(given: Mapping[str, Any]) -> Settings:
    """The settings among a command's parameters."""
    chosen = {field.name: given[field.name] for field in fields(Settings) if field.name in given}
    if "ops" in chosen:
        chosen["ops"] = tuple(source_from(path) for path in chosen["ops"])
    if "compiler" in chosen:
        chosen["compiler"] = _compiler(chosen["compiler"])
    chosen["may_move"] = "engine" in chosen and not was_given("engine")
    if was_given("evaluator"):
        chosen["controller"] = _controller(chosen["evaluator"])
        if "mode" in chosen and not was_given("mode"):
            chosen["mode"] = "mixed" if chosen.get("compiler") else "interpreted"
    try:
        settings = Settings(**chosen)
        if click.get_current_context().command.name not in ("compare", "growth"):
            settings.require_one_compiler()
    except ValueError as problem:
        raise click.UsageError(str(problem)) from None
    return settings


def inputs_from(given: Mapping[str, Any]) -> dict[str, Value]:
    """The registers' values that --set gives."""
    from toolchain.notations.inputs import parse_inputs

    try:
        return parse_inputs(given["inputs"], fold_case=given["fold_case"])
    except Error as error:
        message = f"{error.file}: {error.message}" if isinstance(error, ReadError) else error.message
        raise click.UsageError("\n  hint: ".join([message, *error.hints])) from None


def require_evaluator(name: str) -> None:
    from runtime.evaluator.controllers import check_name

    try:
        check_name(name)
    except Error as error:
        raise click.UsageError(f"{error.message}: {error.hints[0]}") from None


def _controller(name: str) -> Source | None:
    from runtime.evaluator.controllers import EVALUATORS

    require_evaluator(name)
    if _has_only_mode("compiled") and name != "standard":
        raise click.UsageError("--evaluator does not apply: --mode compiled interprets nothing")
    return None if name in EVALUATORS else source_from(name)


def _compiler(name: str) -> ChosenCompiler | None:
    if name == "standard":
        return None
    from toolchain.analysis.compilers import choose_compiler

    if _has_only_mode("interpreted"):
        raise click.UsageError("--compiler does not apply: --mode interpreted compiles nothing, so use --mode mixed")
    try:
        return choose_compiler(name, source_from, sys.stderr)
    except ValueError as problem:
        raise click.UsageError(str(problem)) from None


def _has_only_mode(mode: str) -> bool:
    """Whether the user has asked for this mode and no other. The REPL can always change its mode."""
    context = click.get_current_context()
    modes = set(context.params.get("modes", [context.params.get("mode")] * was_given("mode")))
    return modes == {mode} and context.command.name != "repl"


def was_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE


def refuse(names: str, reason: str) -> None:
    """Fail if the user gave any of these options, which would otherwise be ignored."""
    context = click.get_current_context()
    for parameter in context.command.params:
        if parameter.name in names.split() and was_given(parameter.name or ""):
            raise click.UsageError(f"{parameter.opts[0]} does not apply: {reason}")


def refuse_for_scheme(settings: Settings) -> None:
    """Refuse the options that one run of a Scheme program has no use for."""
    refuse("inputs", "this is a Scheme program, and only a machine has registers to set")
    if settings.mode == "compiled":
        refuse("ops", "compiled code has no use for it, so add --evaluator or --mode interpreted")


def refuse_for_register_code(program: Program, *, runs_scheme: bool) -> None:
    """Refuse the options that one run of a machine, a listing or an evaluator's controller has no use for."""
    if not runs_scheme:
        refuse(
            "mode level evaluator compiler" + " expressions" * bool(program.added_forms),
            "this is a machine, not Scheme",
        )
    elif not program.added_forms:
        refuse("evaluator", "this is register code, and there is no -e for an evaluator to run")
        refuse("compiler", "this is register code, and there is no -e to compile")
