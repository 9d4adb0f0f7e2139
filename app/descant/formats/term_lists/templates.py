"""Reads what the templates of other tools state beside their terms: prefixes, and the scheme's URI and title.

SKOS Play has them in rows above the header, VocExcel on sheets of their own, and TemaTres in lines above a rule.
"""

import re
from dataclasses import dataclass, field

from descant.formats.tables import ROWS_ABOVE_HEADER, Grid, Row
from descant.formats.term_lists.cells import URI
from descant.thesaurus.labels import fold

TAGGED_TEXT = re.compile(r"(?s)(.+)(?:@|::)([a-z]{2}(?:-\w+)?)\s*")
"""A text that ends with its language, as in `Jugs@en` or `Jugs::en`."""

_SCHEME = re.compile(r"(concept ?scheme|vocabulary) [ui]ri")
_TITLES = ("title", "dct title", "dcterms title", "dc title", "skos preflabel", "preferred label")
_TEXT_HEADER = re.compile(r"\s*((?:[^\n:]{2,30}:[^\n]*\n\s*){3,12})_{10,}[ \t]*\n")


@dataclass
class Preamble:
    prefixes: dict[str, str] = field(default_factory=dict)
    scheme: str = ""
    title: str = ""

    def expand(self, name: str) -> str:
        """Returns the URI for a name with a declared prefix, and any other name as it is."""
        prefix, colon, rest = name.partition(":")
        return self.prefixes[prefix] + rest if colon and prefix in self.prefixes and " " not in rest else name

    def read(self, rows: list[Row]) -> None:
        """Takes the scheme and its title from rows that each have a property and its value."""
        pairs = [(fold(row.cells[0]), row.cells[1]) for row in rows if len(row.cells) > 1 and row.cells[1]]
        has_properties = any(re.match(r"(dct|dcterms|dc|skos) ", name) for name, _ in pairs)
        for at, (name, value) in enumerate(pairs):
            # SKOS Play takes the second cell of the first row, whatever the first one says.
            if (_SCHEME.fullmatch(name) or (at == 0 and has_properties)) and URI.fullmatch(self.expand(value)):
                self.scheme = self.expand(value)
            elif name in _TITLES or re.fullmatch(r"(dct|dcterms|dc) title \w\w", name):
                self.title = self.title or value
        self.title = self.title if self.scheme else ""


def take_preamble(grids: list[Grid]) -> tuple[Preamble, list[Grid]]:
    """Returns what holds for the whole workbook, and the sheets without their prefixes and their own description."""
    preamble, rest = Preamble(), []
    for grid in grids:
        first = grid.rows[:ROWS_ABOVE_HEADER]
        is_prefix_sheet = any(list(map(fold, row.cells[:2])) == ["prefix", "namespace"] for row in first)
        rows = []
        for row in grid.rows:
            cells = row.cells if is_prefix_sheet else row.cells[1:] if fold(row.cells[0][:9]) == "prefix" else []
            if len(cells) > 1 and URI.fullmatch(namespace := cells[1].strip("<>")):
                preamble.prefixes[cells[0].removesuffix(":")] = namespace
            elif not is_prefix_sheet:
                rows.append(row)
        rest += [grid._replace(rows=rows)] if rows else []
    for grid in list(rest) if len(rest) > 1 else ():
        names = [fold(row.cells[0]) for row in grid.rows]
        has_terms = any(re.fullmatch(r"(concept )?[ui]ri", name) for name in names)
        if any(map(_SCHEME.fullmatch, names)) and not has_terms and len(names) <= ROWS_ABOVE_HEADER:
            preamble.read(grid.rows)
            rest.remove(grid)
    return preamble, rest


def without_text_header(text: str) -> tuple[str, str]:
    """Returns the title in the lines that TemaTres puts above an export, and the text with those lines left blank."""
    found = _TEXT_HEADER.match(text[:8000])
    if not found or not re.search(r"(?m)^UR[IL]:", found[1]):
        return "", text
    return found[1].split("\n")[0].partition(":")[2].strip(), "\n" * found[0].count("\n") + text[found.end() :]


def is_vocexcel(header: list[str]) -> bool:
    """Says whether a table follows VocExcel, where commas separate variants and a text may end with its language."""
    words = set(map(fold, header))
    return bool(words & {"concept iri", "collection iri"}) or {"concept uri", "children uri"} <= words


def is_of_collections(header: list[str]) -> bool:
    return any(re.fullmatch(r"collection [ui]ri", fold(heading)) for heading in header[:1])
