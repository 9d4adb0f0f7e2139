"""The checks of music fields that the server runs in worker processes. Each returns only what will be shown."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from descant.api.music_checks import check_music
from descant.api.music_checks.report import FieldFinding, MusicCheck, Unjudged
from descant.api.store import Store
from descant.formats.sources import Source
from descant.music.checking.outcomes import REASONS

_FINDINGS_SHOWN = 500
_UNJUDGED_SHOWN = 50

Options = dict[str, str | None]


class UnjudgedGroup(NamedTuple):
    why: str
    total: int
    first: list[Unjudged]


class MusicOverview(NamedTuple):
    """A report cut to the size of a page. `records` has the first findings by record, and `more` counts the rest."""

    conforms: bool
    summary: str
    notes: list[str]
    records: list[tuple[str, list[FieldFinding]]]
    more: int
    unjudged: list[UnjudgedGroup]


def report(source: Source, store: Path, options: Options, format: str) -> bytes:
    return _check(source, store, options).render(format).encode()


def overview(source: Source, store: Path, options: Options) -> MusicOverview:
    checked = _check(source, store, options)
    records = checked.by_record(_FINDINGS_SHOWN)
    unjudged = [
        UnjudgedGroup(REASONS[reason], total, [u for u in checked.unjudged if u.reason == reason][:_UNJUDGED_SHOWN])
        for reason, total in Counter(each.reason for each in checked.unjudged).most_common()
    ]
    more = max(0, len(checked.findings) - _FINDINGS_SHOWN)
    return MusicOverview(checked.conforms, checked.summary, checked.summaries, records, more, unjudged)


def _check(source: Source, store: Path, options: Options) -> MusicCheck:
    return check_music(source, store=Store(store, create=False), **options)
