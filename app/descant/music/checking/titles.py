"""Checks the access point of a musical work in field 240, 130 or 7XX, or in a list.

Only the title and its medium, number and key are judged. The name before them, and whatever follows for a part or an
expression, go into a correction exactly as they came.
"""

import re
from collections import Counter
from itertools import takewhile

from descant.errors import InputError
from descant.music.access_points import parsing, plain_text
from descant.music.access_points import subfields as marc
from descant.music.access_points.checking import check_parsed
from descant.music.access_points.results import CheckedAccessPoint, Subfield
from descant.music.access_points.rules import Departure, Rule
from descant.music.access_points.terms import is_known
from descant.music.access_points.titles import types_in
from descant.music.checking import spelling
from descant.music.checking.entries import Entry
from descant.music.checking.outcomes import NoVerdict, Outcome, Problem, marked
from descant.music.media import Media
from descant.thesaurus.labels import fold

_OF_FORM = (Rule.PUNCTUATION, Rule.CODING, Rule.TERM, Rule.KEY, Rule.SERIAL, Rule.NUMBER)
# These rules write the same thing in other words. Any other that takes words away takes information with them.
_REWORDING = (Rule.TERM, Rule.KEY, Rule.SERIAL, Rule.NUMBER, Rule.PARTS)


def check(entry: Entry, media: Media) -> Outcome:
    subfields = list(entry.field.subfields) or plain_text.subfields_of(entry.field.data, media)
    name, work, rest = _split([(code, value) for code, value in subfields if value])
    try:
        checked = check_parsed(parsing.read_subfields(_as_a_title(work), media), media)
    except InputError as error:
        return NoVerdict("unreadable", str(error)) if entry.is_music else NoVerdict("not-music")
    if not (entry.is_music or _has_musical_additions(checked, work)):
        return NoVerdict("not-music")
    unknown = spelling.of_unknown((p.term for p in checked.work.medium if not is_known(p.term, media)), media)
    departures = [
        departure
        for departure in checked.departures
        if (entry.is_punctuated or departure.rule != Rule.PUNCTUATION)
        # Where a medium belongs depends on what it is.
        and not (unknown and departure.rule == Rule.ORDER)
    ]
    faults = [departure for departure in departures if not (departure.aacr2 and entry.is_before_rda)]
    problems = unknown if isinstance(unknown, list) else []
    if faults:
        right = _corrected(work, checked) if len(departures) == len(checked.departures) else None
        return [_problem(faults, departures, right and [*name, *right, *rest], entry), *problems]
    if departures and not problems:
        return NoVerdict("aacr2", " ".join(departure.message for departure in departures))
    return unknown


def _split(subfields: list[Subfield]) -> tuple[list[Subfield], list[Subfield], list[Subfield]]:
    """Splits a field into what comes before the title, the title with its additions, and what follows."""
    codes = [code for code, _ in subfields]
    start = next((codes.index(code) for code in "ta" if code in codes), len(codes))
    end = start + 1 + len(list(takewhile("mnr".__contains__, codes[start + 1 :])))
    return subfields[:start], subfields[start:end], subfields[end:]


def _as_a_title(work: list[Subfield]) -> list[Subfield]:
    """Drops the punctuation that leads to the next subfield, which is not the work's."""
    return [*work[:-1], *((code, value.rstrip(",;: ") or value) for code, value in work[-1:])]


def _has_musical_additions(checked: CheckedAccessPoint, given: list[Subfield]) -> bool:
    work = checked.work
    is_coded = any(code in "mr" for code, _ in given)
    return is_coded or bool(work.opus or (types_in(work.title) and (work.medium or work.thematic or work.key)))


def _problem(
    faults: list[Departure], departures: list[Departure], right: list[Subfield] | None, entry: Entry
) -> Problem:
    """Returns one problem for the whole field. `faults` are the departures that the record's own rules forbid too."""
    worst = next((fault for fault in faults if fault.rule not in _OF_FORM), None)
    # A correction also brings AACR2's forms up to date, so each of its changes is explained.
    message = " ".join(departure.message for departure in (departures if right else faults))
    if right:
        message += f' Use "{marked(right) if entry.field.subfields else marc.joined(right)}".'
    clause = re.match(r"6\.\S+", (worst or faults[0]).rule)
    rule = "access-point-content" if worst else "access-point-form"
    return Problem(rule, message, f"RDA {clause[0]}" if clause else None, right)


def _corrected(given: list[Subfield], checked: CheckedAccessPoint) -> list[Subfield] | None:
    """Returns the title and additions as they should be, or None if that would lose a word or leave a fault."""
    right = list(checked.expected.subfields)
    reworded = " ".join(
        quoted
        for departure in checked.departures
        if departure.rule in _REWORDING
        for quoted in re.findall(r'"([^"]+)"', departure.message)[:1]
    )
    words, kept = (Counter(fold(marc.joined(subfields)).split()) for subfields in (given, right))
    needs_a_cataloguer = any(
        departure.rule == Rule.MEDIUM or re.search("lacks its number|cannot be read", departure.message)
        for departure in checked.departures
    )
    if needs_a_cataloguer or (words - kept).keys() - {*fold(reworded).split(), "acc", "unacc"}:
        return None
    if (ending := re.search(r" ?[,;:.]$", given[-1][1])) and not right[-1][1].endswith(ending[0]):
        marc.extend_last(right, ending[0])
    return None if right == given else right
