"""The folder in which object files and executables are kept, each under a hash of all that went into it.

A file is made in a folder of drafts, and then renamed. So it is there whole or not at all, whatever happens to the
process that makes it, and however many others are making it too.
"""

import atexit
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from hashlib import blake2b
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TextIO

from runtime.data.errors import warn
from runtime.data.limits import MEGABYTE

LARGEST_SIZE = 256 * MEGABYTE
_IN_USE_SECONDS = 120  # a file that was asked for so recently may be about to be linked or run
_ABANDONED_SECONDS = 24 * 60 * 60


def digest(*parts: str) -> str:
    return blake2b("\0".join(parts).encode("utf-8", "surrogatepass"), digest_size=16).hexdigest()


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def has(self, name: str) -> bool:
        """Whether a file is there. If so, it now counts as the most recently used."""
        try:
            os.utime(self.folder / name)
            return (self.folder / name).stat().st_size > 0  # a power cut can leave it empty
        except FileNotFoundError:
            return False

    def keep(self, draft: Path) -> None:
        os.replace(draft, self.folder / draft.name)

    @contextmanager
    def drafts(self) -> Iterator[Path]:
        with TemporaryDirectory(prefix="drafts-", dir=self.folder, ignore_cleanup_errors=True) as folder:
            yield Path(folder)

    @contextmanager
    def turn(self, work: str) -> Iterator[None]:
        """Wait until no other process is doing the same work. This only saves time, so it need not succeed."""
        import fcntl  # only POSIX has it, and C can be written anywhere

        with open(self.folder / f"{digest(work)}.lock", "w") as lock:
            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def trim(self, largest: int = LARGEST_SIZE) -> None:
        """Remove the least recently used files until the rest are small enough, and drafts that a killed build left."""
        now, files = time.time(), []
        for entry in os.scandir(self.folder):
            with suppress(OSError):  # another build may be trimming too
                status = entry.stat()
                if not entry.is_dir():
                    files.append((now - status.st_mtime, status.st_size, entry.path))
                elif now - status.st_mtime > _ABANDONED_SECONDS:
                    shutil.rmtree(entry.path)
        total = 0
        for age, size, path in sorted(files):
            total += size
            if total > largest and age > _IN_USE_SECONDS:
                with suppress(OSError):
                    os.unlink(path)


def open_cache(warnings: TextIO) -> Cache:
    """The user's cache. If that cannot be written, a temporary one serves until this process ends."""
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    folder = Path(chosen if os.path.isabs(chosen) else os.path.expanduser(usual), "schemec", "native")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with Cache(folder).drafts():
            return Cache(folder)
    except OSError as problem:
        if not _temporary_cache.cache_info().currsize:
            message = f"cannot write in {folder}: {problem.strerror}. Every build compiles the run-time system again"
            warn(warnings, message, None, ["XDG_CACHE_HOME chooses another folder"])
        return _temporary_cache()


@cache
def _temporary_cache() -> Cache:
    folder = mkdtemp(prefix="schemec-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Cache(Path(folder))
