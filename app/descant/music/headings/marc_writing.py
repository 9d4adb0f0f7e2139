"""Writes a subject authority record as readable text and as MARCXML."""

from collections.abc import Sequence
from datetime import date
from xml.etree import ElementTree

import pymarc

from descant.music.headings.results import Field

# This leader marks a new authority record in Unicode, which is incomplete because it cites no source yet.
_LEADER = "00000nz  a2200000o  4500"


def as_text(fields: Sequence[Field], by_place: bool) -> str:
    """Returns the record in the notation of the Subject Headings Manual, with # for a blank."""
    lines = [f"008/06 {_place_code(by_place).replace(' ', '#')}"]
    for field in fields:
        subfields = " ".join(f"${code} {value.replace('$', '{dollar}')}" for code, value in field.subfields)
        lines.append(f"{field.tag} ## {subfields}")
    return "".join(f"{line}\n" for line in lines)


def as_marcxml(fields: Sequence[Field], by_place: bool, entered: date) -> str:
    traced = "a" if any(field.tag[0] in "45" for field in fields) else "n"
    fixed = f"{entered:%y%m%d}{_place_code(by_place)}| anannbabn{' ' * 10} {traced} ana     d"
    record = pymarc.Record(leader=_LEADER, force_utf8=True)
    # The leader is set again, because pymarc's constructor makes it a bibliographic one.
    record.leader = pymarc.Leader(_LEADER)
    record.fields.append(pymarc.Field("008", data=fixed))
    for field in fields:
        subfields = [pymarc.Subfield(code, value) for code, value in field.subfields]
        record.fields.append(pymarc.Field(field.tag, pymarc.Indicators(" ", " "), subfields))
    root = pymarc.record_to_xml_node(record, namespace=True)  # type: ignore[no-untyped-call]
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def _place_code(by_place: bool) -> str:
    return "i" if by_place else " "
