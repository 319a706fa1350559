"""Writing an output file atomically: either all of it is written, or nothing changes."""

import os
import stat
from contextlib import suppress
from functools import partial

from runtime.text.files import file_error


def replace_file(path: str, text: str) -> None:
    """Write UTF-8 text. After a failure, a file that was there before is as it was."""
    try:
        data = text.encode("utf-8", "surrogateescape")
    except ValueError as error:
        raise file_error("cannot write", path, error) from None
    _write(path, data, is_executable=False)


def replace_with_executable(path: str, data: bytes) -> None:
    """The same for a program. An earlier one may be replaced even while it is running."""
    _write(path, data, is_executable=True)


def _write(path: str, data: bytes, *, is_executable: bool) -> None:
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # a terminal or a pipe has nothing to keep, and must not be replaced
                device.write(data)
        else:
            _replace(os.path.realpath(path), data, is_executable)
    except (OSError, ValueError) as error:
        raise file_error("cannot write", path, error) from None


def _replace(target: str, data: bytes, is_executable: bool) -> None:
    mode = None
    if not (is_executable and os.access(target, os.W_OK)):
        with suppress(FileNotFoundError), open(target, "r+b") as old:  # renaming alone would override a read-only file
            mode = stat.S_IMODE(os.fstat(old.fileno()).st_mode)
    draft = os.path.join(os.path.dirname(target), f".schemec-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb", opener=partial(os.open, mode=0o777 if is_executable else 0o666)) as file:
            if mode is not None:
                os.chmod(draft, mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
