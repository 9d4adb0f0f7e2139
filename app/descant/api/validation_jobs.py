"""Validation as a worker process does it for the server: in, a file or an id; out, the rendered report."""

from pathlib import Path

from descant.api.files import validate
from descant.api.store import Store
from descant.formats.sources import Source


def of_upload(source: Source, profile: str | None, lang: str | None, format: str) -> bytes:
    return validate(source, profile=profile, lang=lang).render(format, per_rule=0).encode()


def of_stored(store: Path, id: str, lang: str | None, format: str) -> bytes:
    return Store(store, create=False).vocabulary(id).validate(lang=lang).render(format, per_rule=0).encode()


def of_collection(store: Path, id: str, format: str) -> bytes:
    return Store(store, create=False).collection(id).validate().render(format, per_rule=0).encode()
