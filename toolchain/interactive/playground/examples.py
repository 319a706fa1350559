"""The examples that the playground offers: files of `programs/`, with the settings that `examples.toml` gives them."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from runtime.data.source import Source

_HERE = Path(__file__).parent
_PACKAGED = _HERE / "programs"  # the wheel has a copy here
PROGRAMS = _PACKAGED if _PACKAGED.is_dir() else _HERE.parents[2] / "programs"


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads((_HERE / "examples.toml").read_text(encoding="utf-8"))


def evaluators() -> list[str]:
    """The examples that can be chosen as the evaluator."""
    return list(_catalogue()["evaluators"])


def compilers() -> list[str]:
    """The examples that can be chosen as the compiler."""
    return list(_catalogue()["compilers"])


def source(path: str) -> Source:
    """The text of an example. Its path must come from the catalogue."""
    return Source(path, (PROGRAMS / path).read_text(encoding="utf-8"))


def sections() -> list[dict[str, Any]]:
    """The menu of examples, with the name and the text of each."""

    def with_text(example: dict[str, Any]) -> dict[str, Any]:
        return {**example, "name": Path(example["file"]).name, "text": source(example["file"]).text}

    return [{**each, "examples": list(map(with_text, each["examples"]))} for each in _catalogue()["sections"]]
