"""Reads the values that a form sent."""

import os
from contextlib import suppress
from itertools import zip_longest
from pathlib import PureWindowsPath
from typing import TypeVar

import orjson
from starlette.datastructures import FormData, ImmutableMultiDict, UploadFile

from descant.errors import InputError
from descant.formats.sources import Source
from descant.jobs.store_jobs import Upload
from descant.jobs.temporary_files import TemporaryFile

Fields = ImmutableMultiDict[str, str] | FormData
T = TypeVar("T")


def text(form: Fields, name: str) -> str:
    return next(iter(texts(form, name)), "").strip()


def texts(form: Fields, name: str) -> list[str]:
    """Returns a field's values, undoing the browser's change of line ends to CRLF."""
    return [value.replace("\r\n", "\n") for value in form.getlist(name) if isinstance(value, str)]


def password(form: Fields, name: str) -> str:
    """Returns a field as it was typed, since spaces at either end are part of a password."""
    return next(iter(texts(form, name)), "")


def json_value(form: Fields, name: str, kind: type[T]) -> T:
    """Returns the list or the object that a hidden field has as JSON."""
    with suppress(orjson.JSONDecodeError):
        if isinstance(value := orjson.loads(text(form, name)), kind):
            return value
    raise InputError(f"The form's field {name} is damaged. Open the page again.")


def rows(form: Fields, group: str, *parts: str) -> list[dict[str, str]]:
    """Returns the rows of a repeatable group of fields, each of which is named `group.part`."""
    columns = [texts(form, f"{group}.{part}") for part in parts]
    return [dict(zip(parts, row, strict=True)) for row in zip_longest(*columns, fillvalue="")]


def number(form: Fields, name: str) -> int | None:
    given = text(form, name)
    if given and not (given.isascii() and given.isdigit() and len(given) < 10):
        raise InputError(f"{name} must be a whole number, not {given!r}")
    return int(given) if given else None


def files(form: FormData) -> list[Upload]:
    """Returns the uploaded files. They stay on disk, where a worker can read them."""
    chosen = [each for each in form.getlist("file") if isinstance(each, UploadFile) and each.filename]
    return [_upload(each, text(form, "base") or None) for each in chosen]


def _upload(chosen: UploadFile, base: str | None) -> Upload:
    descriptor = chosen.file.fileno()  # This moves a small file from memory to disk.
    chosen.file.flush()
    return Upload(
        Source(PureWindowsPath(chosen.filename or "").name[:255], b"", base), TemporaryFile(os.dup(descriptor))
    )
