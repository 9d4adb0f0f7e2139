"""Reads MODS as sheet-music records."""

import re
from collections.abc import Callable, Iterator

from descant.formats import xml_tree
from descant.formats.decoding import to_utf8
from descant.formats.languages import language_name
from descant.formats.sources import Source
from descant.formats.xml_tree import Element
from descant.records import dates, subjects
from descant.records.elements import ELEMENTS
from descant.records.formats import relators
from descant.records.formats.intake import Intake, Item
from descant.records.formats.to_mods import DERIVED_FROM
from descant.records.model import Record, Value
from descant.thesaurus.labels import fold

# Where MODS has nothing exact, a type or display label that is one of our own labels says which element is meant.
_BY_LABEL = {fold(element.label): name for name, element in ELEMENTS.items()}
_IDENTIFIERS = {"music plate": "plateNumber", "music publisher": "publisherNumber", "catalog": "catalogNumber"}
_IDENTIFIERS |= {"opus": "catalogNumber", "catalogue": "catalogNumber"}
_DATE_TYPES = {"dateIssued": "publication", "copyrightDate": "copyright", "dateCreated": "", "dateOther": ""}
_NAME_SOURCES = {"naf": "LCNAF", "lcnaf": "LCNAF", "local": "IN Harmony"}
_NOTATED = re.compile(r"\b(scores|sheet music|notated music)\b", re.I)
_SUBJECT_CODES = {"topic": "x", "genre": "v", "temporal": "y", "geographic": "z"}
_SUBJECT_ELEMENTS = {"genre": "formGenre", "temporal": "temporalSubject", "geographic": "otherGeographicSubject"}


def read(source: Source, intake: Intake) -> None:
    for mods in xml_tree.elements(source.name, to_utf8(source, intake.notices), "mods"):
        intake.items.append(Item(_Mapping(mods, intake).record(), source.name, mods.line))


