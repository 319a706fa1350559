"""Putting the sections, their data, their styles and their scripts into one file."""

import json
from collections.abc import Collection
from pathlib import Path
from string import Template

from toolchain.analysis.procedures import Procedure
from toolchain.reports.page.sections import SECTIONS
from toolchain.reports.page.study import Study
from toolchain.reports.pictures.markup import escaped, resource

_FOLDER = Path(__file__).parent


def page(study: Study, views: Collection[str] = ()) -> str:
    """The HTML of the page. If `views` are given, it has only their sections and those that every page has."""
    wanted = [each for each in SECTIONS if not views or each.view is None or each.view in views]
    data = {each.name: found for each in wanted if (found := each.data(study)) is not None}

    def of_sections(suffix: str) -> list[str]:
        paths = (_FOLDER / "sections" / f"{name}{suffix}" for name in data)
        return [path.read_text(encoding="utf-8") for path in paths if path.exists()]

    # Each section's script is a block of its own, which sees only what the shared ones declare.
    shared = dict.fromkeys(
        ["page.js", "viewer.js", *(name for each in wanted if each.name in data for name in each.scripts)]
    )
    scripts = [*map(_read_asset, shared), *(f"{{\n{each}}}" for each in of_sections(".js")), "start();"]
    return Template(_read_asset("page.html")).substitute(
        title=escaped(study.title),
        styles="\n".join([_read_asset("page.css"), resource("graphs.css"), *of_sections(".css")]),
        sections="\n".join(of_sections(".html")),
        data=_json_for_script({"code": _code(study), **data}),
        scripts="\n".join(scripts),
    )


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
