"""Answering a request from the page. `schemec play` and the static site both call `answer`, and add only transport.

The answer comes in parts, the quickest first, and the page shows each as it arrives.

| Part          | Has                                                                        |
|---------------|----------------------------------------------------------------------------|
| `findings`    | What `check` finds                                                         |
| `results`     | For each setup, the values, output, counts and errors of a run             |
| `differences` | With two setups, their listings side by side                               |
| `views`       | The data of the report's views: first without the slow ones, and then whole |
| `failure`     | Why the remaining parts will not come                                      |
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from io import StringIO
from typing import Any

from runtime.data.errors import Error
from runtime.data.limits import LIMITS, Limits, OverLimit
from runtime.data.source import Source
from runtime.text.files import source_from_text
from toolchain.analysis.checker import check
from toolchain.analysis.checker.findings import read_checked
from toolchain.analysis.subject import is_machine
from toolchain.interactive.playground import problems
from toolchain.interactive.playground.differences import side_by_side
from toolchain.interactive.playground.request import LIMITED, Request
from toolchain.interactive.playground.trials import Trial
from toolchain.linker.supervision import processor_time, supervised
from toolchain.python_limits import seldom_collecting
from toolchain.reports.page.assembly import page_data
from toolchain.syntax.programs import read_program

Part = dict[str, Any]

_QUICK_SECTIONS = ("outcome", "player", "listing", "environment", "memory")
_SECONDS_TO_ANALYSE = 20  # for each part, besides its runs
_A_DAY = 24 * 60 * 60

# No program here can wait for anything, so on a busy machine processor time is the fairer. A browser does not tell it.
_seconds = time.monotonic if sys.platform == "emscripten" else processor_time


def answer(request: str, send: Callable[[str], object], is_cancelled: Callable[[], bool] = lambda: False) -> None:
    """Take a request in JSON, and `send` each part of the answer as a line of JSON.

    Once `is_cancelled` is true, the work stops and no more is sent. It may be called from another thread.
    """
    with seldom_collecting():
        for part in _limited_parts(json.loads(request), is_cancelled):
            if not is_cancelled():
                send(json.dumps(part, separators=(",", ":")))


def warm_up() -> None:
    """Answer a small request, so that the first real one does not wait for modules to be imported."""
    request = {"text": "(define (f x) (if x (f #f) (list x))) (f 1)", "setups": [{}, {"level": "2"}]}
    answer(json.dumps(request), lambda part: None)


def _limited_parts(request: object, is_cancelled: Callable[[], bool]) -> Iterator[Part]:
    """The parts, made in the sandbox and within the limits."""
    edited = None
    try:
        with supervised(LIMITED, clock=_Clock(is_cancelled)) as limits:
            limits.option = _setting_in_words
            given = Request.from_json(request)
            edited = source_from_text(given.name, given.text, may_be_document=True)
            parts = _parts(given, edited)
            while not is_cancelled() and (part := _next_part(parts, limits)):
                with limits.paused():
                    yield part
    except Error as error:
        yield {"part": "failure", "problems": list(problems.of_error(error, edited))}


def _next_part(parts: Iterator[Part], limits: Limits) -> Part | None:
    with limits.afresh(seconds=_SECONDS_TO_ANALYSE):
        return next(parts, None)


def _parts(request: Request, edited: Source) -> Iterator[Part]:
    added = [source_from_text("then", request.expression)] if request.expression.strip() else []
    # The checker cannot tell which names register code defines for an expression to use.
    checked = [edited] if added and is_machine(read_checked(edited, False, []) or []) else [edited, *added]
    findings = [problems.of_finding(each, edited) for each in check(checked, LIMITED)]
    yield {"part": "findings", "problems": findings}

    program = read_program([edited], added, warnings=StringIO())  # the findings have said what these warnings would
    trials = [Trial(request, program, setup) for setup in request.setups]
    yield {"part": "results", "results": [trial.result() for trial in trials]}

    if request.shown < 0:
        yield {"part": "differences", "rows": side_by_side(trials[0].listing(), trials[-1].listing())}
        return
    trial, views = trials[request.shown], {"part": "views", "isDocument": edited.document is not None}
    data = page_data([trial.study(is_brief=True)], _QUICK_SECTIONS)
    yield views | {"data": data, "partial": True}

    try:
        with LIMITS.get().afresh(seconds=_SECONDS_TO_ANALYSE):
            data = page_data([trial.study(is_brief=False)])
    except OverLimit:
        data["report"]["outcome"]["notes"].append("The graphs and statistics are left out: they reached a limit.")
    yield views | {"data": data, "partial": False}


def _setting_in_words(setting: str) -> str:
    """How a message names a limit or the sandbox, where the command line would name an option."""
    words = {"sandbox": "the playground's sandbox", "max_stack": "--max-stack in schemec run"}
    return words.get(setting, "the playground")


class _Clock:
    """The clock by which a request is limited. Once the request is cancelled, a day passes at each reading.

    So every limit on time is reached at once, and the watchdog stops the work at a point where that is safe.
    """

    def __init__(self, is_cancelled: Callable[[], bool]) -> None:
        self._is_cancelled = is_cancelled
        self._days = 0

    def __call__(self) -> float:
        self._days += self._is_cancelled()
        return _seconds() + self._days * _A_DAY
