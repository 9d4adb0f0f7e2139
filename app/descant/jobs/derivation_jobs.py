"""The jobs that add field 382 to an uploaded MARC file. Each returns only what the server will send or show."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import orjson

from descant.api.legacy_media import derive_media
from descant.api.store import Store
from descant.formats import marc_insertion
from descant.formats.sources import Source
from descant.jobs.temporary_files import Content, on_disk_if_large
from descant.music.legacy.deriving import Derivation, DerivationReport

_ROWS_SHOWN = 500


class DerivedFile(NamedTuple):
    content: Content
    media_type: str
    suffix: str
    summary: str


class ShortReport(NamedTuple):
    """A report whose lists are cut short, and their whole lengths."""

    report: DerivationReport
    added: int
    questions: int


def derived_file(source: Source, store: Path, encoding: str | None, vocab: str | None, as_json: bool) -> DerivedFile:
    """Returns the records in their own format, or the report as JSON."""
    derivation = _derive(source, store, encoding, vocab)
    format, summary = derivation.report.format, derivation.report.summary
    if as_json:
        return DerivedFile(on_disk_if_large(orjson.dumps(derivation.report)), "application/json", "json", summary)
    content = on_disk_if_large(derivation.content)
    return DerivedFile(content, marc_insertion.MEDIA_TYPES[format], marc_insertion.SUFFIXES[format], summary)


def short_report(source: Source, store: Path, encoding: str | None) -> ShortReport:
    whole = _derive(source, store, encoding, None).report
    cut = {name: getattr(whole, name)[:_ROWS_SHOWN] for name in ("added", "questions", "notices")}
    return ShortReport(replace(whole, **cut), len(whole.added), len(whole.questions))


def _derive(source: Source, store: Path, encoding: str | None, vocab: str | None) -> Derivation:
    return derive_media(source, encoding=encoding, store=Store(store, create=False), media_vocab=vocab)
