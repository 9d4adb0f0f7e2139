"""Writes sheet-music records as MODS 3.7.

Where MODS has no exact place for an element, a display label names the element, so that the file can be read back.
"""

from collections.abc import Iterator
from xml.etree import ElementTree

from descant.records.elements import Element
from descant.records.formats import relators
from descant.records.model import Record, Value

# MODS cannot say that a value was derived, so the display label does.
DERIVED_FROM = ", derived from "
_TITLE_TYPES = {"title": "", "uniformTitle": "uniform"}
_RELATED_TYPES = {"seriesTitle": "series", "titleOfLargerWork": "host"}
_IDENTIFIER_TYPES = {"id": "local", "plateNumber": "music plate", "publisherNumber": "music publisher"}
_IDENTIFIER_TYPES |= {"catalogNumber": "catalog"}
_DATE_TAGS = {"publication": "dateIssued", "copyright": "copyrightDate"}
_SUBJECT_TAGS = {
    "temporalSubject": "temporal",
    "otherGeographicSubject": "geographic",
    "placeNameSubject": "geographic",
}
_AUTHORITIES = {"LCNAF": "naf", "IN Harmony": "local"}


def write(records: list[Record]) -> bytes:
    root = ElementTree.Element("modsCollection", xmlns="http://www.loc.gov/mods/v3")
    for record in records:
        mods = ElementTree.SubElement(root, "mods", version="3.7")
        mods.extend(_node_for(element, value) for element, values in record.items() for value in values)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _node(tag: str, *content: str | ElementTree.Element, **attributes: str) -> ElementTree.Element:
    node = ElementTree.Element(tag, {name: value for name, value in attributes.items() if value})
    node.text = "".join(part for part in content if isinstance(part, str))
    node.extend(part for part in content if not isinstance(part, str))
    return node


def _node_for(element: Element, value: Value) -> ElementTree.Element:
    name, label = element.name, element.label + (DERIVED_FROM + value.derivedFrom if value.derivedFrom else "")
    if name in _RELATED_TYPES:
        return _node("relatedItem", _node("titleInfo", *_title(value)), type=_RELATED_TYPES[name])
    if element.kind == "title" or name == "uniformTitle":
        is_line = name.startswith("firstLine")
        return _node(
            "titleInfo", *_title(value), type=_TITLE_TYPES.get(name, "alternative"), displayLabel=label * is_line
        )
    if element.kind == "name":
        return _name(element, value)
    if name in _IDENTIFIER_TYPES:
        return _node("identifier", value.text, type=_IDENTIFIER_TYPES[name], displayLabel=label * (name == "id"))
    if name in ("formGenre", "instrumentation", "scoring"):
        authority = "lcmpt" if "performanceMediums" in value.uri else ""
        return _node("genre", value.text, authority=authority, valueURI=value.uri, displayLabel=label)
    match name:
        case "publisher":
            return _node("originInfo", *map(_place, value.places), _node("publisher", value.text))
        case "publishingPlace":
            return _node("originInfo", _place(value.text))
        case "date":
            # W3CDTF needs a whole year, and EDTF marks the digits that are not known.
            text, encoding = (value.text, "w3cdtf") if len(value.text) > 3 else (value.text.ljust(4, "X"), "edtf")
            date = _node(
                _DATE_TAGS.get(value.type, "dateOther"),
                text,
                encoding=encoding,
                qualifier=value.qualifier,
                point=value.point,
            )
            return _node("originInfo", date)
        case "language":
            return _node("language", _node("languageTerm", value.text, type="text", valueURI=value.uri))
        case "callNumber":
            return _node("location", _node("shelfLocator", value.text))
        case "institution":
            return _node("location", _node("physicalLocation", value.text, displayLabel=label))
        case "note":
            return _node("note", value.text)
    if value.country or value.region or value.city:
        region = value.regionType if value.regionType in ("state", "province", "county") else "region"
        levels = {"country": value.country, region: value.region, "city": value.city, "area": value.text}
        content = _node("hierarchicalGeographic", *(_node(tag, text) for tag, text in levels.items() if text))
    else:
        content = _node(_SUBJECT_TAGS.get(name, "topic"), value.text)
    return _node("subject", content, valueURI=value.uri, displayLabel=label)


def _title(value: Value) -> Iterator[ElementTree.Element]:
    if article := value.text.removesuffix(value.filing_text):
        yield _node("nonSort", article, **{"xml:space": "preserve"})
    yield _node("title", value.filing_text)


def _name(element: Element, value: Value) -> ElementTree.Element:
    attributes = {"type": value.type, "authority": _AUTHORITIES.get(value.source, ""), "valueURI": value.uri}
    name = _node("name", _node("namePart", value.text), **attributes)
    if code := relators.CODES.get(element.name):
        name.append(_node("role", _node("roleTerm", code, type="code", authority="marcrelator")))
    return _node("subject", name) if element.name == "nameAsSubject" else name


def _place(text: str) -> ElementTree.Element:
    return _node("place", _node("placeTerm", text, type="text"))