class _Mapping:
    """Maps one MODS record to a sheet-music record.

    Reading an XML element's text clears it, so whatever text is left at the end can be reported as unmapped.
    """

    def __init__(self, mods: Element, intake: Intake) -> None:
        self._mods = mods
        self._intake = intake
        self._record = Record()
        self._headings: list[str] = []
        self._fast_headings: list[str] = []

    def record(self) -> Record:
        self._id()
        handlers: dict[str, Callable[[Element], None]] = {
            **dict.fromkeys(("note", "abstract", "tableOfContents"), self._note),
            "titleInfo": self._title,
            "name": self._name,
            "originInfo": self._origin,
            "genre": self._genre,
            "subject": self._subject,
            "language": self._language,
            "identifier": self._identifier,
            "relatedItem": self._related,
            "location": self._location,
        }
        for child in self._mods.children:
            if child.name in handlers:
                handlers[child.name](child)
        # FAST copies LCSH's headings without their subdivisions, so it counts only if there are none in LCSH.
        headings = self._headings or self._fast_headings
        self._intake.derive(self._record, headings=headings if self._is_music() else ())
        self._intake.unmapped.update(path for child in self._mods.children for path in _unread_paths(child, ""))
        return self._record

    def _is_music(self) -> bool:
        """Returns whether the item may be music. A book or a picture names a medium because it is about it."""
        # Digital collections often give sheet music the type "text" or "still image", and say what it is in a genre.
        if any(_NOTATED.search(genre.text) for genre in self._record["formGenre"]):
            return True
        kinds = [each.text.lower() for each in self._mods.all("typeOfResource") if each.text.strip()]
        return not kinds or any(re.search("(?<!non)music|sound recording$|audio$|moving image", kind) for kind in kinds)

    def _id(self) -> None:
        identifiers = [each for each in self._mods.all("identifier") if each.text.strip() and not each.get("invalid")]
        own = [each for each in identifiers if each.get("type") == "local"]
        of_record = [each for info in self._mods.all("recordInfo") for each in info.all("recordIdentifier")]
        others = [each for each in identifiers if each.get("type") not in _IDENTIFIERS]
        ours = [each for each in own if _labelled(each) == "id"]
        for identifier in ours or [*own, *of_record, *others][:1]:
            self._record.add("id", _take(identifier))

    def _identifier(self, identifier: Element) -> None:
        if element := _IDENTIFIERS.get(identifier.get("type").lower()):
            self._record.add(element, _take(identifier))

    def _title(self, info: Element, element: str | None = None) -> None:
        by_type = {"": "title", "uniform": "uniformTitle"}.get(info.get("type"), "alternativeTitle")
        labelled = _labelled(info)
        element = element or (labelled if labelled in ("firstLine", "firstLineOfChorus") else by_type)
        article = "".join(each.text for each in info.all("nonSort")).lstrip()
        preserved = any(each.get("space") == "preserve" for each in info.all("nonSort"))
        article += " " if article[-1:].isalnum() and not preserved else ""
        _texts(info, "nonSort")
        text = " : ".join(filter(None, [" ".join(_texts(info, "title")), *_texts(info, "subTitle")]))
        text = ". ".join(filter(None, [article + text, *_texts(info, "partNumber"), *_texts(info, "partName")]))
        self._record.add(element, text, nonFiling=str(len(article)) if ELEMENTS[element].kind == "title" else "")

    def _name(self, name: Element, element: str | None = None) -> None:
        order = ("", "family", "given", "termsOfAddress", "date")
        parts = sorted(name.all("namePart"), key=lambda p: order.index(p.get("type")) if p.get("type") in order else 0)
        joiner = ". " if name.get("type") == "corporate" else ", "
        text = joiner.join(filter(None, map(_take, parts))) or " ".join(_texts(name, "displayForm"))
        elements = [element] if element else []
        for term in (term for role in name.all("role") for term in role.all("roleTerm")):
            if found := relators.element_for(term.get("valueURI")) or relators.element_for(term.text):
                elements.append(found)
                _take(term)
        uri = self._uri(name)
        source = _NAME_SOURCES.get(name.get("authority"), "LCNAF" if "id.loc.gov/authorities/names" in uri else "")
        kind = {"conference": "corporate", "family": "personal"}.get(name.get("type"), name.get("type"))
        for each in elements or ["otherName"]:
            self._record.add(each, text, type=kind, source=source, uri=uri)

    def _origin(self, origin: Element) -> None:
        terms = (term for place in origin.all("place") for term in place.all("placeTerm"))
        places = tuple(_take(term) for term in terms if term.get("type") != "code")
        publishers = _texts(origin, "publisher")
        for publisher in publishers:
            self._record.add("publisher", publisher, places=places)
        for place in () if publishers else places:
            self._record.add("publishingPlace", place)
        is_manuscript = any(each.get("manuscript") == "yes" for each in self._mods.all("typeOfResource"))
        is_unpublished = is_manuscript or origin.get("eventType") == "production"
        for name, kind in _DATE_TYPES.items():
            self._dates(origin.all(name), "" if is_unpublished and kind == "publication" else kind)

    def _dates(self, given: list[Element], kind: str) -> None:
        """Reads the dates of one type, merging the two forms in which a date is often given.

        The encoded form supplies the date, and the display form, such as [1918?], may add a qualifier or a type.
        """
        encoded = [date for date in given if date.get("encoding")]
        shown = {value.text: value for date in given if not date.get("encoding") for value in dates.read(date.text)}
        for date in encoded or given:
            values = dates.read(date.text)
            # An unreadable encoded date is kept, so that validation reports it. An unreadable date in words is only
            # left unmapped.
            if not values and encoded and "/" not in date.text:
                values = [Value(date.text)]
            for value in values:
                marked = shown.get(value.text, value) if encoded else value
                qualifier = date.get("qualifier") or value.qualifier or marked.qualifier
                point = value.point or (date.get("point") if date.get("point") in ("start", "end") else "")
                self._record.add(
                    "date", value.text, type=value.type or marked.type or kind, qualifier=qualifier, point=point
                )
        recorded = {value.text for value in self._record["date"]}
        for date in given:
            if ({value.text for value in dates.read(date.text)} or {date.text.strip()}) <= recorded:
                _take(date)

    def _genre(self, genre: Element) -> None:
        uri = self._uri(genre)
        is_medium = genre.get("authority") == "lcmpt" or "performanceMediums" in uri
        if (element := _labelled(genre)) not in ("instrumentation", "scoring"):
            element = "instrumentation" if is_medium else "formGenre"
        if element == "formGenre" and _authority(genre) == "lcsh":
            self._headings.append(genre.text)
        uri = "" if element == "scoring" else uri
        self._record.add(element, _take(genre), uri=uri, derivedFrom=_derived_from(genre))

    def _subject(self, subject: Element) -> None:
        parts = [child for child in subject.children if child.name in _SUBJECT_CODES]
        uri = self._uri(subject) if len(subject.children) == 1 else ""
        labelled = _labelled(subject)
        if labelled and ELEMENTS[labelled].kind not in ("term", "place"):
            labelled = None
        if labelled:
            for part in parts:
                self._record.add(labelled, _take(part), uri=self._uri(part) or uri, derivedFrom=_derived_from(subject))
        else:
            self._terms(subject, parts, uri)
        for name in subject.all("name"):
            name.attributes = {"authority": subject.get("authority"), "valueURI": uri} | name.attributes
            self._name(name, "nameAsSubject")
        for place in subject.all("hierarchicalGeographic"):
            self._place(place, uri)

    def _terms(self, subject: Element, parts: list[Element], uri: str) -> None:
        """Reads the terms of a subject. Its authority may be named on the subject or on each term."""
        authorities = [_authority(part) or _authority(subject) for part in parts]
        # The later parts of a heading are its subdivisions, and need not repeat its authority.
        if authorities[:1] == ["lcsh"] and set(authorities) <= {"lcsh", "naf", ""}:
            self._heading(parts, uri)
            return
        if not any(authorities) and parts and parts[0].name == "topic":
            self._headings.append("--".join(part.text for part in parts))
        elif authorities == ["fast"] and parts[0].name == "topic":
            self._fast_headings.append(parts[0].text)
        for part, authority in zip(parts, authorities, strict=True):
            if authority == "lcsh":
                self._heading([part], "")
                continue
            element = _SUBJECT_ELEMENTS.get(part.name, subjects.BY_AUTHORITY.get(authority, "topicalSubject"))
            text, own_uri = _take(part), self._uri(part) or uri
            element, value = subjects.places([text])[0] if part.name == "geographic" else (element, Value(text))
            self._record.append(element, value._replace(uri=own_uri))

    def _heading(self, parts: list[Element], uri: str) -> None:
        codes = [_SUBJECT_CODES[part.name] for part in parts]
        codes[0] = "a" if codes[0] == "x" else codes[0]
        uri = uri or (self._uri(parts[0]) if len(parts) == 1 else "")
        texts = list(map(_take, parts))
        self._headings.append("--".join(texts))
        self._intake.add_subjects(self._record, subjects.split_subfields(zip(codes, texts, strict=True)), uri)

    def _place(self, place: Element, uri: str) -> None:
        def first(name: str) -> str:
            return next(map(_take, place.all(name)), "")

        kind = next((name for name in ("state", "province", "county", "region") if place.all(name)), "region")
        region = first(kind)
        parts = {"country": first("country"), "region": region, "city": first("city"), "uri": uri}
        self._record.add("placeNameSubject", first("area"), regionType="" if kind == "region" else kind, **parts)

    def _language(self, language: Element) -> None:
        terms = language.all("languageTerm")
        names = [_take(term) for term in terms if term.get("type") != "code"]
        codes = [_take(term) for term in terms if term.get("type") == "code"]
        for name in names or [language_name(code) or ("" if code in ("zxx", "und") else code) for code in codes]:
            self._record.add("language", name, uri=self._uri(terms[0]) if len(names) == 1 else "")

    def _note(self, note: Element) -> None:
        element = _labelled(note)
        is_line = element in ("firstLine", "firstLineOfChorus") and not self._record[element or ""]
        self._record.add(element if element and is_line else "note", _take(note))

    def _related(self, item: Element) -> None:
        element = {"series": "seriesTitle", "host": "titleOfLargerWork"}.get(item.get("type"))
        if item.get("type") == "constituent":
            for info in item.all("titleInfo"):
                self._title(info, "alternativeTitle")
            for name in item.all("name"):
                self._name(name)
            relators.drop_repeated_names(self._record)
        elif element == "seriesTitle" or (element and (_labelled(item) == element or not _is_collection(item))):
            for info in item.all("titleInfo"):
                self._title(info, element)

    def _location(self, location: Element) -> None:
        copies = (copy for holding in location.all("holdingSimple") for copy in holding.all("copyInformation"))
        # A record has one call number, so the shelf marks of further copies are left unmapped.
        in_copies = [locator for copy in copies for locator in copy.all("shelfLocator")][
            : not self._record["callNumber"]
        ]
        for locator in location.all("shelfLocator") or in_copies:
            self._record.add("callNumber", _take(locator))
        for physical in location.all("physicalLocation"):
            if _labelled(physical) == "institution":
                self._record.add("institution", _take(physical))

    def _uri(self, element: Element) -> str:
        return self._intake.http_uri(element.get("valueURI"), f"{element.name}/@valueURI")


