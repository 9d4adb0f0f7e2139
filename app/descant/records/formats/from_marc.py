"""Reads MARC bibliographic records as sheet-music records."""

import re
from collections.abc import Callable, Iterable
from itertools import dropwhile, takewhile

from descant.formats import marc
from descant.formats.languages import language_name
from descant.formats.marc import Field, MarcRecord
from descant.formats.notices import Notice
from descant.formats.sources import Source
from descant.records import dates, subjects
from descant.records.formats import relators
from descant.records.formats.intake import Intake, Item, Unreadable
from descant.records.model import Record
from descant.records.subjects import without_full_stop

# Each of these fields becomes one value. The tuple has the element, the subfields to read, and the position of the
# indicator that counts non-filing characters.
_SIMPLE: dict[str, tuple[str, str, int | None]] = {
    "245": ("title", "abnp", 1),
    "246": ("alternativeTitle", "abnp", None),
    "730": ("alternativeTitle", "afklmnoprs", 0),
    "740": ("alternativeTitle", "anp", 0),
    "130": ("uniformTitle", "adfklmnoprs", None),
    "240": ("uniformTitle", "adfklmnoprs", None),
    "774": ("alternativeTitle", "t", None),
    "440": ("seriesTitle", "anp", 1),
    "490": ("seriesTitle", "a", None),
    "830": ("seriesTitle", "anp", 1),
    "630": ("topicalSubject", "anp", None),
}
_NOTES = ("500", "501", "502", "504", "505", "508", "511", "518", "520", "525", "530", "546", "561", "590")
_CALL_NUMBERS = {"852": "hi", "099": "a", "090": "ab", "050": "ab"}
_NAME_PARTS = "abcdnq"
_TITLE_PARTS = "tfklmnoprs"
# Where a record leaves out ISBD's punctuation, these marks go before the parts of a title.
_MARK_BEFORE = {"b": " :", "n": ".", "p": ".", "k": ".", "l": ".", "s": ".", "f": ".", "m": ",", "r": ",", "o": ";"}
_CONTAINS = re.compile("contain(er|s)|includes", re.IGNORECASE)
_PART_OF = re.compile(r"from\b|part of|contained in \((work|expression)", re.IGNORECASE)
_SCORES = ("c", "d")
_MANUSCRIPTS = ("d", "f", "t")
_FIRST_LINE = "first line(?: of (?:the )?(?:(chorus|refrain)|text|song|verse))?"
# The pages replace this advice with their own.
USE_LOAD = "Use `descant load`."


def read(source: Source, intake: Intake) -> None:
    for found in marc.records(source, intake.notices):
        fault = found.fault or (f"It is an authority record. {USE_LOAD}" if found.is_authority else None)
        if fault:
            intake.unreadable.append(Unreadable(fault, source.name, found.line))
        else:
            intake.items.append(Item(record := _Mapping(found, intake).record(), source.name, found.line))
            if found.leader[5:6] == "d":
                message = f"Record {record.text('id')} is marked as deleted, and was read like any other."
                intake.notices.append(Notice("assumed-reading", source.name, found.line, record.text("id"), message))


