"""The parts of the page, in order.

The section NAME has its markup in NAME.html, and may have NAME.css and NAME.js. Its script finds its data in
`report.NAME`, and can use whatever page.js and viewer.js declare.
"""

from collections.abc import Callable
from typing import NamedTuple

from toolchain.page.sections import flow, listing, outcome, paths, player, statistics
from toolchain.page.study import Study


class Section(NamedTuple):
    name: str
    view: str | None  # the --view that asks for it, or None if every page has it
    data: Callable[[Study], object]  # for JSON, or None to leave the section out


SECTIONS = (
    Section("outcome", None, outcome.data),
    Section("player", None, player.data),
    Section("listing", "liveness", listing.data),
    Section("flow", "cfg", flow.data),
    Section("paths", "datapaths", paths.data),
    Section("statistics", "statistics", statistics.data),
)
