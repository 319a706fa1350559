"""The files of the front end, which are the same whether they are served or written to a site."""

import json
from collections.abc import Mapping
from pathlib import Path

from runtime.machine.notation import KEYWORDS
from toolchain.interactive.playground import examples
from toolchain.interactive.playground.request import choices
from toolchain.interactive.repl.nesting import BODY_KEYWORDS
from toolchain.reports.page import assembly

_WEB = Path(__file__).with_name("web")


def front_end(host: str, file: Mapping[str, object] | None = None) -> dict[str, str]:
    """The text of each file, by its name. `host` is what runs the programs: "server" or "pyodide"."""
    configuration = {
        "host": host,
        "file": file,
        "choices": choices(),
        "sections": examples.sections(),
        "bodyKeywords": sorted(BODY_KEYWORDS),
        "instructions": KEYWORDS,
    }
    own = [path for path in _WEB.iterdir() if path.suffix in (".html", ".css", ".js")]
    theme = Path(assembly.__file__).with_name("theme.css")
    return {
        **{path.name: path.read_text(encoding="utf-8") for path in (*own, theme)},
        "views.html": assembly.embedded_page(),
        "configuration.js": f"export default {json.dumps(configuration)};\n",
    }
