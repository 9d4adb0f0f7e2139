"""Reads terms that an editor has typed or pasted.

A table with headings, tagged text and OBO are read as their files are. Anything else is a list or an outline with a
term on each line, and so a comma in it is part of a term. A line may go on with the term in other languages.
"""

import re

from descant.errors import InputError
from descant.formats.languages import tag_named
from descant.formats.reading import read_vocabulary
from descant.formats.sources import Source
from descant.formats.term_lists import Defaults, detection, outlines
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term, Triple, literal, storable

_BETWEEN_LANGUAGES = re.compile(r" *\t *|\s[|=](?:\s|$)")
_NUMBER = re.compile(r"(\d+(?:\.\d+)+\.?|\d+[.)])\s+(?=\S)")
_WHOLE_NUMBER = re.compile(r"(\d+(?:\.\d+)*)[.)]?\s+(?=\S)")


def read_terms(text: str, languages: list[str], namespace: str) -> tuple[Graph, list[str]]:
    """Returns the terms as concepts, and notes on how they were read. `languages` are those of a line, in order."""
    text = storable(text).removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    source, first = Source("The list", text.encode()), text.strip().partition("\n")[0]
    if detection.is_header(first) or detection.kind_of(source) in ("tagged", "obo"):
        reading = read_vocabulary([source], Defaults(namespace, languages[0] or None))
        return reading.graph, reading.summaries + reading.notes
    rows, notes = outlines.as_rows(text), []
    if rows and (named := _languages_named(rows[0].cells[0])):
        rows, languages = rows[1:], named
        notes.append(f"The first line was read as the languages: {', '.join(named)}.")
    lines = outlines.marked_depths(rows, 0)
    if lines and all(_WHOLE_NUMBER.match(term) for _, term in lines) and any(_NUMBER.match(term) for _, term in lines):
        lines = _without_numbers(lines)
        notes.append("The numbers before the terms were left out.")
    return Graph(
        _triples([(row.line, *line) for row, line in zip(rows, lines, strict=True)], languages, namespace)
    ), notes


def _languages_named(line: str) -> list[str]:
    """Returns the languages of a first line such as "en | fr" or "English | French", and none for any other line."""
    cells = [cell.strip() for cell in _BETWEEN_LANGUAGES.split(line)]
    tags = [cell if re.fullmatch(r"[a-z]{2}(-[A-Za-z]{2,4})?", cell) else tag_named(cell) for cell in cells]
    return list(filter(None, tags)) if all(tags) and len(set(tags)) == len(tags) > 1 else []


def _without_numbers(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Takes the numbers off a numbered list. If nothing is indented, a number such as 1.2 gives the depth."""
    is_flush = not any(depth for depth, _ in lines)
    numbers = [found for _, term in lines if (found := _WHOLE_NUMBER.match(term))]
    return [
        (number[1].count(".") if is_flush else depth, term[number.end() :])
        for (depth, term), number in zip(lines, numbers, strict=True)
    ]


def _triples(lines: list[tuple[int, int, str]], languages: list[str], namespace: str) -> list[Triple]:
    triples: list[Triple] = []
    above: list[tuple[int, Term]] = []
    seen: dict[tuple[Term, ...], Term] = {}
    for number, depth, line in lines:
        cells = [" ".join(cell.split()) for cell in _BETWEEN_LANGUAGES.split(line)]
        if any(cells[len(languages) :]):
            given = ", ".join(filter(None, languages)) or "none"
            raise InputError(f"Line {number} has {len(cells)} texts, so name a language for each. Given: {given}.")
        labels = [literal(cell, lang) for cell, lang in zip(cells, languages, strict=False) if cell]
        above = [each for each in above if each[0] < depth]
        parent = [node for _, node in above[-1:]]
        concept = seen.setdefault((*parent, *labels), f"<{namespace}{number}>")
        triples += [(concept, RDF.type, SKOS.Concept), *((concept, SKOS.prefLabel, label) for label in labels)]
        triples += [(concept, SKOS.broader, node) for node in parent]
        above.append((depth, concept))
    return triples
