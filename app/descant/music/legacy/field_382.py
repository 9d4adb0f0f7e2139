"""Writes a medium as MARC field 382, following the Music Library Association's practice for LCMPT."""

from collections.abc import Iterator
from dataclasses import replace

from descant.formats.marc_record import Field
from descant.music.legacy.statements import Performer
from descant.music.legacy.terms import is_in_lcmpt

# The first indicator says that this is the whole medium, and the second that it is meant for access.
_INDICATORS = "01"


def field_for(performers: list[Performer]) -> Field:
    """Returns the field. It names LCMPT as its source only if every term is known to be LCMPT's."""
    performers = _merged(performers)
    subfields: list[tuple[str, str]] = []
    for each in performers:
        subfields += _subfields("b" if each.is_soloist else "a", each)
        subfields += (subfield for other in each.alternatives for subfield in _subfields("p", other))
    subfields += _totals(performers)
    if all(map(is_in_lcmpt, performers)):
        subfields.append(("2", "lcmpt"))
    return Field("382", 0, "", _INDICATORS, tuple(subfields))


def _subfields(code: str, performer: Performer) -> Iterator[tuple[str, str]]:
    yield code, performer.term
    if performer.count and performer.is_counted:
        yield "e" if performer.is_ensemble else "n", str(performer.count)
    if performer.note:
        yield "v", performer.note


def _merged(performers: list[Performer]) -> list[Performer]:
    """Adds up the counts of a term that is given more than once in the same role."""
    counts: dict[Performer, int | None] = {}
    for each in performers:
        before = counts.get(key := replace(each, count=None), 0)
        counts[key] = None if before is None or each.count is None else before + each.count
    return [replace(each, count=count) for each, count in counts.items()]


def _totals(performers: list[Performer]) -> list[tuple[str, str]]:
    """Returns $s, or $r and $t if there are ensembles. A total is left out if any count that goes into it is."""
    ensembles = sum(each.count or 1 for each in performers if each.is_ensemble)
    counts = [each.count if each.is_counted else None for each in performers if not each.is_ensemble]
    players = sum(filter(None, counts)) if all(counts) else 0
    totals = {"r": players, "t": ensembles} if ensembles else {"s": players}
    return [(code, str(number)) for code, number in totals.items() if number]
