"""Gives the values of a plain profile their datatypes, and puts typed text into the form that a datatype needs."""

import re
from contextlib import suppress

from descant.errors import InputError
from descant.rdf.namespaces import RDF, XSD
from descant.rdf.terms import Term, iri, literal
from descant.records import dates
from descant.records.model import Record, Value
from descant.records.profiles.model import ID, Element

# These only choose among an element's datatypes. Whether the text is a valid value is for the shapes to say.
_FORMS = {
    XSD.gYear: re.compile(r"-?[0-9]{4}"),
    XSD.gYearMonth: re.compile(r"[0-9]{4}-[0-9]{2}"),
    XSD.date: re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}"),
    XSD.dateTime: re.compile(r"[0-9-]{10}T.+"),
    XSD.integer: re.compile(r"[+-]?[0-9]+"),
    XSD.boolean: re.compile(r"true|false"),
} | dict.fromkeys((XSD.decimal, XSD.float, XSD.double), re.compile(r"[+-]?[0-9.]+([eE][+-]?[0-9]+)?"))
_BOOLEANS = dict.fromkeys(("true", "yes", "y"), "true") | dict.fromkeys(("false", "no", "n"), "false")
_ADDRESS = re.compile(r"(https?://|urn:|info:)\S+")
_ANY_IRI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:\S+")


def term_for(element: Element, text: str) -> Term | None:
    """Returns the RDF term that the element's choices, kind or datatypes make of a text, or None for plain text."""
    if text in element.choices:
        return element.choices[text]
    if element.kind == "link" and _ANY_IRI.fullmatch(text) and _is_iri(text):
        return iri(text)
    if not element.datatypes or RDF.langString in element.datatypes:
        return None
    fitting = (each for each in element.datatypes if each not in _FORMS or _FORMS[each].fullmatch(text))
    datatype = next(fitting, element.datatypes[0])
    return literal(text) + ("" if datatype == XSD.string else f"^^{datatype}")


def settle(record: Record) -> None:
    """Makes the changes that every new record gets, whatever its source.

    `n.d.` is dropped, and the first identifier stands in for a missing ID. In a plain profile a term that is a URI
    becomes that, and a choice, a typed date or a boolean gets its proper spelling.
    """
    is_plain = record.profile.is_plain
    for element, values in list(record.items()):
        settled = [value for value in values if not dates.is_no_date(value.text)] if element.kind == "date" else values
        if (settled := [_respelt(element, value) for value in settled] if is_plain else settled) != values:
            record.replace(element.name, settled)
    if not record[ID] and (identifier := record.profile.identifier):
        record.add(ID, next((value.shown for value in record[identifier.name]), ""))


def _respelt(element: Element, value: Value) -> Value:
    text = value.text
    if element.choices and text not in element.choices:
        alike = [choice for choice in element.choices if choice.lower() == text.lower()]
        return _respelt(element, value._replace(text=alike[0])) if len(alike) == 1 else value
    # A URI that was picked from a list replaces the one that the value had.
    may_be_uri = element.needs_uris if element.choices else not value.uri
    if "uri" in element.parts and may_be_uri and _ADDRESS.fullmatch(text) and _is_iri(text):
        return value._replace(text="", language="", uri=text)
    if element.datatypes == (XSD.boolean,):
        return value._replace(text=_BOOLEANS.get(text.lower(), text))
    if element.kind == "date" and XSD.date in element.datatypes and "T" not in text:
        return value._replace(text=iso_date(text) or text)
    return value


def iso_date(text: str, day_first: bool | None = None) -> str | None:
    """Returns a date such as May 12, 1918 as YYYY-MM-DD, or None if that would lose a doubt or be a guess."""
    found = dates.read(text, day_first)
    return found[0].text if len(found) == 1 and not (found[0].qualifier or found[0].type) else None


def _is_iri(text: str) -> bool:
    with suppress(InputError):
        return bool(iri(text))
    return False
