"""Finds the fields of a MARC bibliographic record that say what its music is for."""

import re
from collections.abc import Iterator

from descant.formats.marc_record import Field, MarcRecord
from descant.music.legacy import from_codes, from_headings, from_titles
from descant.music.legacy.statements import Statement
from descant.music.legacy.terms import Terms

_SCORES, _PERFORMANCES = ("c", "d"), ("j", "g")
_MAIN_TITLES, _ADDED_TITLES = ("130", "240", "243"), ("700", "710", "711", "730")
_CONTAINS = re.compile(r"(?i)contain|includes")


def statements(record: MarcRecord, terms: Terms) -> list[Statement]:
    """Returns what the subject headings, the titles and field 048 say, in that order.

    A book names media because it is about them. It gives a statement only where a field shows that it has music too.
    """
    headings = list(_headings(record, terms))
    coded = [each for field in record.all("048") if (each := from_codes.read(field, terms)).text]
    if is_music(record):
        return [*headings, *_titles(record, terms), *coded]
    found = [*filter(from_headings.shows_notated_music, headings), *coded]
    for statement in found:
        statement.doubts.append("The record is not coded as a score or a musical recording.")
    return found


def is_music(record: MarcRecord) -> bool:
    """Returns whether the record is of a score, a musical recording or a video, or does not say what it is of."""
    kinds = {record.leader[6:7].strip(), *(field.data[:1] for field in record.all("006") if field.data)}
    return not kinds.isdisjoint(("", *_SCORES, *_PERFORMANCES))


def is_one_work(record: MarcRecord) -> bool:
    """Returns whether nothing in the record suggests that the item has several works."""
    analytics = (field for field in record.all(*_ADDED_TITLES, "740") if field.indicators[1] == "2")
    return record.leader[6:7] not in _PERFORMANCES and not record.all("505", "501") and not any(analytics)


def _headings(record: MarcRecord, terms: Terms) -> Iterator[Statement]:
    subjects = record.all("650", "655")
    in_lcsh = [field for field in subjects if _thesaurus(field) == "lcsh"]
    # FAST copies LCSH's headings without their subdivisions, so it counts only if there are none in LCSH.
    others = [f for f in record.all("650") if _thesaurus(f) == "" or (_thesaurus(f) == "fast" and not in_lcsh)]
    for field in (*in_lcsh, *others):
        heading = " ".join(f"${code} {value}" for code, value in field.subfields if code in "avxyz" and value)
        if statement := from_headings.read(field.tag, heading, terms):
            if field in others:
                statement.doubts.append("The heading is not coded as LCSH, so it may follow other rules.")
            if record.leader[6:7] in _PERFORMANCES and from_headings.has_style(statement):
                statement.leaves_out("On a recording, a heading with a style often names only the leading player.")
            yield statement


def _thesaurus(field: Field) -> str:
    """Returns "lcsh" for a heading in LCSH or a list that follows its rules, and "" if no thesaurus is named."""
    indicator = field.indicators[1]
    by_indicator = {"0": "lcsh", "5": "lcsh", " ": "", "4": "", "7": field.text("2").strip(" .").lower()}
    return by_indicator.get(indicator, indicator)


def _titles(record: MarcRecord, terms: Terms) -> Iterator[Statement]:
    for field in record.all(*_MAIN_TITLES, *_ADDED_TITLES):
        relationship = field.text("i")
        if relationship and not _CONTAINS.search(relationship):
            continue
        if statement := from_titles.read(field, terms):
            if field.tag in _ADDED_TITLES and field.indicators[1] != "2" and not relationship:
                statement.doubts.append("The entry does not say that the item contains this work.")
            yield statement
