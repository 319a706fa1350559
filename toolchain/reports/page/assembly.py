"""Putting the sections, their data, their styles and their scripts into one file."""

import json
from collections.abc import Collection, Sequence
from pathlib import Path
from string import Template
from typing import Any

from toolchain.analysis.procedures import Procedure
from toolchain.python_limits import seldom_collecting
from toolchain.reports.page.sections import SECTIONS, Section
from toolchain.reports.page.study import Study
from toolchain.reports.pictures.markup import escaped, resource

_FOLDER = Path(__file__).parent
_SCRIPTS = ("page.js", "parts.js", "viewer.js")  # those that every page has


def page(title: str, studies: Sequence[Study], views: Collection[str] = ()) -> str:
    """The HTML of the page. It opens at the first study, and has a tab for the machine of each of the others.

    If `views` are given, it has only their sections and those that every page has.
    """
    wanted = [each.name for each in SECTIONS if not views or each.view is None or each.view in views]
    data = page_data(studies, wanted)
    reports = [data["report"], *(report for _, report in data["machines"])]
    used = [each for each in SECTIONS if any(each.name in report for report in reports)]
    return _document("standalone", title, used, data)


def embedded_page() -> str:
    """The HTML of a page for a frame in the playground, which sends it `page_data`. embedded.js lists the messages."""
    return _document("embedded", "Views", SECTIONS, {"report": None, "machines": []})


def page_data(studies: Sequence[Study], sections: Collection[str] | None = None) -> dict[str, Any]:
    """What a page shows of the studies, ready for JSON. If `sections` are named, the others are left out."""
    wanted = [each for each in SECTIONS if sections is None or each.name in sections]
    with seldom_collecting():
        reports = {study.machine and study.machine.name: _report(study, wanted) for study in studies}
    (_, first), *machines = reports.items()
    return {"report": first, "machines": machines}


def _document(kind: str, title: str, sections: Sequence[Section], data: dict[str, Any]) -> str:
    """The HTML of a page with these sections. The script that is named after its `kind` runs last, and starts it."""

    def of_sections(suffix: str) -> dict[str, str]:
        paths = {each.name: _FOLDER / "sections" / f"{each.name}{suffix}" for each in sections}
        return {name: path.read_text(encoding="utf-8") for name, path in paths.items() if path.exists()}

    # Each section's script is a block of its own, which sees only what the shared ones declare.
    shared = dict.fromkeys([*_SCRIPTS, *(name for each in sections for name in each.scripts)])
    blocks = [f"if (keepSection({name!r})) {{\n{script}}}" for name, script in of_sections(".js").items()]
    styles = [_read_asset("theme.css"), _read_asset("page.css"), resource("graphs.css"), *of_sections(".css").values()]
    scripts = [*map(_read_asset, shared), "function runSections() {", *blocks, "}", _read_asset(f"{kind}.js")]
    return Template(_read_asset("page.html")).substitute(
        kind=kind,
        title=escaped(title),
        styles="\n".join(styles),
        sections="\n".join(of_sections(".html").values()),
        data=_json_for_script(data["report"]),
        machines=_json_for_script(data["machines"]),
        scripts="\n".join(scripts),
    )


def _report(study: Study, sections: Sequence[Section]) -> dict[str, object]:
    """The data for one study, by the name of the section that uses it."""
    return {"code": _code(study), **{each.name: data for each in sections if (data := each.data(study)) is not None}}


def _code(study: Study) -> dict[str, object]:
    """The data that all sections share.

    A block is given as three numbers: the indices of its first label and its first instruction, and its procedure's
    number. If it has no label, the first two are the same.
    """
    analysed = study.analysed
    number = {procedure: position for position, procedure in enumerate(analysed.procedures)}
    return {
        "statements": analysed.texts,
        "procedures": [each.name for each in analysed.procedures],
        "blocks": [
            (block.indices.start - len(block.labels), block.indices.start, number[analysed.owners[block.id]])
            for block in analysed.layout.blocks
        ],
        "first": number[study.first_shown or _most_interesting(study)],
        "chosen": study.first_shown is not None,
    }


def _most_interesting(study: Study) -> Procedure:
    """The procedure to show first: the one that ran the most instructions, other than a program's top level."""
    top_level = study.analysed.procedures[0] if study.analysed.subject.is_compiled else None
    return next((each for each in study.work if each is not top_level), study.analysed.procedures[0])


def _json_for_script(data: object) -> str:
    """JSON in which nothing can end the script element that holds it, or start a comment there."""
    return json.dumps(data, separators=(",", ":")).replace("</", "<\\/").replace("<!", "\\u003c!")


def _read_asset(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
