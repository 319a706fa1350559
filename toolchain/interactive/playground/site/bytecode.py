"""Compiling Python ahead of time for the site. It runs under Pyodide, since each Python has its own bytecode."""

import site
import sys
from io import BytesIO
from pathlib import Path
from py_compile import PycInvalidationMode, compile
from zipfile import ZIP_DEFLATED, ZipFile

from toolchain.interactive.playground.handler import warm_up


def archive() -> bytes:
    """A zip file of the bytecode of the installed modules that a request needs. Any others are compiled when used."""
    warm_up()
    folder, packed = Path(site.getsitepackages()[0]), BytesIO()
    files = {Path(getattr(module, "__file__", None) or "") for module in list(sys.modules.values())}
    with ZipFile(packed, "w", ZIP_DEFLATED) as zipped:
        for file in sorted(each for each in files if each.is_relative_to(folder)):
            compiled = compile(str(file), doraise=True, invalidation_mode=PycInvalidationMode.UNCHECKED_HASH)
            assert compiled
            zipped.write(compiled, Path(compiled).relative_to(folder))
    return packed.getvalue()
