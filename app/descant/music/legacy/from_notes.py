"""Finds performers in a record's notes whom its headings and titles leave out.

A note is free text, so it never gives a medium. It only keeps an incomplete one from being taken as certain.
"""

import re

from descant.formats.marc_record import MarcRecord
from descant.music.legacy.reconciling import fits
from descant.music.legacy.statements import Performer, Statement
from descant.music.legacy.terms import Terms

_SOLO_VOICE = re.compile(
    r"\b(solo voices?|soloists?|solist\w*|soli|solos|soprano|contralto|tenor|baritone|narrator)\b(?! (sax|rec|viol\b))",
    re.I,
)
_ACCOMPANIED = re.compile(r"\b(with [^.;]{0,40}|piano )\bacc(\.|ompaniment)", re.I)
_MOST_PHRASES = 200


def add_doubts(statements: list[Statement], record: MarcRecord, terms: Terms) -> None:
    """Adds a doubt to each certain statement that a note shows to be incomplete."""
    notes = " ".join(field.text("ab") for field in record.all("245", "500", "511"))
    soloist, accompanied = _SOLO_VOICE.search(notes), _ACCOMPANIED.search(notes)
    player = _unnamed_player(record, [performer for each in statements for performer in each.performers], terms)
    for statement in (each for each in statements if each.is_certain):
        if soloist and _has_only_a_chorus(statement):
            statement.leaves_out(f'The record mentions "{soloist[0]}", and this field names no solo voice.')
        elif accompanied and all(each.is_for_one for each in statements if each.performers):
            statement.leaves_out(f'The record mentions "{accompanied[0]}", and this field names one performer.')
        elif player:
            statement.doubts.append(f"The performers in 511 include {player}, which no heading or title names.")


def _has_only_a_chorus(statement: Statement) -> bool:
    """Returns whether all who sing are in a chorus. LCSH and RDA both leave out the soloists who sing with one."""
    singers = [each for each in statement.performers if each.is_vocal]
    return bool(singers) and all(each.is_ensemble for each in singers)


def _unnamed_player(record: MarcRecord, named: list[Performer], terms: Terms) -> str | None:
    """Returns an instrument from a note such as "Jane Doe, sitar ; John Roe, tabla" that is not among those named."""
    if any(each.is_ensemble or not each.is_counted for each in named):
        return None  # Any instrument may play in an ensemble or a continuo.
    phrases = re.split(r"[,;().]| and ", "; ".join(field.text("a") for field in record.all("511")))
    # A capital shows a name, and some people are called Viola or Horn.
    for phrase in filter(str.islower, map(str.strip, phrases[:_MOST_PHRASES])):
        concept = terms.media.identify(phrase)
        if not concept or not concept.is_a("instrument"):
            continue
        if not any(fits(Performer(concept.label, concept), other) for other in named):
            return concept.label
    return None
