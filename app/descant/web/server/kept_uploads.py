"""Keeps uploaded files between a page that shows what would be done with them and the answer to it.

The answer may reach any of the server's processes, so the files are on disk, in a folder that only this user can open.
Each upload has a folder of its own there. Its name is a digest of the session's secret and of a random ticket which the
page carries, so no other session can find it. Visitors who are not signed in have only the ticket. Their uploads are
counted apart, so that they cannot push out those of editors.
"""

import os
import secrets
import shutil
import stat
import tempfile
import time
from contextlib import suppress
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from descant import limits
from descant.errors import StoreError
from descant.formats.sources import Source
from descant.jobs.store_jobs import Upload
from descant.jobs.temporary_files import TemporaryFile
from descant.settings import Settings

ANONYMOUS = ""
"""The secret of a visitor who needs no session."""

_DETAILS = "details.json"
_OF_VISITORS, _OF_EDITORS = "visitor-", "editor-"


class KeptUpload(NamedTuple):
    """The files of one upload, with the text of the form that came with them."""

    files: list[Upload]
    fields: dict[str, str]


class KeptUploads:
    def __init__(self, settings: Settings) -> None:
        name = sha256(b"%d %b" % (os.getuid(), os.fsencode(settings.store.absolute()))).hexdigest()[:16]
        self._folder = Path(tempfile.gettempdir(), f"descant-kept-{name}")
        self._most_bytes = limits.UPLOADS_HELD * settings.upload_bytes

    def keep(self, secret: str, upload: KeptUpload) -> str:
        """Copies the files, and returns the ticket with which the same session can have them back."""
        ticket = secrets.token_urlsafe(16)
        folder = self._folder_of(secret, ticket)
        try:
            self._folder.mkdir(0o700, exist_ok=True)
            if not self._is_private():
                raise StoreError("Cannot keep the files: their temporary folder belongs to someone else.")
            room = self._most_bytes - sum(each.file.size for each in upload.files)
            self._remove_oldest(_prefix(secret), limits.KEPT_UPLOADS - 1, room)
            folder.mkdir()
            for number, each in enumerate(upload.files):
                with open(each.file.descriptor, "rb", closefd=False) as sent, (folder / str(number)).open("wb") as copy:
                    sent.seek(0)
                    shutil.copyfileobj(sent, copy)
            sources = [asdict(each.source) | {"content": None} for each in upload.files]
            (folder / _DETAILS).write_bytes(orjson.dumps({"sources": sources, "fields": upload.fields}))
        except OSError as error:
            shutil.rmtree(folder, ignore_errors=True)
            raise StoreError(f"Cannot write a temporary file: {error.strerror}") from error
        return ticket

    def take(self, secret: str, ticket: str) -> KeptUpload | None:
        """Opens an upload's files and keeps them no longer."""
        try:
            return self.open(secret, ticket)
        finally:
            self.discard(secret, ticket)

    def open(self, secret: str, ticket: str) -> KeptUpload | None:
        """Opens an upload's files, and starts their time again. Returns None if they are gone, or are another's."""
        folder = self._folder_of(secret, ticket)
        if not self._is_private():
            return None
        try:
            if _has_expired(folder.stat().st_mtime):
                return None
            os.utime(folder)
            details: dict[str, Any] = orjson.loads((folder / _DETAILS).read_bytes())
            files = [
                Upload(Source(**source | {"content": b""}), TemporaryFile(os.open(folder / str(number), os.O_RDONLY)))
                for number, source in enumerate(details["sources"])
            ]
        except FileNotFoundError:
            return None
        return KeptUpload(files, details["fields"])

    def discard(self, secret: str, ticket: str) -> None:
        if self._is_private():
            shutil.rmtree(self._folder_of(secret, ticket), ignore_errors=True)

    def remove_expired(self) -> None:
        for prefix in (_OF_VISITORS, _OF_EDITORS):
            self._remove_oldest(prefix, limits.KEPT_UPLOADS, self._most_bytes)

    def remove_all(self) -> None:
        if self._is_private():
            shutil.rmtree(self._folder, ignore_errors=True)

    def _remove_oldest(self, prefix: str, most: int, most_bytes: int) -> None:
        """Removes the uploads that have expired, and then the oldest until the rest are within these limits."""
        uploads = []
        for folder in self._folder.glob(f"{prefix}*") if self._is_private() else ():
            with suppress(FileNotFoundError):  # another process has taken it
                uploads.append((folder.stat().st_mtime, sum(file.stat().st_size for file in folder.iterdir()), folder))
        total = 0
        for newer, (modified, size, folder) in enumerate(sorted(uploads, reverse=True)):
            total += size
            if newer >= most or total > most_bytes or _has_expired(modified):
                shutil.rmtree(folder, ignore_errors=True)

    def _folder_of(self, secret: str, ticket: str) -> Path:
        return self._folder / (_prefix(secret) + sha256(f"{secret} {ticket}".encode(errors="replace")).hexdigest())

    def _is_private(self) -> bool:
        """Returns whether the folder exists and is this user's alone. Its name can be guessed, in a shared place."""
        try:
            status = self._folder.lstat()
        except OSError:
            return False
        return stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o077


def _prefix(secret: str) -> str:
    return _OF_VISITORS if secret == ANONYMOUS else _OF_EDITORS


def _has_expired(modified: float) -> bool:
    return time.time() - modified > limits.KEPT_UPLOAD_SECONDS