class _Mapping:
    """Maps one MARC record to a sheet-music record.

    Each field handler returns the codes of the subfields that it used, so that the rest can be reported as unmapped.
    """

    def __init__(self, source: MarcRecord, intake: Intake) -> None:
        self._source = source
        self._intake = intake
        self._record = Record()

    def record(self) -> Record:
        handlers: dict[str, Callable[[Field], str]] = {
            **dict.fromkeys(_SIMPLE, self._simple),
            **dict.fromkeys(_NOTES, self._note),
            **dict.fromkeys(("100", "110", "111", "700", "710", "711"), self._name),
            **dict.fromkeys(("600", "610", "611"), self._name_as_subject),
            **dict.fromkeys(("648", "650", "651", "655"), self._subject),
            **dict.fromkeys(("260", "264"), self._publication),
            **dict.fromkeys(("800", "810", "811"), self._series_by_name),
            "262": self._recording_imprint,
            "630": self._title_as_subject,
            "730": self._added_title,
            "773": self._host,
            "880": self._other_script,
            "028": self._number,
            "041": self._languages,
            "382": self._medium,
            "383": self._catalog_numbers,
            "653": self._local_subject,
            "690": self._local_subject,
        }
        taken = self._id_and_call_number()
        for field in self._source.fields:
            used = taken.get(field) or (handlers[field.tag](field) if field.tag in handlers else "")
            unused = dict.fromkeys(code for code, value in field.subfields if value and code not in used)
            self._intake.unmapped.update([f"{field.tag} ${code}" for code in unused] if used else [field.tag])
        self._fixed_fields()
        relators.drop_repeated_names(self._record)
        self._intake.derive(self._record, marc=self._source)
        return self._record

    def _id_and_call_number(self) -> dict[Field, str]:
        """Takes the ID and the call number, each from the best field that has one.

        Returns the subfield codes used, by field. The 008 is included, because `_fixed_fields` reads it.
        """
        taken = dict.fromkeys(self._source.all("008"), "all")
        for element, fields in (("id", {"001": "-", "035": "a", "010": "a"}), ("callNumber", _CALL_NUMBERS)):
            candidates = ((field, codes) for tag, codes in fields.items() for field in self._source.all(tag))
            for field, codes in candidates:
                if not self._record[element] and (text := field.data.strip() or field.text(codes)):
                    self._record.add(element, text)
                    taken[field] = codes
        return taken

    def _fixed_fields(self) -> None:
        fixed = self._source.control("008")
        self._record.add("language", language_name(fixed[35:38]) or "")
        if not self._record["date"] and (year := re.fullmatch("([12][0-9]{1,3})u*", fixed[7:11])):
            self._record.add("date", year[1], type=self._date_type(), qualifier="questionable" * (fixed[6] == "q"))

    def _date_type(self) -> str:
        """Returns the type of the record's main date. A manuscript was never published, so its date has none."""
        return "" if self._source.leader[6:7] in _MANUSCRIPTS else "publication"

    def _simple(self, field: Field) -> str:
        element, codes, indicator = _SIMPLE[field.tag]
        if field.tag == "246" and (first := re.search(_FIRST_LINE, field.text("i"), re.IGNORECASE)):
            element, codes = element if self._record[_line_element(first)] else _line_element(first), codes + "i"
        text = _title(field.subfields, codes.replace("i", ""))
        if element == "uniformTitle" and (bracketed := re.fullmatch(r"\[([^][]+)\]", text)):
            text = bracketed[1]  # Catalogue cards printed a uniform title in brackets.
        skipped = field.indicators[indicator] if indicator is not None else ""
        self._record.add(element, text, nonFiling=skipped if skipped.isdecimal() and int(skipped) < len(text) else "")
        return codes if text else ""

    def _added_title(self, field: Field) -> str:
        """Reads a 730, which becomes a note if its $i shows that the item does not contain the work."""
        if not _is_only_related(field):
            return self._simple(field) + "i"
        codes = _SIMPLE[field.tag][1]
        self._record.add("note", f"{field.text('i').strip(' :')}: {_title(field.subfields, codes)}")
        return codes + "i"

    def _other_script(self, field: Field) -> str:
        """Keeps a title in its original script as an alternative title, so that it can be searched."""
        if field.text("6")[:3] not in ("245", "246"):
            return ""
        self._record.add("alternativeTitle", _title(field.subfields, "abnp"))
        return "6abnp"

    def _host(self, field: Field) -> str:
        """Reads a 773, which is a larger work only if the record says that it is of a part.

        Otherwise the host is a database, a collection or a bound volume, and it becomes a note.
        """
        if not (title := without_full_stop(field.text("t"))):
            return ""
        is_part = self._source.leader[7:8] in ("a", "b") or _PART_OF.match(field.text("i"))
        if is_part and not self._record["titleOfLargerWork"]:
            self._record.add("titleOfLargerWork", title)
        else:
            self._record.add("note", f"In: {title}")
        return "t"

    def _series_by_name(self, field: Field) -> str:
        title = _title_after_name(field)
        self._record.add("seriesTitle", title)
        return _TITLE_PARTS if title else ""

    def _note(self, field: Field) -> str:
        text = field.text("abgrt")
        line = re.fullmatch(f"{_FIRST_LINE}: (.+)", text, re.IGNORECASE)
        if line and not self._record[element := _line_element(line)]:
            self._record.add(element, without_full_stop(line[2]))
        else:
            self._record.add("note", text)
        return "abgrt"

    def _name(self, field: Field) -> str:
        stated = field.values("4" + ("j" if field.tag.endswith("11") else "e"))
        elements = [element for element in map(relators.element_for, stated) if element]
        if not stated and self._names_a_composer(field):
            elements = ["composer"]
        for element in elements or ["otherName"]:
            self._add_name(element, field)
        return _NAME_PARTS + "0" + ("e4j" if elements else "") + self._work(field)

    def _names_a_composer(self, field: Field) -> bool:
        """Returns whether a name with no relator is that of the composer of music in the item."""
        kind = self._source.leader[6:7]
        if field.tag.startswith("1"):
            # A recording may be entered under a performer, but then it has no uniform title.
            return kind in _SCORES or (kind == "j" and field.tag == "100" and bool(self._source.all("240")))
        if not field.values("t") or _is_only_related(field) or re.search(r"(?i)librett|\btext", field.text("ks")):
            return False
        # Only a musical work has a medium or a key, and its access point begins with its composer.
        is_contained = field.tag == "700" and field.indicators[1] == "2" and kind in (*_SCORES, "j")
        return is_contained or bool(field.values("mr"))

    def _work(self, field: Field) -> str:
        """Keeps the title of a name/title entry: as a title if the item contains the work, and otherwise as a note."""
        if not (title := _title_after_name(field)):
            return ""
        if _is_only_related(field):
            relationship = field.text("i").strip(" :")
            self._record.add("note", f"{relationship}: {_name_of(field).removesuffix('.')}. {title}")
        else:
            self._record.add("alternativeTitle", title)
        return _TITLE_PARTS + "i"

    def _name_as_subject(self, field: Field) -> str:
        self._add_name("nameAsSubject", field)
        self._intake.add_subjects(self._record, subjects.split_subfields(s for s in field.subfields if s[0] in "vxyz"))
        self._record.add("topicalSubject", title := _title_after_name(field))
        return _NAME_PARTS + "0vxyz" + _TITLE_PARTS * bool(title)

    def _title_as_subject(self, field: Field) -> str:
        self._intake.add_subjects(self._record, subjects.split_subfields(s for s in field.subfields if s[0] in "vxyz"))
        return self._simple(field) + "vxyz"

    def _add_name(self, element: str, field: Field) -> None:
        uri = "" if field.values("t") else self._uri(field)
        kind = "personal" if field.tag.endswith("00") else "corporate"
        source = "LCNAF" if "id.loc.gov/authorities/names" in uri else ""
        self._record.add(element, _name_of(field), type=kind, source=source, uri=uri)

    def _subject(self, field: Field) -> str:
        main = {"648": "y", "651": "z"}.get(field.tag, "a")
        subfields = [(main if code == "a" else code, value) for code, value in field.subfields if code in "avxyz"]
        # A term of another thesaurus is not an LCSH string, though its subdivisions may be.
        other = subjects.BY_AUTHORITY.get(field.text("2").strip(" .")) if field.tag == "650" else None
        if element := "formGenre" if field.tag == "655" else other:
            self._record.add(element, without_full_stop(field.text("a")), uri=self._uri(field))
            self._intake.add_subjects(self._record, subjects.split_subfields(s for s in subfields if s[0] != "a"))
        else:
            self._intake.add_subjects(self._record, subjects.split_subfields(subfields), self._uri(field))
        return "avxyz02"

    def _local_subject(self, field: Field) -> str:
        for term in field.values("a"):
            self._record.add("localSubject", without_full_stop(term))
        return "a"

    def _publication(self, field: Field) -> str:
        function = field.indicators[1] if field.tag == "264" else "1"
        if function == "0" or (field.tag == "260" and not self._date_type()):
            return self._dates(field, "")
        if function not in "14":
            return ""
        places: list[str] = []
        for code, value in field.subfields:
            text = _unbracketed(value)
            if code == "a" and not re.match(r"(?i)s\. ?l\b|n\. ?p\b|place of publication", text):
                places.append(text)
            elif code == "b" and not re.match(r"(?i)s\. ?n\b|publisher not", text):
                self._record.add("publisher", text, places=tuple(places))
                places = []
        for place in places:
            self._record.add("publishingPlace", place)
        plates = field.values("d") if field.tag == "260" else []
        for number in plates:
            self._record.add("plateNumber", re.sub(r"(?i)^pl(ate|\.) no\.?:? *", "", without_full_stop(number)))
        return "ab" + "d" * bool(plates) + self._dates(field, "copyright" if function == "4" else "publication")

    def _recording_imprint(self, field: Field) -> str:
        """Reads a 262, which gave a recording's place, label, number and date before AACR2."""
        self._record.add("publisherNumber", without_full_stop(field.text("c")))
        imprint = [(code, without_full_stop(value)) for code, value in field.subfields if code in "ab"]
        self._publication(field._replace(tag="260", subfields=(*imprint, ("c", field.text("d")))))
        return "abcd"

    def _dates(self, field: Field, kind: str) -> str:
        years = dates.in_imprint(field.text("c"), kind)
        for year in years:
            self._record.append("date", year)
        return "c" if years else ""

    def _number(self, field: Field) -> str:
        self._record.add("plateNumber" if field.indicators[0] == "2" else "publisherNumber", field.text("a"))
        return "a"

    def _languages(self, field: Field) -> str:
        codes = [code for value in field.values("ad") for code in re.findall("[a-z]{3}", value.lower())]
        for code in codes:
            self._record.add("language", language_name(code) or ("" if code in ("zxx", "und") else code))
        return "ad" if codes else ""

    def _medium(self, field: Field) -> str:
        """Reads the terms of a 382 field. Each $0 or $1 gives the URI of the term before it."""
        terms: list[list[str]] = []
        for code, value in field.subfields:
            if code in "abdp":
                terms.append([value, ""])
            elif code in "01" and terms and not terms[-1][1]:
                terms[-1][1] = self._intake.http_uri(value, f"382 ${code}")
        for text, uri in terms:
            self._record.add("instrumentation", text, uri=uri)
        return "abdp012"

    def _catalog_numbers(self, field: Field) -> str:
        for number in field.values("bc"):
            self._record.add("catalogNumber", number)
        return "bc"

    def _uri(self, field: Field) -> str:
        return next(filter(None, [self._intake.http_uri(value, f"{field.tag} $0") for value in field.values("0")]), "")


