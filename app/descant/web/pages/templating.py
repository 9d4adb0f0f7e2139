"""The Jinja environment, and the small functions that templates share."""

import re
from itertools import groupby
from pathlib import Path

import jinja2
import orjson

from descant import limits
from descant.api.record_profiles import profile_of
from descant.api.store import Store
from descant.formats.notices import USE_RECORDS_IMPORT
from descant.people.roles import ROLES
from descant.proposals.wording import counts_in_words, statement_in_words
from descant.rdf.namespaces import shorten
from descant.records.formats.from_marc import USE_LOAD
from descant.records.model import Record, Value
from descant.records.profiles import DEFAULT_PROFILE, default_profile
from descant.records.profiles.model import Element
from descant.records.results import Match, RecordHit
from descant.thesaurus.labels import fold
from descant.thesaurus.languages import in_best_language, primary
from descant.thesaurus.properties import BROADER_TAGS
from descant.validation.findings import count
from descant.validation.report_format import ReportFormat
from descant.web.pages import assets
from descant.web.pages.highlighting import matched_parts

_REPORT_LABELS = {ReportFormat.TEXT: "Text", ReportFormat.TURTLE: "SHACL"}
_REPORT_FORMATS = [(format.value, _REPORT_LABELS.get(format, format.name)) for format in ReportFormat]


def is_web_address(uri: str) -> bool:
    """Returns whether a URI is safe to link to. Any other, such as javascript: or data:, is shown as text."""
    return bool(re.match(r"https?://", uri, re.IGNORECASE))


def in_words(name: str) -> str:
    """Splits a name into words, so that scopeNote becomes "scope note"."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()


def is_known_language(tag: str | None) -> bool:
    from iso639 import is_language

    return bool(is_language((tag or "").partition("-")[0], ("pt1", "pt3")))


def language_name(tag: str) -> str:
    from iso639 import Lang

    code, _, rest = tag.partition("-")
    name = Lang(code).name.partition(" (")[0] if is_known_language(tag) else code
    return f"{name} ({rest})" if rest else name


def is_said_by(notation: str, label: str) -> bool:
    """Returns whether a notation adds nothing to its label: it begins the label, or is mostly made of its words."""
    words, in_label = fold(notation).split(), set(fold(label).split())
    is_slug = any(map(str.isalpha, words)) and 2 * sum(word in in_label for word in words) > len(words)
    return (is_slug and len(notation) > 3) or bool(re.match(rf"{re.escape(notation)}[.:)]?(\s|$)", label))


def last_part(uri: str) -> str:
    """Shortens the URI that stands in a list for a missing label, so that it ends as "…/UpperCretaceous"."""
    found = re.search(r"(?<!/)[/#][^/#]+/?$", uri)
    return f"…{found[0]}" if found else uri


def with_prefix(uri: str) -> str:
    return shorten(f"<{uri}>").strip("<>")


def without_commands(message: str) -> str:
    """Replaces a reader's advice to run another command with the page's equivalent, which is to choose a profile."""
    message = message.replace(USE_RECORDS_IMPORT, f"For a catalogue, choose the profile {DEFAULT_PROFILE}.")
    return message.replace(USE_LOAD, "Choose a profile for vocabularies.")


def as_json(value: object) -> str:
    return orjson.dumps(value, option=orjson.OPT_INDENT_2).decode()


def for_reading(text: str) -> str:
    """Joins lines that a file wrapped and indented for its own layout, and shortens a timestamp to its date."""
    if re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:.Z+-]+", text):
        return text[:10]
    return re.sub(r"(?<=\S) ?\r?\n[ \t]+(?=[\w(])(?!\w{1,2}[.)] )", " ", text)


def full_date(text: str) -> str:
    """Pads a year of which only the first digits are known, as catalogues do: 191 becomes 191-."""
    return text.ljust(4, "-") if text.isdigit() else text


def by_filter(matches: list[Match]) -> list[tuple[tuple[str, str], list[Match]]]:
    return [(key, list(group)) for key, group in groupby(matches, lambda match: (match.facet, match.asked))]


def record_of(store: Store, hit: RecordHit) -> Record:
    return Record.from_json(hit.record, profile_of(store, hit.collection))


def summary_of(record: Record) -> list[tuple[Element, list[Value]]]:
    """Returns the values that a list shows under a title: those that the profile marks, or else its first few."""
    profile = record.profile
    others = [element for name, element in profile.elements.items() if name not in ("id", profile.title)]
    shown = [element for element in others if "inSummary" in element.traits]
    shown = shown or [element for element in others if element.controlled or element.kind == "date"][:3]
    return [(element, values) for element in shown if (values := [v for v in record[element.name] if v.text])]


def filtering(name: str | None, terms: list[str], others: dict[str, list[str]] | None = None) -> dict[str, list[str]]:
    """Returns the parameters of a record search in which one facet or element has these terms, beside `others`."""
    parameters: dict[str, list[str]] = {"filter": []}
    for each, values in ((others or {}) | ({name: terms} if name else {})).items():
        if each in default_profile().facets:
            parameters[each] = values
        else:
            parameters["filter"] += [f"{each}={value}" for value in values]
    return parameters


def having_words(record: Record, words: str) -> list[tuple[Element, str]]:
    """Returns the element and the value in which each searched word occurs, except for words of the title."""
    found, sought = [], set(fold(words).split())
    for element, values in record.items() if sought else ():
        for text in (", ".join(filter(None, (value.shown, *value.places))) for value in values):
            if here := {word for word in sought if f" {word}" in f" {fold(text)}"}:
                sought -= here
                found += [] if element.name == record.profile.title else [(element, text)]
    return found


templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.globals.update(asset=assets.path_of, BROADER_TAGS=BROADER_TAGS, REPORT_FORMATS=_REPORT_FORMATS)
templates.globals.update(limits=limits, ROLES=ROLES)
templates.filters.update(
    number="{:,}".format, counted=count, in_words=in_words, language_name=language_name, with_prefix=with_prefix
)
templates.filters.update(sort_by_name=lambda tags: sorted(tags, key=language_name))
templates.filters.update(
    {f.__name__: f for f in (as_json, for_reading, full_date, by_filter, having_words, without_commands)}
)
templates.filters.update(in_best_language=in_best_language, primary_language=primary)
templates.filters.update(counts_in_words=counts_in_words, statement_in_words=statement_in_words)
templates.filters.update(matched_parts=matched_parts, last_part=last_part)
templates.globals.update({f.__name__: f for f in (record_of, summary_of, filtering)})
templates.tests.update(said_by=is_said_by)
templates.tests.update(web_address=is_web_address, known_language=is_known_language)
