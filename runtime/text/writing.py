"""Writing an output file atomically: either all of it is written, or nothing changes."""

import os
import stat
from contextlib import suppress

from runtime.text.files import file_error


def replace_file(path: str, text: str) -> None:
    """Write UTF-8 text. After a failure, a file that was there before is as it was."""
    try:
        data = text.encode("utf-8", "surrogateescape")
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # a terminal or a pipe has nothing to keep, and must not be replaced
                device.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except (OSError, ValueError) as error:
        raise file_error("cannot write", path, error) from None


def _replace(target: str, data: bytes) -> None:
    mode = None
    with suppress(FileNotFoundError), open(target, "r+b") as old:  # renaming alone would override a read-only file
        mode = stat.S_IMODE(os.fstat(old.fileno()).st_mode)
    draft = os.path.join(os.path.dirname(target), f".schemec-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                os.chmod(draft, mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
