"""Maps between the name elements and MARC relators."""

from descant.records.elements import ELEMENTS, RELATORS
from descant.records.model import Record

CODES = {
    element.name: element.aligned[len(RELATORS.base) + 1 : -1]
    for element in ELEMENTS.values()
    if element.kind == "name" and element.aligned and element.aligned in RELATORS
}
_OTHER_SPELLINGS = {
    "composer": ("comp",),
    "arranger": ("arranger of music",),
    "lyricist": ("librettist", "lbt", "writer of added lyrics", "wal"),
    "performer": ("singer", "sng", "instrumentalist", "itr", "conductor", "cnd", "musician", "mus", "vocalist", "voc"),
    "artist": ("illustrator", "ill", "cover designer", "cov"),
    "engraver": ("engr",),
    "lithographer": ("lith",),
}
_ROLES = {word: name for name, code in CODES.items() for word in (name, code, *_OTHER_SPELLINGS.get(name, ()))}


def drop_repeated_names(record: Record) -> None:
    """Removes each other name that the record also has with a role, and each name that a role has twice."""
    with_role = {value.text for element in CODES for value in record[element]}
    for element in (*CODES, "otherName"):
        values = record.pop(element)
        with_uri = {value.text for value in values if value.uri}
        for value in values:
            if not (element == "otherName" and value.text in with_role) and (value.uri or value.text not in with_uri):
                record.append(element, value)


def element_for(role: str) -> str | None:
    """Returns the name element for a relator's code, term, abbreviation or URI, or None if there is none."""
    return _ROLES.get(role.rpartition("/")[2].strip(" .,").lower())
