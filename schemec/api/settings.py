"""The options of the Python API. They mean what the command line's do, and are refused where those are."""

import os
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from runtime.data.errors import Error
from runtime.text.files import read_source
from toolchain.compiler.choice import ChosenCompiler
from toolchain.linker.settings import Settings

Mode: TypeAlias = Literal["interpreted", "mixed", "compiled"]
Engine: TypeAlias = Literal["fast", "step", "native"]
Discipline: TypeAlias = Literal["shared", "checked", "per-register"]
Compiler: TypeAlias = str | os.PathLike[str]


class LimitOptions(TypedDict, total=False):
    """The keyword options that every call takes. `readable` has further files that a sandboxed program may read."""

    max_seconds: float | None
    max_memory: int | None
    max_output: int | None
    sandbox: bool
    readable: Iterable[str | os.PathLike[str]]


class Options(LimitOptions, total=False):
    """The keyword options of `run` and `compare`. `level` is -O, and the others are named as on the command line."""

    level: int
    engine: Engine
    evaluator: str | os.PathLike[str]
    compiler: Compiler
    stack: Discipline
    memory: Literal["stop-and-copy", "mark-sweep"] | None
    heap: int | None
    max_steps: int | None
    max_stack: int
    fold_case: bool
    seed: int | None


def settings_of(mode: Mode | None = None, comparing: bool = False, /, **options: Any) -> Settings:
    """The settings for one run, or with `comparing` for a comparison."""
    _refuse_unknown(options, Options.__annotations__)
    if "readable" in options:
        options["readable"] = _paths(options["readable"])
        if options["readable"] and not options.get("sandbox"):
            raise ValueError("readable does not apply: without sandbox=True, a program can read any file")
    if "compiler" in options:
        options["compiler"] = _compiler(options["compiler"], mode)
    if "evaluator" in options:
        options["evaluator"] = _evaluator(os.fspath(options["evaluator"]), mode)
        mode = mode or ("mixed" if options.get("compiler") else "interpreted")
    try:
        settings = Settings(mode or "", may_move="engine" not in options, **options)
        if not comparing:
            settings.require_one_compiler()
    except ValueError as problem:
        raise ValueError(re.sub(r"--(?=\w)", "", str(problem)).replace("-O", "level")) from None
    return settings


def limits_among(options: Mapping[str, Any]) -> Mapping[str, Any]:
    """The further keywords of a call that takes only `LimitOptions` beside those that it names."""
    _refuse_unknown(options, LimitOptions.__annotations__)
    return options


def _refuse_unknown(options: Mapping[str, Any], known: Mapping[str, Any]) -> None:
    for name in options.keys() - known.keys():
        raise TypeError(f"there is no option {name!r} here: choose from {', '.join(known)}")


def _paths(paths: Iterable[str | os.PathLike[str]]) -> tuple[str, ...]:
    if isinstance(paths, str | os.PathLike):
        raise TypeError(f"readable is a list of paths: write [{paths!r}]")
    return tuple(os.fspath(path) for path in paths)


def _compiler(compiler: Compiler, mode: Mode | None) -> ChosenCompiler | None:
    if compiler == "standard":
        return None
    from toolchain.analysis.compilers import choose_compiler

    if mode == "interpreted":
        raise ValueError("compiler does not apply: the mode interpreted compiles nothing")
    return choose_compiler(os.fspath(compiler), read_source, sys.stderr)


def _evaluator(name: str, mode: Mode | None) -> str:
    from runtime.evaluator.controllers import check_name

    if mode == "compiled" and name != "standard":
        raise ValueError("evaluator does not apply: the mode compiled interprets nothing")
    try:
        check_name(name)
    except Error as error:
        raise ValueError(f"{error.message}: {error.hints[0]}") from None
    return name
