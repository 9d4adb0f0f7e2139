"""Decides what each column of a table of records holds, from its heading or from the user's choice."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from descant.errors import InputError
from descant.formats.column_choices import chosen_roles, columns_named
from descant.formats.languages import tag_named
from descant.records.profiles.dublin_core import REFINED
from descant.records.profiles.model import ID, RecordProfile
from descant.thesaurus.labels import fold

IGNORE = "ignore"
SUBJECT_STRINGS = "lcsh"

_ID_HEADINGS = ("record id", "item id", "object id", "o:id", "node id")
_LANGUAGE = re.compile(r"(.+?) ?(?:\[([\w*-]*)\]|@([\w-]+))")
# DSpace writes dc.title, Omeka Classic Dublin Core:Title, Omeka S dcterms:title, and Islandora field_edtf_date.
_PREFIX = re.compile(
    r"(?:dc|dct|dcterms|dublin core) ?[.:_] ?|field_(?:edtf_)?|https?://\S+[/#]|\w+:(?=\w)", re.IGNORECASE
)
# These words say which scheme or kind of value a column has, so that "Subject (LCSH)" is still a subject.
_QUALIFIER = re.compile(
    r" (lcsh|lctgm|tgm|aat|tgn|fast|mesh|lcnaf|lcgft|ulan|local|topic|topical|personal|corporate|edtf|w3cdtf|dcmi"
    r"|dcmitype|iso( ?[0-9 ]+)?)$"
)
# These are about the file in its repository. A search by date must not find such a date.
_HOUSEKEEPING = re.compile(
    r"date (accessioned|available|updated|modified|digital|embargo.*)|modified|description provenance"
)


class Role(NamedTuple):
    """What a column holds: a part of an element's values, perhaps with a `type` or `language` that they all have.

    `number` tells "Creator 1" from "Creator 2", so that each is joined with its own parts.
    """

    element: str
    part: str = "text"
    type: str = ""
    language: str = ""
    number: str = ""

    def __str__(self) -> str:
        marks = zip(".:@", ("" if self.part == "text" else self.part, self.type, self.language), strict=True)
        return self.element + "".join(mark + text for mark, text in marks if text)


def _key(heading: str) -> str:
    return fold(heading).replace(" ", "")


@lru_cache(maxsize=64)
def _roles_by_key(profile: RecordProfile) -> dict[str, Role]:
    roles: dict[str, Role] = {}
    if profile.is_plain:
        found = ((term, profile.for_dublin_core(term)) for term in REFINED)
        for term, namesake in found:
            forms = (term, f"{REFINED[term]} {term}", f"{term} {REFINED[term]}")
            roles |= {_key(form): Role(namesake.name) for form in forms if namesake}
        roles |= {_key(heading): Role(ID) for heading in _ID_HEADINGS}
    for heading, role in profile.headings.items():
        name, _, kind = role.partition(":")
        roles[_key(heading)] = Role(name, type=kind)
    for by_name in (False, True):
        for element in profile.elements.values():
            word = element.name if by_name else element.label
            roles |= {_key(word + part): Role(element.name, part) for part in element.parts}
    for element in profile.elements.values():
        roles[_key(element.label)] = Role(element.name)
    return roles | {_key(name): Role(name) for name in profile.elements}


@lru_cache(maxsize=4096)
def role_of(heading: str, profile: RecordProfile) -> Role | None:
    """Returns the role that a heading names, if it names one."""
    if (found := _named(heading, profile)) or not profile.is_plain or len(heading) > 200:
        return found
    tagged = _LANGUAGE.fullmatch(heading)
    name, tag = (tagged[1], tagged[2] or tagged[3] or "") if tagged else (heading, "")
    prefix = _PREFIX.match(name)
    bare = name[prefix.end() :] if prefix else name
    found = _named(name, profile) or _named(bare, profile)
    found = found or _named(_QUALIFIER.sub("", fold(bare)), profile)
    if not found and prefix and "." in bare and not _HOUSEKEEPING.fullmatch(fold(bare)):
        # A qualifier narrows an element, so a value of dc.subject.lcsh is still a subject.
        found = _named(bare.partition(".")[0], profile)
    return found and found._replace(language=_language(found, tag, profile))


def _named(heading: str, profile: RecordProfile) -> Role | None:
    roles, key = _roles_by_key(profile), _key(heading)
    if _HOUSEKEEPING.fullmatch(fold(heading)) and all(
        key not in (_key(e.name), _key(e.label)) for e in profile.elements.values()
    ):
        return None
    if key in roles:
        return roles[key]
    name, number = re.sub("[0-9]", "", key), re.sub("[^0-9]", "", heading)
    found = roles.get(name) or roles.get(name.removesuffix("s")) or roles.get(re.sub("no$", "number", name))
    return found and found._replace(number=number)


def _language(role: Role, tag: str, profile: RecordProfile) -> str:
    return (tag_named(tag) or "") if tag and "language" in profile.elements[role.element].parts else ""


def roles_in(
    header: list[str], profile: RecordProfile, choices: Mapping[str, str], sheet: str = ""
) -> list[Role | None]:
    """Returns each column's role, or None where nothing takes it. A choice for `creator` is for `creator2` as well."""
    roles = [role_of(heading, profile) for heading in header]
    if "CONTENTdm number" in header:
        # CONTENTdm adds this column to say when the item was put into it.
        roles = [None if heading == "Date created" else role for heading, role in zip(header, roles, strict=True)]
    numbered = {name: role for name, role in choices.items() if not name.endswith("*")}
    chosen = chosen_roles(choices, header, sheet)
    exact = chosen_roles(numbered, header, sheet)
    for at, role in (chosen | chosen_roles(numbered, _unnumbered(header), sheet) | exact).items():
        roles[at] = _chosen(role, profile)._replace(number=re.sub("[^0-9]", "", header[at]))
    return roles


def names_a_column(name: str, header: list[str], sheet: str = "") -> bool:
    return bool(columns_named(name, header, sheet) or columns_named(name, _unnumbered(header), sheet))


def _unnumbered(header: list[str]) -> list[str]:
    return [heading.rstrip("0123456789").rstrip(" _.#-") for heading in header]


def _chosen(given: str, profile: RecordProfile) -> Role:
    """Reads a role as a user gives it: `creator`, `creator.uri`, `date:copyright`, `title@fr` or `ignore`."""
    if given == IGNORE or (given == SUBJECT_STRINGS and SUBJECT_STRINGS in profile.headings.values()):
        return Role(given)
    rest, _, tag = given.partition("@")
    rest, _, kind = rest.partition(":")
    name, _, part = rest.partition(".")
    element = profile.element_named(name)
    if missing := {part, "type" * bool(kind), "language" * bool(tag)} - {"", "text", *element.parts}:
        raise InputError(f"{name} has no part {min(missing)!r}. It takes: {', '.join(('text', *element.parts))}")
    if tag and not tag_named(tag):
        raise InputError(f"{tag!r} is not a language tag, such as en or en-GB")
    return Role(name, part or "text", kind, tag_named(tag) or "" if tag else "")
