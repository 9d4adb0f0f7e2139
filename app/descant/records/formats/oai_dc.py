"""Reads and writes simple Dublin Core in XML, alone or in the responses of OAI-PMH."""

import re
from collections.abc import Iterator
from urllib.parse import unquote
from xml.etree import ElementTree

from descant.errors import InputError
from descant.formats import xml_tree
from descant.formats.decoding import to_utf8
from descant.formats.languages import tag_in_heading
from descant.formats.sources import Source
from descant.rdf.namespaces import DC, HOME
from descant.rdf.terms import Term, plain
from descant.records.formats import spreadsheet
from descant.records.formats.intake import Intake, Item
from descant.records.model import Record
from descant.records.profiles import dublin_core
from descant.records.profiles.model import ID
from descant.records.triples import RECORDS

_OAI = "http://www.openarchives.org/OAI/2.0/"
_OAI_DC = f"{_OAI}oai_dc/"
_ROOT = re.compile(r"<(\w+:)?(OAI-PMH|dc|qualifieddc)[\s>]")
_RDF = re.compile(r"<(\w+:)?RDF[\s>]")
_OWN_URI = re.compile(rf"{re.escape(RECORDS)}[^/]+/([^/]+)")


def is_oai_dc(head: str) -> bool:
    return head.startswith("<") and bool(_ROOT.search(head)) and not _RDF.search(head)


class Harvest:
    """Reads files that may be the pages of one harvest. A later word on a record replaces an earlier one."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._latest: dict[str, tuple[str, Item | None]] = {}
        self._replaced = 0
        self._unfinished: dict[str, str] = {}
        self._has_last_page = False

    def read(self, source: Source) -> int:
        """Returns how many records the file has, deleted ones included."""
        content, number = to_utf8(source, self._intake.notices), 0
        if not re.search(rb"<(\w+:)?header[\s>]", content):
            self._refuse_errors(source.name, content)
            found = [each for name in ("dc", "qualifieddc") for each in xml_tree.elements(source.name, content, name)]
            self._intake.items += [Item(self._record(each, "", True), source.name, each.line) for each in found]
            return len(found)
        for number, record in enumerate(xml_tree.elements(source.name, content, "record"), 1):  # noqa: B007
            self._take(source.name, record)
        for token in (
            xml_tree.elements(source.name, content, "resumptionToken") if b"resumptionToken" in content else ()
        ):
            self._has_last_page |= not token.text.strip()
            self._unfinished[source.name] = token.get("completeListSize")
        return number

    def finish(self) -> None:
        intake = self._intake
        intake.items += [item for _, item in self._latest.values() if item]
        intake.deleted += [id for id, (_, item) in self._latest.items() if not item]
        for file in list(self._unfinished)[-1:]:
            size = self._unfinished[file]
            is_short = size.isdecimal() and len(size) < 10 and len(self._latest) + self._replaced < int(size)
            if is_short or not self._has_last_page:
                whole = f" of {size}" if size else ""
                message = f"This is part of a harvest, with {len(self._latest):,}{whole} records."
                intake.note(file, f"{message} Fetch the other pages by their resumption tokens, and import those too.")
        if self._replaced:
            intake.note(intake.files[-1], f"{self._replaced:,} records came more than once, and the latest was kept.")

    def _refuse_errors(self, file: str, content: bytes) -> None:
        for error in xml_tree.elements(file, content, "error"):
            raise InputError(f"{file} is an OAI-PMH error, {error.get('code')}: {' '.join(error.text.split())[:200]}")

    def _take(self, file: str, record: xml_tree.Element) -> None:
        header = next(iter(record.all("header")), record)
        id, stamp = (
            "".join(each.text.strip() for each in header.all(name)[:1]) for name in ("identifier", "datestamp")
        )
        own = _OWN_URI.fullmatch(id)
        id = unquote(own[1]) if own else id
        item = None
        if header.get("status") != "deleted":
            bodies = [body for metadata in record.all("metadata") for body in metadata.children]
            if bodies and bodies[0].name not in ("dc", "qualifieddc"):
                raise InputError(f"{file} has <{bodies[0].name}> records. Harvest with metadataPrefix=oai_dc.")
            item = Item(self._record(bodies[0] if bodies else None, id, not own), file, record.line)
            self._intake.unmapped.update(f"{each.name} of an OAI-PMH record" for each in record.all("about"))
        if not id:
            self._intake.items += [item] if item else []
            return
        self._replaced += id in self._latest
        if stamp >= self._latest.get(id, ("",))[0]:
            self._latest[id] = stamp, item

    def _record(self, body: xml_tree.Element | None, id: str, may_join_values: bool) -> Record:
        record = Record(self._intake.profile)
        record.add(ID, id)
        # A record is listed by its first title, so alternative ones come last.
        for child in sorted(body.children if body else (), key=lambda child: child.name == "alternative"):
            text = re.sub(r"\s*\n[ \t]+", " ", child.text).strip()
            element = record.profile.for_dublin_core(child.name)
            if child.children or (text and not element):
                self._intake.unmapped[f"markup inside dc:{child.name}" if element else f"dc:{child.name}"] += 1
            if element and text:
                tag = child.get("lang") or (body.get("lang") if body else "")
                language = (tag_in_heading(tag) or "") if tag and "language" in element.parts else ""
                is_list = may_join_values and spreadsheet.takes_lists(element)
                for value in spreadsheet.split_at_semicolons(text) if is_list else [text]:
                    record.add(element.name, value, language=language)
        return record


def write(records: list[tuple[Term, Record]], modified: str, alone: bool) -> bytes:
    """Returns a ListRecords response, or with `alone` the one record's own element. `modified` is the datestamp."""
    if alone:
        root = _dc(records[0][1], with_id=True)
    else:
        root = ElementTree.Element("OAI-PMH", xmlns=_OAI)
        _child(root, "responseDate", modified)
        _child(root, "request", HOME).attrib.update(verb="ListRecords", metadataPrefix="oai_dc")
        listed = _child(root, "ListRecords")
        for node, record in records:
            header = _child(each := _child(listed, "record"), "header")
            _child(header, "identifier", plain(node))
            _child(header, "datestamp", modified)
            _child(each, "metadata").append(_dc(record, with_id=False))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _child(parent: ElementTree.Element, tag: str, text: str | None = None) -> ElementTree.Element:
    child = ElementTree.SubElement(parent, tag)
    child.text = text
    return child


def _dc(record: Record, with_id: bool) -> ElementTree.Element:
    dc = ElementTree.Element("oai_dc:dc", {"xmlns:oai_dc": _OAI_DC, "xmlns:dc": DC.base})
    statements = dict.fromkeys([("identifier", record.text(ID), "")] * with_id + list(_statements(record)))
    for name, text, language in sorted(statements, key=lambda each: dublin_core.NAMES.index(each[0])):
        _child(dc, f"dc:{name}", text).attrib.update({"xml:lang": language} if language else {})
    return dc


def _statements(record: Record) -> Iterator[tuple[str, str, str]]:
    """Yields each stated value as a Dublin Core element, text and language. A range of dates becomes one value."""
    for element, values in record.items():
        for before, value, after in zip([None, *values], values, [*values[1:], None], strict=False):
            if (
                not element.dublin_core
                or value.derivedFrom
                or (value.point == "end" and before and before.point == "start")
            ):
                continue
            end = f"/{after.text}" if value.point == "start" and after and after.point == "end" else ""
            text = " : ".join(filter(None, (", ".join(value.places), value.shown)))
            yield element.dublin_core, text + end, value.language
