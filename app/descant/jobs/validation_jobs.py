"""The validations and repairs that the server runs in worker processes.

Each takes a file or an id, and returns only what will be shown, so that the server never holds a large report.
"""

from pathlib import Path
from typing import NamedTuple

from descant.api.files import validate
from descant.api.fixing import fix
from descant.api.inspecting import Inspection, inspect
from descant.api.results import Fixed
from descant.api.store import Store
from descant.formats import marc
from descant.formats.sources import Source, unpack
from descant.formats.term_lists.detection import kind_of
from descant.jobs.temporary_files import Content, on_disk_if_large
from descant.records.profiles import built_in
from descant.validation.reports import Validation
from descant.validation.reports.overview import Overview, overview_of
from descant.validation.right_answers import Repair

_REPAIRS_SHOWN = 500


class Repairs(NamedTuple):
    """The first few repairs of a list, and the length of the whole list."""

    first: list[Repair]
    total: int


def report_of_upload(source: Source, profile: str | None, lang: str | None, format: str) -> bytes:
    """Validates a file, and returns the whole report in `format`."""
    return _full_report(validate(source, profile=profile, lang=lang), format)


def inspection_of_upload(source: Source, store: Path, id: str | None, profile: str | None) -> Inspection:
    """Shows how a file would be read, by itself or as a load of the vocabulary `id`.

    `profile` names a built-in record profile. It is never taken as a path, since anyone can give it.
    """
    if id:
        return Store(store, create=False).inspect(id, source)
    return inspect(source, profile=profile and built_in(profile).name)


def report_of_vocabulary(store: Path, id: str, profile: str | None, lang: str | None, format: str) -> bytes:
    return _full_report(Store(store, create=False).vocabulary(id).validate(profile=profile, lang=lang), format)


def report_of_collection(store: Path, id: str, format: str) -> bytes:
    return _full_report(Store(store, create=False).collection(id).validate(), format)


def _full_report(validation: Validation, format: str) -> bytes:
    return validation.render(format, per_rule=0, summarise=True).encode()


def overview_of_upload(source: Source, profile: str | None) -> Overview:
    return overview_of(validate(source, profile=profile), source)


def overview_of_collection(store: Path, id: str) -> Overview:
    return overview_of(Store(store, create=False).collection(id).validate())


def repaired_file(source: Source, profile: str | None, declare_tops: bool, language: str | None) -> tuple[Content, str]:
    """Repairs a file, and returns the new content and the name of its RDF syntax."""
    fixed = _fixed(source, profile, declare_tops, language)
    return on_disk_if_large(fixed.content), fixed.format


def list_repairs(
    source: Source, profile: str | None, declare_tops: bool, language: str | None
) -> tuple[Repairs, Repairs]:
    """Repairs a file, and returns the repairs that were made and those that are left to the user."""
    fixed = _fixed(source, profile, declare_tops, language)
    return Repairs(fixed.made[:_REPAIRS_SHOWN], len(fixed.made)), Repairs(fixed.left[:_REPAIRS_SHOWN], len(fixed.left))


def _fixed(source: Source, profile: str | None, declare_tops: bool, language: str | None) -> Fixed:
    """Repairs a file. RDF keeps its syntax, and a term list or MARC comes back as Turtle."""
    first = next(unpack(source))
    format = "turtle" if marc.is_marc(first) or kind_of(first) else None
    return fix(source, format=format, profile=profile, declare_tops=declare_tops, language=language)
