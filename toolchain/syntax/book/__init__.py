"""Our own versions of the book's files for the simulator and the evaluator, for a program that has no copy of them."""

from functools import cache
from os.path import dirname, join

from runtime.data.source import Source
from runtime.text.files import built_in_source

_CONTROLLER = ";; The controller of driver-loop.rm goes here."


@cache
def book_source(name: str, shown_as: str = "") -> Source:
    """One of the Scheme files of this folder. The files that it loads are looked for beside the path `shown_as`."""
    source = built_in_source(__file__, f"{name}.scm", shown_as)
    if _CONTROLLER in source.text:
        from runtime.evaluator.controllers import controller_source

        source.text = source.text.replace(
            _CONTROLLER, controller_source(join(dirname(__file__), "driver-loop.rm")).text
        )
    return source
