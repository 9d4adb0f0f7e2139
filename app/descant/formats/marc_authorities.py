"""Converts MARC authority records to SKOS."""

import re
from collections import Counter
from collections.abc import Iterator
from hashlib import blake2b
from urllib.parse import quote

from descant.errors import InputError, ParseError
from descant.formats import marc, marc_links
from descant.formats.document import Document
from descant.formats.languages import language_tag
from descant.formats.marc import Field, MarcRecord
from descant.formats.notices import USE_RECORDS_IMPORT, Notice
from descant.formats.rdf_parser import DEFAULT_BASE
from descant.formats.sources import Source
from descant.rdf.namespaces import DCT, DESCANT, FALSE, MADS, OWL, RDF, RDFS, SKOS, TRUE
from descant.rdf.terms import Term, iri, language, literal, plain

_SUBJECTS = ("50", "55", "62")
_NAME_TYPES = {"00": MADS.PersonalName, "10": MADS.CorporateName, "11": MADS.ConferenceName}
_LC = "http://id.loc.gov/authorities/"
_LC_SCHEMES = {"sh": "subjects", "sj": "childrensSubjects", "gf": "genreForms", "mp": "performanceMediums"}
_LC_SCHEMES |= dict.fromkeys(("n", "nb", "no", "nr", "ns"), "names")
_NOTES = {
    "260": DESCANT.generalSeeAlso,
    "360": DESCANT.generalSeeAlso,
    "667": SKOS.editorialNote,
    "670": DCT.source,
    "678": SKOS.note,
    "680": SKOS.scopeNote,
    "681": SKOS.example,
    "682": SKOS.historyNote,
    "688": SKOS.historyNote,
}
# The first character of $w gives a see-also reference's relation. Any other value means a related term.
_LINKS = {"g": SKOS.broader, "h": SKOS.narrower}
_IDENTIFYING = {"001", "003", "005", "008", "010", "024", "035", "040"}
_HEADING_CODES = "abcdfghjklmnopqrstvxyz"


def parse(source: Source) -> Document:
    """Reads the subject, genre and medium records.

    If there are none, or `source.names` is set, reads the name records.
    """
    document = Document(source.name, None)
    records = list(marc.records(source, document.notices))
    for record in records:
        if record.fault:
            raise ParseError(f"{source.name}:{record.line}: {record.fault}", file=source.name, line=record.line)
    headed = [(record, heading) for record in records if (heading := _heading_field(record))]
    if not headed:
        raise InputError(f"{source.name} has no MARC authority records. {USE_RECORDS_IMPORT}")
    subjects = [pair for pair in headed if pair[1].tag[1:] in _SUBJECTS]
    names = [pair for pair in headed if pair[1].tag[1:] in _NAME_TYPES and not pair[1].values("t")]
    chosen = names if source.names or not subjects else subjects
    converter = _Converter(document, source.base or DEFAULT_BASE, chosen)
    for record, heading in chosen:
        converter.add(record, heading)

    passed_over = Counter(heading.tag for _, heading in headed) - Counter(heading.tag for _, heading in chosen)
    passed_over["no authority heading"] = len(records) - len(headed)
    for what, counts in (("records", +passed_over), ("fields", converter.unread)):
        if counts:
            listed = ", ".join(f"{number:,} with {tag}" for tag, number in sorted(counts.items()))
            message = f"These {what} were not read as SKOS: {listed}."
            document.notices.append(Notice("assumed-reading", source.name, None, f"MARC {what}", message))
    for tag, lines in converter.assumed.items():
        reading = (
            f'taken to be in "{tag}", like the thesaurus that the second indicator names' if tag else "left untagged"
        )
        message = (
            f"Translations in 7XX fields that state no language ({len(lines):,}) were {reading}. "
            "To state it, end $2 with its code, as in yso/eng."
        )
        document.notices.append(Notice("assumed-reading", source.name, lines[0], f"7XX {tag or 'untagged'}", message))
    return document


def _heading_field(record: MarcRecord) -> Field | None:
    headings = (field for field in record.fields if field.tag.startswith("1") and _heading(field))
    return next(headings, None) if record.is_authority or not record.leader.strip() else None


def _heading(field: Field) -> str:
    parts = ((code, value) for code, value in field.subfields if code in _HEADING_CODES and value)
    return "".join(("--" if code in "vxyz" else " ") + value for code, value in parts).removeprefix("--").strip()


def _key(field: Field) -> tuple[str, str]:
    return field.tag[1:], _heading(field).casefold().rstrip(".")


