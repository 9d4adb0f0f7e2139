"""Reads the 7XX fields of a MARC authority record, which link its heading to the same heading elsewhere.

A link to another URI is a mapping. A link to the record's own URI or control number is how a multilingual thesaurus
gives the heading in another language.
"""

import re
from typing import NamedTuple

from descant.formats.languages import language_tag
from descant.formats.marc import Field, MarcRecord
from descant.rdf.terms import Term, iri, plain

# A language is coded after a slash in $2 (yso/eng), as data provenance in $7, or by local practice in $9 (L:eng).
_LANGUAGE_CODES = {
    "2": re.compile(r".*/([a-z]{2,3})", re.IGNORECASE),
    "7": re.compile(r"\((?:[^()]*/)?dpeloe(?:/[^()]*)?\)\s*([a-z]{2,3})", re.IGNORECASE),
    "9": re.compile(r"(?:(?:l|lang|language)\s*[:=]\s*)?([a-z]{2,3})", re.IGNORECASE),
}
# The second indicator names the thesaurus that the heading is from.
_LANGUAGE_OF_THESAURUS = {**dict.fromkeys("01235", "en"), "6": "fr"}


class Language(NamedTuple):
    """The language of a linked heading, if there is any sign of it, and whether the field states it."""

    tag: str | None
    is_stated: bool


def addresses(field: Field, codes: str) -> list[Term]:
    """Returns the web addresses in these subfields."""
    values = (value.removeprefix("(uri)").strip() for value in field.values(codes))
    return [iri(value) for value in values if re.fullmatch(r"https?://[\w.-]+/[\w./#:~-]*", value, re.ASCII)]


def own_identifiers(record: MarcRecord, concept: Term) -> set[str]:
    """Returns the URIs and control numbers that name a record, in the form that `identifier` gives."""
    uris = [concept, *(address for field in record.all("024") for address in addresses(field, "a0"))]
    numbers = [f"(DLC){number}" for field in record.all("010") for number in field.values("a")]
    numbers += [f"({record.control('003')}){record.control('001')}"] if record.control("003") else []
    return set(map(identifier, (*map(plain, uris), *numbers)))


def identifier(text: str) -> str:
    """Returns a URI or control number without what catalogues vary: spaces, and http or https."""
    return re.sub(r"^(\(uri\))?https?:", "", text.replace(" ", ""))


def language_of(field: Field) -> Language:
    for code, pattern in _LANGUAGE_CODES.items():
        for value in field.values(code):
            if (found := pattern.fullmatch(value)) and (tag := language_tag(found[1])):
                return Language(tag, True)
    return Language(_LANGUAGE_OF_THESAURUS.get(field.indicators[1]), False)
