"""The sections of the page, in order. `outcome` is the simplest, and `player` drives the others.

The section NAME has its markup in NAME.html, and may have NAME.css and NAME.js. The function `data` in NAME.py makes
its data, which its script finds in `report.NAME`. The script can use whatever page.js, viewer.js and the section's
`scripts` declare.
"""

from collections.abc import Callable
from typing import NamedTuple

from toolchain.reports.page.sections import (
    collection,
    environment,
    flow,
    listing,
    memory,
    outcome,
    paths,
    player,
    statistics,
)
from toolchain.reports.page.study import Study


class Section(NamedTuple):
    name: str
    view: str | None  # the --view that asks for it, or None if every page has it
    data: Callable[[Study], object]  # returns data for JSON, or None to leave the section out
    scripts: tuple[str, ...] = ()  # the shared scripts that it needs, besides page.js and viewer.js


_DIAGRAM = tuple(f"diagram/{name}.js" for name in ("past", "scene", "placement", "routes", "drawing"))

SECTIONS = (
    Section("outcome", None, outcome.data),
    Section("player", None, player.data, ("stepper.js", "dock.js")),
    Section("listing", "liveness", listing.data),
    Section("environment", "environment", environment.data, _DIAGRAM),
    Section("memory", None, memory.data, ("cells.js", "boxes.js")),
    Section("collection", None, collection.data, ("cells.js",)),
    Section("flow", "cfg", flow.data),
    Section("paths", "datapaths", paths.data),
    Section("statistics", "statistics", statistics.data),
)
