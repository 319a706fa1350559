"""The file of `schemec play FILE`, which other editors may change, and which is written only when the user saves."""

import codecs
import os
from hashlib import sha256
from threading import Lock
from typing import Any

from runtime.data.errors import Error, FileError
from runtime.text.files import LARGEST_SOURCE, decode_source, read_bytes
from runtime.text.writing import replace_file


class FollowedFile:
    """A version of the file is known by a hash of its bytes."""

    def __init__(self, path: str) -> None:
        if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            raise FileError(f"cannot follow {path}: it is not an ordinary file")
        self.machine = ""  # the name of the one that the page should run at first
        self._path = path
        self._saving = Lock()
        self._text_of(self._read())  # so that a file which cannot be read is reported at once

    def description(self) -> dict[str, Any]:
        """What the page needs to know of it. The `key` tells its unsaved work from that on another file."""
        key = _hash(os.fsencode(os.path.abspath(self._path)))
        return {"name": os.path.basename(self._path), "key": key, "machine": self.machine}

    def news(self, known_version: str) -> dict[str, Any]:
        """The file's `version`, with its `text` unless that version is known. Or else the `problem` in reading it."""
        try:
            data = self._read()
            version = _hash(data)
            return {"version": version} | ({} if version == known_version else {"text": self._text_of(data)})
        except Error as error:
            return {"problem": error.message}

    def save(self, text: str, edited_version: str) -> dict[str, Any]:
        """Write the file, with the line ends that it has, unless that would lose a change made since that version."""
        try:
            with self._saving:
                old = self._read() if os.path.exists(self._path) else None
                if old is not None and _hash(old) != edited_version:
                    raise FileError(f"{self._path} was not saved, because it has changed on disk")
                replace_file(self._path, self._in_form_of(old or b"", text))
                return {"version": _hash(self._read())}
        except Error as error:
            return {"problem": error.message}

    def _read(self) -> bytes:
        return read_bytes(self._path, LARGEST_SOURCE)

    def _text_of(self, data: bytes) -> str:
        source = decode_source(self._path, data)
        return (source.document.file if source.document else source).text

    def _in_form_of(self, old: bytes, text: str) -> str:
        if b"\0" in old or old.decode("utf-8", "replace").encode() != old:
            raise FileError(f"{self._path} was not saved, because it is not in UTF-8: download a copy instead")
        mark = "\ufeff" * old.startswith(codecs.BOM_UTF8)
        return mark + (text.replace("\n", "\r\n") if b"\r\n" in old else text)


def _hash(data: bytes) -> str:
    return sha256(data).hexdigest()
