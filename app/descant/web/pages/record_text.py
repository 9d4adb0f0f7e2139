"""How a record reads in a list of hits."""

from itertools import groupby

from descant.records.elements import Element
from descant.records.model import Record
from descant.records.results import Match
from descant.thesaurus.labels import fold


def full_date(text: str) -> str:
    """A year of which only the first digits are known is written as catalogues do: 191-."""
    return text.ljust(4, "-") if text.isdigit() else text


def by_filter(matches: list[Match]) -> list[tuple[tuple[str, str], list[Match]]]:
    return [(key, list(group)) for key, group in groupby(matches, lambda match: (match.facet, match.asked))]


def having_words(record: Record, words: str) -> list[tuple[Element, str]]:
    """Where each word is, unless the title already shows it."""
    found, sought = [], set(fold(words).split())
    for element, values in record.items() if sought else ():
        for text in (", ".join(filter(None, (value.shown, *value.places))) for value in values):
            if here := {word for word in sought if f" {word}" in f" {fold(text)}"}:
                sought -= here
                found += [] if element.name == "title" else [(element, text)]
    return found