def _labelled(element: Element) -> str | None:
    """Returns the record element whose label is this XML element's display label or type, if there is one."""
    label = element.get("displayLabel").partition(DERIVED_FROM)[0]
    return _BY_LABEL.get(fold(label)) or _BY_LABEL.get(fold(element.get("type")))


def _derived_from(element: Element) -> str:
    return element.get("displayLabel").partition(DERIVED_FROM)[2]


def _authority(element: Element) -> str:
    """Returns the code of the element's authority. LCSH may also be named by its URI."""
    is_lcsh = "id.loc.gov/authorities/subjects" in element.get("authorityURI") + element.get("valueURI")
    return element.get("authority").lower() or "lcsh" * is_lcsh


def _is_collection(host: Element) -> bool:
    """Returns whether a host is an archive's collection, a project or a web site, and so not a larger work."""
    is_marked = any(each.get("collection") == "yes" for each in host.all("typeOfResource"))
    return bool(host.get("displayLabel") or is_marked or any(each.all("url") for each in host.all("location")))


def _take(element: Element) -> str:
    """Returns the element's text and clears it. An indented line break is only layout, and becomes a space."""
    text, element.text = element.text, ""
    return re.sub(r"\s{2,}", lambda space: re.sub(r"(?s)\A.*\n[ \t]+", " ", space[0]), text).strip()


def _texts(parent: Element, name: str) -> list[str]:
    return list(filter(None, map(_take, parent.all(name))))


def _unread_paths(element: Element, path: str) -> Iterator[str]:
    path += element.name + (f"[{element.get('type')}]" if element.get("type") else "")
    if element.text.strip():
        yield path
    for child in element.children:
        yield from _unread_paths(child, f"{path}/")
