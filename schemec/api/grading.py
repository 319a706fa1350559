"""`schemec.grade`."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias, TypedDict, Unpack

from toolchain.measuring.grading.cases_file import read_cases
from toolchain.measuring.grading.supervisor import mark_class

Path: TypeAlias = str | os.PathLike[str]


class Limits(TypedDict, total=False):
    """The keyword options of `grade`. They replace those at the top of the cases file."""

    max_seconds: float
    max_memory: int
    max_output: int
    max_steps: int
    max_stack: int
    sandbox: bool


def grade(
    cases: Path, *submissions: Path | Iterable[Path], jobs: int | None = None, **limits: Unpack[Limits]
) -> list[dict[str, Any]]:
    """Mark files or folders against a cases file. Each gets a dictionary, as under `submissions` in the JSON.

    A mistake in the cases file raises `Error`. Nothing that a submission does is raised.
    """
    for name in limits.keys() - Limits.__annotations__.keys():
        raise TypeError(f"there is no option {name!r} here: choose from jobs, {', '.join(Limits.__annotations__)}")
    if jobs is not None and not (type(jobs) is int and jobs >= 1):
        raise ValueError(f"jobs must be a whole number from 1 up, not {jobs!r}")
    groups = [[each] if isinstance(each, str | os.PathLike) else each for each in submissions]
    paths = [os.fspath(path) for group in groups for path in group]
    assignment = read_cases(os.fspath(cases), {name: value for name, value in limits.items() if value is not None})
    return [marks.json() for marks in mark_class(assignment, paths, jobs)]
