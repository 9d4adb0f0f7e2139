"""Builds, parses and checks RDA access points for musical works.

Media of performance are looked up in the vocabulary `media_vocab` of `store`. Without that id, the store's largest
vocabulary with the lcmpt profile is used, and failing that the sample that comes with Descant.
"""

from collections.abc import Iterable
from typing import TypeVar

from descant import limits
from descant.api.music_sources import media_thesaurus
from descant.api.store import Store
from descant.errors import InputError, LimitError
from descant.music.access_points import checking, conflicts, model, parsing
from descant.music.access_points.model import WorkLike
from descant.music.access_points.results import AccessPoint, AccessPoints, CheckedAccessPoint, ParsedAccessPoint
from descant.music.access_points.subfields import joined
from descant.music.media import Media

T = TypeVar("T")


def access_point(
    work: WorkLike, *, existing: Iterable[str] = (), store: Store | None = None, media_vocab: str | None = None
) -> AccessPoint:
    """Builds the access point of one work, adding what is needed to tell it from those `existing`."""
    return access_points([work], existing=existing, store=store, media_vocab=media_vocab).accessPoints[0]


def access_points(
    works: Iterable[WorkLike],
    *,
    existing: Iterable[str] = (),
    store: Store | None = None,
    media_vocab: str | None = None,
) -> AccessPoints:
    """Builds the access points of different works, told apart from each other and from those `existing`."""
    given = _listed(works, "works", limits.WORKS)
    checked = [model.as_work(work, f"works.{at}: " if len(given) > 1 else "") for at, work in enumerate(given)]
    in_use = [_text(text) for text in _listed(existing, "existing", limits.ACCESS_POINTS_IN_USE)]
    return conflicts.resolve(checked, in_use, _media(store, media_vocab))


def parse_access_point(text: str, *, store: Store | None = None, media_vocab: str | None = None) -> ParsedAccessPoint:
    """Returns the elements of an access point that is given as plain text or with subfields marked $ or ‡."""
    reading = parsing.read(_text(text), _media(store, media_vocab))
    return ParsedAccessPoint(joined(reading.subfields), reading.subfields, reading.work)


def check_access_point(text: str, *, store: Store | None = None, media_vocab: str | None = None) -> CheckedAccessPoint:
    """Parses an access point, and returns each departure from the rules and the form that they prescribe."""
    return checking.check(_text(text), _media(store, media_vocab))


def _media(store: Store | None, media_vocab: str | None) -> Media:
    if media_vocab and store is None:
        raise InputError(f"There is no store in which to find the vocabulary {media_vocab!r}")
    return media_thesaurus(store, media_vocab)


def _listed(items: Iterable[T], name: str, limit: int) -> list[T]:
    if isinstance(items, str | dict) or not isinstance(items, Iterable):
        raise InputError(f"{name}: give a list")
    if len(listed := list(items)) > limit:
        raise LimitError(f"{name}: give at most {limit:,} at a time")
    return listed


def _text(given: object) -> str:
    if not isinstance(given, str):
        raise InputError(f"An access point is text, and {given!r} is not")
    return given
