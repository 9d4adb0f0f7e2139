"""Picks the fields to check out of MARC records, each with what its record says about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from descant.formats.marc_record import Field, MarcRecord

Kind = Literal["subject", "access-point", "medium"]

_TITLES = ("130", "240", "730")
_NAMES = ("100", "110", "111", "700", "710", "711")
_SUBJECT_THESAURI = {"1": "children's headings", "2": "MeSH", "3": "NAL", "4": "not named", "5": "CSH", "6": "RVM"}


@dataclass(frozen=True)
class Entry:
    """A field to check, or an item of a list.

    `thesaurus` names the source of a subject that is not from LCSH. `is_music` is set if the record is for a score or
    a musical recording, `is_before_rda` if it says that it follows earlier rules, and `is_punctuated` unless it says
    that punctuation was left out.
    """

    kind: Kind
    field: Field
    record: str = ""
    thesaurus: str | None = None
    is_music: bool = True
    is_before_rda: bool = False
    is_punctuated: bool = True


def entries_of(record: MarcRecord, name: str) -> Iterator[Entry]:
    is_music, is_punctuated = record.leader[6:7] in tuple("cdj"), record.leader[18:19] not in ("c", "n")
    is_before_rda = _is_before_rda(record)
    for field in record.fields:
        # In an authority record a 7XX is the heading of another thesaurus or authority file.
        if (kind := kind_of(field)) and not (record.is_authority and field.tag.startswith("7")):
            thesaurus = other_thesaurus(field, record.control("008")[11:12]) if kind == "subject" else None
            yield Entry(kind, field, name, thesaurus, is_music, is_before_rda, is_punctuated)


def kind_of(field: Field) -> Kind | None:
    """Returns what a field holds, or None if it is not checked. A name with no title is no access point for a work."""
    if field.tag in ("150", "650"):
        return "subject"
    if field.tag in _TITLES or (field.tag in _NAMES and field.values("t")):
        return "access-point"
    return "medium" if field.tag == "382" else None


def other_thesaurus(field: Field, code_in_008: str = "") -> str | None:
    """Returns the name of a subject's thesaurus, or None if that is LCSH or the field is not coded."""
    if field.tag == "150":
        return None if code_in_008 in ("", " ", "|", "a") else f"008/11 is {code_in_008}"
    if field.indicators[1] == "7":
        source = field.text("2").rstrip(".")
        return None if source == "lcsh" else source or "not named"
    return _SUBJECT_THESAURI.get(field.indicators[1])


def _is_before_rda(record: MarcRecord) -> bool:
    if any(value.lower().startswith("rda") for field in record.all("040") for value in field.values("e")):
        return False
    if record.is_authority:
        return record.control("008")[10:11] in tuple("abcd")
    # An RDA record must say so in 040 $e. Leader/18 "i" does not, because it meant ISBD long before RDA.
    return record.leader[18:19] in (" ", "a") or bool(record.all("040"))