def _title(subfields: Iterable[tuple[str, str]], codes: str) -> str:
    """Joins the parts of a title, and supplies the punctuation between them where the record has none."""
    text, previous = "", ""
    for code, value in subfields:
        if code == "h":
            # The colon before a subtitle may have been left at the end of $h.
            text += value.rpartition("]")[2] if "]" in value else ""
        elif code in codes and value:
            is_bare = text and text[-1] not in ".,:;=/-" and value[0] not in "(:;=.,"
            mark = "," if code + previous in ("nm", "nn", "pn") or (code == "n" and value[0].islower()) else None
            mark = mark or _MARK_BEFORE.get(code, "")
            text += f"{mark if is_bare and not (mark == '.' and text[-1] in '?!') else ''} {value}"
            previous = code
    return without_full_stop(" ".join(text.split()))


def _is_only_related(field: Field) -> bool:
    """Returns whether $i gives a relationship, such as "Based on", other than that the item contains the work."""
    return bool(field.text("i")) and not _CONTAINS.search(field.text("i"))


def _title_after_name(field: Field) -> str:
    return _title(dropwhile(lambda subfield: subfield[0] != "t", field.subfields), _TITLE_PARTS)


def _name_of(field: Field) -> str:
    """Returns the name, without any date or other part that belongs to a title after it."""
    before_title = takewhile(lambda subfield: subfield[0] != "t", field.subfields)
    return without_full_stop(" ".join(value for code, value in before_title if code in _NAME_PARTS and value))


def _line_element(found: re.Match[str]) -> str:
    return "firstLineOfChorus" if found[1] else "firstLine"


def _unbracketed(text: str) -> str:
    """Strips brackets and separators, but not a full stop, which here usually ends an abbreviation."""
    return text.replace("[", "").replace("]", "").strip(" ,;:/=")
