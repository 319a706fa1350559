"""Measuring the memory of one thread's run, as the growth of the whole process since the run began."""

import gc
import os
import sys
from contextlib import suppress
from threading import RLock
from typing import NamedTuple

_BYTES_IN_AN_OBJECT = 64
_FAULTS, _PAGES = 7, 21  # the positions of two fields of Linux's `stat` files, counting from the one after the name


class _Reading(NamedTuple):
    size: int  # of the process, in bytes
    faults: int = 0  # how many new pages the process has touched
    own_faults: int = 0  # how many of those this thread has


class MemoryGauge:
    """The memory of the thread that makes it. Any thread may read it.

    Threads share their memory. On Linux each is charged for the process's growth in proportion to the new pages that
    it has touched, so that a run is not stopped for what another has done.
    """

    def __init__(self) -> None:
        self._lock = RLock()
        self._files: list[int] = []
        with suppress(OSError):
            for name in ("self", "thread-self"):
                self._files.append(os.open(f"/proc/{name}/stat", os.O_RDONLY))
        self._last = self._read()
        self._baseline = self._last.size
        self._charged = 0

    def used(self) -> int:
        with self._lock:
            last, now = self._last, self._read()
            faults = now.faults - last.faults
            share = min(1, (now.own_faults - last.own_faults) / faults) if faults else 1
            self._last, self._baseline = now, min(self._baseline, now.size)
            self._charged = min(self._charged + int(share * max(0, now.size - last.size)), now.size - self._baseline)
            return self._charged

    def exceeds(self, most: float) -> bool:
        if self.used() <= most:
            return False
        _free_garbage()
        return self.used() > most

    def excuse_growth(self) -> None:
        """Do not charge the run for what it has added since the last reading."""
        with self._lock:
            charged = self._charged
            self._baseline += max(0, self.used() - charged)
            self._charged = min(charged, self._charged)

    def close(self) -> None:
        while self._files:
            os.close(self._files.pop())

    def _read(self) -> _Reading:
        if len(self._files) < 2:
            return _Reading(_rough_size())
        process, thread = (os.pread(file, 1024, 0).rpartition(b")")[2].split() for file in self._files)
        return _Reading(int(process[_PAGES]) * os.sysconf("SC_PAGESIZE"), int(process[_FAULTS]), int(thread[_FAULTS]))


def _free_garbage() -> None:
    """Collect cycles, and ask the C library to give what is free back to the system, if it knows how."""
    gc.collect()
    with suppress(ImportError, AttributeError, OSError, TypeError):
        import ctypes

        ctypes.CDLL(None).malloc_trim(0)


def _rough_size() -> int:
    """The size of the process where there is no `/proc`: its peak, or else an estimate from its number of objects."""
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return sys.getallocatedblocks() * _BYTES_IN_AN_OBJECT
