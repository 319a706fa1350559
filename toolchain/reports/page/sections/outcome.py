"""The section at the top of the page: the result of the run, its counts, and notes on any limit that it reached."""

from collections.abc import Iterator
from itertools import compress
from operator import ne
from typing import Any

from runtime.data.errors import Exit, LimitError
from runtime.data.values import UNSPECIFIC
from runtime.machine.addresses import LabelValue
from runtime.machine.execution import UNSET
from runtime.memory.collectors import FIRST_LABEL
from runtime.text.phrases import counted
from toolchain.linker.session import is_definition
from toolchain.reports.page.recording import value_text
from toolchain.reports.page.study import MOST_STEPS, Study

_OF_THE_HEAP = {
    "allocated_pairs": "pairs allocated",
    "live_pairs": "pairs live",
    "collections": "collections",
    "instructions": "collector's instructions",
}

# The words for the command line, and those for the playground.
_WORDING = {
    "expression": (
        "To see the evaluator at work, give it an expression, as in -e '(+ 1 2)'.",
        "To see the evaluator at work, give it an expression, such as (+ 1 2).",
    ),
    "figures": ("These figures", "The counts under Result"),
    "call": ("Add a call with -e '(NAME ...)'.", "Add a call at the end."),
    "macros": (
        "If the program loads a file of macros, name that file on the command line instead.",
        "If the program loads a file of macros, copy them into the program instead.",
    ),
    "memory": (
        "To see one at work, make the page of a program or a machine with --memory.",
        "To see one at work, choose a memory for a program or a machine.",
    ),
    "input": ("It got what was piped in.", "It got what is under Input."),
    "no input": ("There was none: pipe some in, or redirect a file.", "There was none: type some under Input."),
}


def data(study: Study) -> dict[str, Any]:
    result = study.result
    return {
        "kind": _kind(study),
        "inputs": study.inputs_shown,
        "difference": _difference(study),
        "figures": list(_figures(study)),
        "notes": list(_notes(study)),
        "error": str(result.error) if result and result.error else None,
    }


def _kind(study: Study) -> str:
    subject = study.analysed.subject
    what = "An evaluator" if subject.is_evaluator else "A listing" if subject.is_compiled else "A register machine"
    if not study.controller:
        compiler = study.settings.compiler
        what = f"Scheme, compiled by {compiler.name}" if compiler else f"Scheme, compiled at -O{study.settings.level}"
    return f"{what}: {counted(len(study.analysed.index_at), 'instruction')}"


def _figures(study: Study) -> Iterator[tuple[str, str]]:
    if not (result := study.result) or not study.recording:
        return
    if not result.stop:
        shown = {"value": result.value} if result.value is not None else result.registers or {}
        for name, value in shown.items():
            if value is not UNSET and value is not UNSPECIFIC and not isinstance(value, LabelValue):
                yield name, value_text(value)
    for name, count in zip(("pushes", "max depth", "instructions run"), result.counts, strict=True):
        yield name, f"{count:,}"
    if gc := result.gc:
        yield from ((name, f"{gc[key]:,}") for key, name in _OF_THE_HEAP.items())


def _difference(study: Study) -> str | None:
    """Why the player's counts are not those in the figures, if they are not."""
    result, played, recording = study.result, study.recorded, study.recording
    if study.controller or not (result and played and recording):
        return None
    if study.settings.mode == "mixed" and study.is_embedded:
        return "The counts under Result are those of mixed mode. The player runs the whole program compiled."
    if played.counts == result.counts or recording.steps_were_cut or bool(result.stop) != bool(played.stop):
        return None  # in the last two cases, a note says what happened
    pushes, depth, instructions = played.counts
    phrases = (f"{pushes:,} push{'es' * (pushes != 1)}", f"a max depth of {depth:,}", f"{instructions:,} instructions")
    *most, last = compress(phrases, map(ne, played.counts, result.counts))
    own = f"{', '.join(most)} and {last}" if most else last
    return (
        f"{_wording(study, 'figures')} are the book's, with each top-level form run by itself. The player runs the "
        f"listing, which joins the forms as begin would, and so has {own}."
    )


def _wording(study: Study, topic: str) -> str:
    for_command_line, for_playground = _WORDING[topic]
    return for_playground if study.is_embedded else for_command_line


def _notes(study: Study) -> Iterator[str]:
    result, recording = study.result, study.recording
    if result and not recording:
        yield "The machine could not be assembled, so it was not run."
        return
    if not result or not recording:
        yield f"Nothing was run. {_wording(study, 'expression')}"
        return
    if not study.controller and all(is_definition(datum) for datum, _ in study.program.forms):
        advice = _wording(study, "call") if study.is_alone else "Its machines have the tabs above."
        yield f"The program has only definitions, so there is little to see run. {advice}"
    if isinstance(result.stop, LimitError):
        usual = f" Unless you set another limit, a report allows {MOST_STEPS:,} instructions."
        yield "The run was stopped before its end." + usual * (result.counts.instructions == MOST_STEPS)
    elif isinstance(result.stop, Exit):
        yield f"The program exited, with status {result.stop.status}."
    elif result.stop:
        yield "The run ended in an error." + " The player goes as far as that." * (not recording.steps_were_cut)
    elif study.recorded and (error := study.recorded.error):
        hint = _wording(study, "macros")
        yield f"The program runs, but its listing, which the player follows, stops early: {error.message}. {hint}"
    if result.error and not study.settings.memory and FIRST_LABEL in study.analysed.texts:
        yield f"A collector needs a heap. {_wording(study, 'memory')}"
    if study.input_read is not None:
        yield f"The program reads input. {_wording(study, 'input' if study.input_read else 'no input')}"
    if recording.steps_were_cut:
        note = f"The recording was cut: the player has the first {len(recording.steps) - 1:,} instructions"
        counted = f"the first {len(recording.depths):,}" if recording.counts_were_cut else "the whole run"
        yield f"{note}. Execution counts, pushes by procedure and the plot of depth cover {counted}."