class _Converter:
    def __init__(self, document: Document, base: str, records: list[tuple[MarcRecord, Field]]) -> None:
        self.unread: Counter[str] = Counter()
        # The lines of the translations that state no language, by the language that they were given.
        self.assumed: dict[str | None, list[int]] = {}
        self._document = document
        self._base = base
        # Deleted records come first, so that a heading that was used again leads to the current record.
        ordered = sorted(records, key=lambda pair: not _is_deleted(pair[0]))
        self._by_heading = {_key(heading): self._identify(record, heading)[0] for record, heading in ordered}

    def add(self, record: MarcRecord, heading: Field) -> None:
        concept, scheme = self._identify(record, heading)
        codes = (code for field in record.all("040") for code in field.values("b"))
        lang = None if heading.tag[1:] in _NAME_TYPES else language_tag(next(codes, "eng"))
        basics = [(RDF.type, SKOS.Concept), (SKOS.prefLabel, literal(_heading(heading), lang)), (SKOS.inScheme, scheme)]
        basics += [(RDF.type, kind)] if (kind := _NAME_TYPES.get(heading.tag[1:])) else []
        basics += [(OWL.deprecated, TRUE)] if _is_deleted(record) else []
        if geography := {"d": TRUE, "i": TRUE, " ": FALSE}.get(record.control("008")[6:7]):
            basics.append((DESCANT.subdividedGeographically, geography))
        for predicate, value in basics:
            self._document.add(concept, predicate, value, heading.line)
        own, preferred = marc_links.own_identifiers(record, concept), [literal(_heading(heading), lang)]
        for field in record.fields:
            if field.tag.startswith("7"):
                statements = list(self._linked(field, own, preferred))
            else:
                statements = list(self._statements(field, heading, lang))
            for predicate, value in statements:
                self._document.add(concept, predicate, value, field.line)
            if not statements and field is not heading and field.tag not in _IDENTIFYING:
                self.unread[field.tag] += 1

    def _statements(self, field: Field, heading: Field, lang: str | None) -> Iterator[tuple[Term, Term]]:
        if field.tag in _NOTES and (note := field.text("abiu")):
            yield _NOTES[field.tag], literal(note, lang)
        elif field.tag.startswith("4") and _heading(field):
            # A character in the fourth place of $w keeps a reference from being displayed.
            hidden = field.text("w")[3:4] not in ("", "n", "|")
            yield SKOS.hiddenLabel if hidden else SKOS.altLabel, literal(_heading(field), lang)
        elif field.tag.startswith("5") and _heading(field) and heading.tag[1:] in _SUBJECTS:
            yield _LINKS.get(field.text("w")[:1], SKOS.related), self._target(field, lang)
        elif field.tag == "053" and (number := "-".join(field.values("ab"))):
            yield MADS.classification, literal(number)

    def _linked(self, field: Field, own: set[str], preferred: list[Term]) -> Iterator[tuple[Term, Term]]:
        """Yields the mapping or translation in a 7XX field, and adds a translation to the `preferred` labels."""
        others = (each for each in marc_links.addresses(field, "01") if marc_links.identifier(plain(each)) not in own)
        if address := next(others, None):
            yield SKOS.closeMatch, address
        # The 78X fields give the heading's form as a subdivision, which is no label.
        if own.isdisjoint(map(marc_links.identifier, field.values("01"))) or field.tag >= "780":
            return
        if not (text := _heading(field)):
            return
        tag, is_stated = marc_links.language_of(field)
        if not is_stated:
            self.assumed.setdefault(tag, []).append(field.line)
        label = literal(text, tag)
        if label in preferred or language(label) not in map(language, preferred):
            preferred.append(label)
            yield SKOS.prefLabel, label
        else:
            yield SKOS.altLabel, label

    def _target(self, field: Field, lang: str | None) -> Term:
        """Returns the concept that a see-also field names. One with no record gets a label, for findings to show."""
        if known := self._by_heading.get(_key(field)):
            return known
        target = _address(field, "0") or self._minted(field)
        self._document.add(target, RDFS.label, literal(_heading(field), lang), field.line)
        return target

    def _identify(self, record: MarcRecord, heading: Field) -> tuple[Term, Term]:
        """Returns the URIs of a record's concept and scheme. An LC control number gives LC's own URIs."""
        numbers = [number for field in record.all("010") for number in field.values("a")] + [record.control("001")]
        for number in numbers:
            if (lccn := re.match(r"([a-z]+)[0-9]{8,10}", number.replace(" ", ""))) and lccn[1] in _LC_SCHEMES:
                return iri(f"{_LC}{_LC_SCHEMES[lccn[1]]}/{lccn[0]}"), iri(_LC + _LC_SCHEMES[lccn[1]])
        stated = next(filter(None, (_address(field, "a0") for field in record.all("024"))), None)
        number = record.control("001").strip()
        local = iri(self._base + quote(number, safe="")) if number else self._minted(heading)
        return stated or local, iri(self._base)

    def _minted(self, field: Field) -> Term:
        return iri(f"{self._base}h{blake2b(' '.join(_key(field)).encode(), digest_size=6).hexdigest()}")


def _is_deleted(record: MarcRecord) -> bool:
    return record.leader[5:6] in ("d", "s", "x")


def _address(field: Field, codes: str) -> Term | None:
    return next(iter(marc_links.addresses(field, codes)), None)
