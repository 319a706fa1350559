"""The results of marking: for a case, for a submission, and for the class."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from toolchain.linker.results import Run

Status = Literal["passed", "failed", "error", "limit"]
"""A case has `failed` if it ran to the end with a wrong result. Otherwise it was stopped by an `error` or a `limit`."""


def _total(points: Iterable[float]) -> float:
    """A sum of points, in which three tenths make 0.3 and two halves make 1."""
    total = round(sum(points), 9)
    return int(total) if total == int(total) else total


@dataclass(frozen=True)
class CaseMark:
    name: str
    status: Status
    possible: float
    reason: str | None  # why it did not pass
    result: Mapping[str, Any] = field(default_factory=lambda: Run().json())  # of its run, as `run --json` gives it

    @property
    def points(self) -> float:
        return self.possible if self.status == "passed" else 0

    def json(self) -> dict[str, Any]:
        own = {"name": self.name, "status": self.status, "points": self.points, "possible": self.possible}
        return {**own, "reason": self.reason, **self.result}


@dataclass(frozen=True)
class SubmissionMarks:
    file: str
    notes: Sequence[str]  # about the submission as a whole, such as a top-level form that failed
    cases: Sequence[CaseMark]

    @property
    def points(self) -> float:
        return _total(each.points for each in self.cases)

    @property
    def possible(self) -> float:
        return _total(each.possible for each in self.cases)

    @property
    def passed(self) -> bool:
        return all(each.status == "passed" for each in self.cases)

    def json(self) -> dict[str, Any]:
        own = {"file": self.file, "points": self.points, "possible": self.possible, "notes": list(self.notes)}
        return {**own, "cases": [each.json() for each in self.cases]}
