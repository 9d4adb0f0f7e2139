"""Repairing an upload. This runs in a worker process, as even telling a file's kind means unpacking it."""

from descant.api.files import fix
from descant.api.results import Fixed
from descant.formats import marc
from descant.formats.sources import Source, unpack
from descant.formats.term_lists.detection import kind_of


def repaired(source: Source, profile: str | None, declare_tops: bool, language: str | None) -> Fixed:
    """RDF keeps its syntax. A term list or MARC is never rewritten, so it comes back as Turtle."""
    first = next(unpack(source))
    format = "turtle" if marc.is_marc(first) or kind_of(first) else None
    return fix(source, format=format, profile=profile, declare_tops=declare_tops, language=language)
