"""The elements that a record can have. The readers, writers, search and ontology all follow this one table."""

from dataclasses import dataclass
from typing import Literal

from descant.rdf.namespaces import DCT, SM, Namespace
from descant.rdf.terms import Term

RELATORS = Namespace("http://id.loc.gov/vocabulary/relators/")
PROFILE = "in-harmony"

ElementKind = Literal["key", "text", "title", "name", "term", "date", "publisher", "place"]
Facet = Literal["name", "topic", "form", "period", "place", "language", "instrumentation"]
FACETS: tuple[Facet, ...] = ("name", "topic", "form", "period", "place", "language", "instrumentation")

# A value of each kind of element can have these parts beside its text.
PARTS: dict[ElementKind, tuple[str, ...]] = {
    "key": (),
    "text": (),
    "title": ("nonFiling",),
    "name": ("type", "source", "uri"),
    "term": ("uri", "derivedFrom"),
    "date": ("type", "qualifier", "point"),
    "publisher": ("places",),
    "place": ("country", "region", "regionType", "city", "uri"),
}


@dataclass(frozen=True)
class Element:
    """One element of a record, such as the title or the composer.

    `aligned` is the broader Dublin Core term or MARC relator that corresponds to it. For a `controlled` element, the
    values that were used before are offered as suggestions.
    """

    name: str
    label: str
    kind: ElementKind
    aligned: Term | None = None
    facet: Facet | None = None
    repeatable: bool = True
    required: bool = False
    controlled: bool = False

    @property
    def term(self) -> Term:
        return SM[self.name]


def _name(name: str, label: str, aligned: Term) -> Element:
    return Element(name, label, "name", aligned, "name", controlled=True)


def _term(name: str, label: str, aligned: Term | None, facet: Facet) -> Element:
    return Element(name, label, "term", aligned, facet, controlled=True)


GUIDELINE_ELEMENTS = (
    Element("title", "Title", "title", DCT["title"], repeatable=False, required=True),
    Element("uniformTitle", "Uniform title", "text", DCT.alternative, repeatable=False, controlled=True),
    Element("firstLine", "First line", "title", repeatable=False),
    Element("firstLineOfChorus", "First line of chorus", "title", repeatable=False),
    Element("alternativeTitle", "Alternative title", "title", DCT.alternative),
    Element("titleOfLargerWork", "Title of larger work", "text", DCT.isPartOf, repeatable=False, controlled=True),
    Element("seriesTitle", "Series title", "title", DCT.isPartOf, controlled=True),
    _name("composer", "Composer", RELATORS.cmp),
    _name("arranger", "Arranger", RELATORS.arr),
    _name("lyricist", "Lyricist", RELATORS.lyr),
    _name("performer", "Performer", RELATORS.prf),
    _name("dedicatee", "Dedicatee", RELATORS.dte),
    _name("otherName", "Other name", DCT.contributor),
    Element("publisher", "Publisher name", "publisher", DCT.publisher),
    Element("publishingPlace", "Publishing place", "text", RELATORS.pup),
    Element("date", "Date", "date", DCT.date),
    _term("topicalSubject", "Topical subject", DCT.subject, "topic"),
    Element("nameAsSubject", "Name as subject", "name", DCT.subject, "topic", controlled=True),
    _term("formGenre", "Form/genre", DCT.type, "form"),
    _term("temporalSubject", "Temporal subject", DCT.temporal, "period"),
    _term("instrumentation", "Instrumentation", None, "instrumentation"),
    Element("placeNameSubject", "Place name subject", "place", DCT.spatial, "place", controlled=True),
    _term("otherGeographicSubject", "Other geographic subject", DCT.spatial, "place"),
    _term("language", "Language", DCT.language, "language"),
    _term("localSubject", "Local subject", DCT.subject, "topic"),
    Element("id", "IN Harmony ID number", "key", DCT.identifier, repeatable=False, required=True),
    Element("plateNumber", "Plate number", "text"),
    Element("publisherNumber", "Publisher number", "text"),
    Element("catalogNumber", "Catalog number", "text"),
    Element("callNumber", "Call number", "text", repeatable=False),
    Element("note", "Note", "text", DCT.description),
    _name("engraver", "Engraver", RELATORS.egr),
    _name("lithographer", "Lithographer", RELATORS.ltg),
    _name("artist", "Artist", RELATORS.art),
    _term("coverSubject", "Cover subject", None, "topic"),
)
# The guidelines need these three and do not list them as elements.
_IMPLIED = (
    Element("scoring", "Instrumentation (from the list)", "key", None, "instrumentation", False, controlled=True),
    Element("institution", "Institution", "key", repeatable=False, controlled=True),
    Element("unassigned", "Subject awaiting an element", "term", DCT.subject, "topic"),
)
ELEMENTS = {element.name: element for element in (*GUIDELINE_ELEMENTS, *_IMPLIED)}

SCORINGS = ("Piano", "Piano and Voice", "Piano, Voice and Chords", "Piano and Chords", "Voice", "Other")
ID_PATTERNS = {
    "Indiana Historical Society": "SHMU_[0-9]{2,}_[0-9]{2,}",
    "Indiana State Library": "[A-Za-z]{3}-[0-9]{4}",
    "Indiana State Museum": r"71\.(9[0-9]{2}|2[0-9]{3})\.[0-9]{3}\.[0-9]{4}",
    "Lilly Library": "SSM-[0-9]-[0-9]{3}-[0-9]{4}",
}

# These are the form and genre terms of the guidelines' Appendix B.
FORMS = (
    *("Ballets", "Bluegrass music", "Carols", "Concertos", "Country music", "Folk music, folk songs, and ballads"),
    *("Gospel music", "Hymns", "Jazz", "Madrigals", "Marches", "Mazurkas", "Minuets", "Operas", "Oratorios"),
    *("Overtures", "Ragtime music", "Requiems", "Rock music", "Rondos, and instrumental rondeaux", "Sonatas"),
    *("Songs", "Suites", "Swing music", "Waltzes"),
)
SUGGESTED = {"formGenre": FORMS, "scoring": SCORINGS, "institution": tuple(ID_PATTERNS)}
