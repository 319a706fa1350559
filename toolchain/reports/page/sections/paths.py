"""Data-path diagrams, of the whole code and of its busiest procedures, and the wires that each instruction uses."""

from typing import Any

from toolchain.analysis.datapaths import DataPaths
from toolchain.reports.page.study import Study
from toolchain.reports.pictures.wiring import Wiring, wiring_picture

_MOST_WIRES = 260  # in one diagram
_MOST_WIRES_IN_ALL = 2_000  # in all the diagrams together, since laying them out is slow


def data(study: Study) -> dict[str, Any]:
    analysed = study.analysed
    diagrams, room = {}, _MOST_WIRES_IN_ALL
    wanted = dict.fromkeys([*filter(None, [study.first_shown]), *study.work]) if analysed.procedures[1:] else {}
    for procedure in wanted:
        if room > 0 and (diagram := _diagram(analysed.data_paths_of([procedure]))):
            diagrams[analysed.procedures.index(procedure)] = diagram
            room -= len(diagram["uses"])
    return {
        "whole": _diagram(analysed.data_paths),
        "procedures": diagrams,
        "omitted": len(wanted) - len(diagrams),
        "startsWhole": not analysed.subject.is_compiled,
    }


def _diagram(paths: DataPaths) -> dict[str, Any] | None:
    """The picture of some data paths, with the statements that use each wire, or None if it would be too large."""
    wiring = Wiring(paths.parts, paths.wires).folded()
    if len(wiring.wires) > _MOST_WIRES:
        return None
    return {
        "svg": wiring_picture(wiring).element(),
        "uses": [wire.uses for wire in wiring.wires],
        "folded": len(wiring.parts) < len(paths.parts),
    }
