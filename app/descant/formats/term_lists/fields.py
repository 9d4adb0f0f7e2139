"""The fields that a term list can give a term. Tags, column headings, reading and export all use this table."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from descant.formats.languages import tag_named
from descant.rdf.namespaces import DCT, DESCANT, OWL, SKOS
from descant.rdf.terms import Term
from descant.thesaurus.labels import fold

Kind = Literal["uri", "code", "label", "note", "link", "match", "flag", "language"]

UNTAGGED = "none"
"""The pseudo-tag that marks a text as having no language, where the text around it has one."""


class Field(NamedTuple):
    """A field of a term list. Exports write its `tag` or `column`. Readers accept those and its `synonyms`."""

    tag: str
    column: str
    kind: Kind
    predicate: Term
    synonyms: str = ""


URI = Field("URI", "uri", "uri", "", "iri, concept uri")
ID = Field("ID", "id", "code", DCT.identifier, "identifier, tnr, term id, concept id, term number")
NOTATION = Field("CC", "notation", "code", SKOS.notation, "code, class number")
LANGUAGE = Field("LANG", "language", "language", "")
TERM = Field(
    "TERM",
    "prefLabel",
    "label",
    SKOS.prefLabel,
    "preferred, label, concept, descriptor, non-descriptor, heading, terme, descripteur, begriff, deskriptor",
)
VARIANT = Field(
    "UF",
    "altLabel",
    "label",
    SKOS.altLabel,
    "used for, use for, synonym, variant, alternative, alternate, non-preferred, entry term, ep, bf",
)
HIDDEN = Field("HL", "hiddenLabel", "label", SKOS.hiddenLabel, "hidden")
USE = Field("USE", "use", "link", "", "see, use instead, em, bs")
TOP = Field("TT", "top", "link", SKOS.topConceptOf)
BROADER = Field("BT", "broader", "link", SKOS.broader, "parent, tg, ob")
NARROWER = Field("NT", "narrower", "link", SKOS.narrower, "child, children, ts, ub")
DEPRECATED = Field("DEP", "deprecated", "flag", OWL.deprecated, "obsolete")
MEMBER = Field("MEMBER", "member", "link", SKOS.member)
"""On a collection's row this names its members, and on a concept's row its collections. It is not exported."""

YES = ("yes", "y", "true", "1", "x", "oui", "ja", "vrai", "wahr", "si", "sí", "sì", "sim")
NO = ("no", "n", "false", "0", "non", "nein", "faux", "falsch", "não", "nee")

_TYPES = {"G": "Generic", "P": "Partitive", "I": "Instantial"}
TYPED = {
    general: [
        Field(general.tag + letter, general.column + name, "link", DESCANT[general.column + name])
        for letter, name in _TYPES.items()
    ]
    for general in (BROADER, NARROWER)
}

FIELDS = (
    *(URI, ID, NOTATION, LANGUAGE, TERM, USE),
    Field("SN", "scopeNote", "note", SKOS.scopeNote, "scope, ne"),
    Field("DEF", "definition", "note", SKOS.definition, "df, description"),
    *(VARIANT, HIDDEN, TOP, BROADER, *TYPED[BROADER], NARROWER, *TYPED[NARROWER]),
    Field("RT", "related", "link", SKOS.related, "see also, ta, vb"),
    Field("EX", "example", "note", SKOS.example),
    Field("NOTE", "note", "note", SKOS.note, "comment"),
    Field("HN", "historyNote", "note", SKOS.historyNote),
    Field("CN", "editorialNote", "note", SKOS.editorialNote),
    Field("CHN", "changeNote", "note", SKOS.changeNote),
    Field("EQ", "exactMatch", "match", SKOS.exactMatch),
    Field("CM", "closeMatch", "match", SKOS.closeMatch),
    Field("BM", "broadMatch", "match", SKOS.broadMatch),
    Field("NM", "narrowMatch", "match", SKOS.narrowMatch),
    Field("RM", "relatedMatch", "match", SKOS.relatedMatch),
    DEPRECATED,
    Field("REP", "replacedBy", "link", DCT.isReplacedBy, "is replaced by"),
)

UPWARD, DOWNWARD = ({general, *TYPED[general]} for general in (BROADER, NARROWER))
HIERARCHY = UPWARD | DOWNWARD
BY_COLUMN = {field.column: field for field in (*FIELDS, MEMBER)}

_BY_NAME = {
    fold(name).replace(" ", ""): field
    for field in FIELDS
    for name in (field.tag, field.column, *field.synonyms.split(","))
    if name
}
_LANGUAGE_SUFFIX = re.compile(r"(.+?)(?:\s*[(\[]([\w -]+)[)\]]|[ _.:]([A-Za-z]{2}(?:-[A-Za-z]{2})?))")


@lru_cache(maxsize=4096)
def field_named(heading: str) -> tuple[Field, str | None] | None:
    """Returns the field that a heading or tag names and its language, if any, or None if it is unknown.

    A language can be given as in `prefLabel@fr`, `Term (French)` or `synonyms_fr`.
    """
    if len(heading) > 60:
        return None
    name, at, lang = heading.partition("@")
    if at:
        field = _field(name) if re.fullmatch(r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*", lang.strip()) else None
        return (field, lang.strip().lower()) if field else None
    if field := _field(heading):
        return field, None
    if not (found := _LANGUAGE_SUFFIX.fullmatch(heading)) or not (field := _field(found[1])):
        return None
    # The suffix only repeats the field, as in "Broader term (BT)".
    if _field(suffix := found[2] or found[3]) is field:
        return field, None
    tag = tag_named(suffix) if field.kind in ("label", "note") else None
    return (field, tag) if tag else None


def _field(heading: str) -> Field | None:
    name = re.sub(r"^skos| |\d+$", "", fold(heading.replace("(s)", "")))
    # "TERM-ES" is Spanish, and not the plural of "terme".
    is_plural = len(name) > 4 and name[-1] == "s" and not fold(heading).endswith(" es")
    if field := _BY_NAME.get(name) or (_BY_NAME.get(name[:-1]) if is_plural else None):
        return field
    # This accepts "Broader terms", "Parent ID" and "Preferred label", but not "Label URI".
    if found := re.fullmatch(r"(.+?)(?:(?:term|concept|label|name)s?|((?:term|concept)?(?:id|uri|code)s?))", name):
        field = _BY_NAME.get(found[1])
        if field and field.kind in (("link",) if found[2] else ("link", "label")):
            return field
    return None
