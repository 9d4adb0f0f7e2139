"""What the sheet shows of one version of a vocabulary, with the RDF terms behind each value.

The headings and separators are those of the CSV export, so the sheet can also be read as a plain table.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from hashlib import blake2b
from typing import NamedTuple

from descant.formats.round_trip.cell_text import fitted, shown
from descant.formats.term_lists import fields
from descant.formats.term_lists.fields import Field
from descant.formats.term_lists.spreadsheet import escaped, has_several_values
from descant.formats.term_lists.writing import uri_of
from descant.rdf.graph import Graph
from descant.rdf.namespaces import TRUE
from descant.rdf.terms import Term, is_literal, is_resource, language, plain
from descant.thesaurus import statistics
from descant.thesaurus.labels import fold
from descant.thesaurus.mapping_targets import own_concepts
from descant.thesaurus.statements import NOTE_TEXTS

YES = "yes"
FLAGS = (fields.TOP, fields.DEPRECATED)
_FIRST = (fields.TERM, fields.BROADER, *fields.TYPED[fields.BROADER], fields.TOP, fields.NOTATION, fields.VARIANT)
# A link downwards is shown on the narrower concept's own row.
SHOWN = tuple(f for f in dict.fromkeys((*_FIRST, *fields.FIELDS)) if f.predicate and f not in fields.DOWNWARD)
_ALWAYS = ("prefLabel", "altLabel", "scopeNote", "definition", "broader", "top", "related", "deprecated")


class Heading(NamedTuple):
    """A field in one language. Several columns have one heading where a concept has several notes or codes."""

    field: Field
    lang: str = ""

    def __str__(self) -> str:
        return f"{self.field.column}@{self.lang}" if self.lang else self.field.column

    @property
    def shares_cell(self) -> bool:
        return has_several_values(self.field) and self.field not in FLAGS


Values = dict[str, list[Term]]
"""The terms behind each value that is shown. Terms that differ only in what a cell cannot show share a value."""


class Contents:
    """The rows of a vocabulary. `names` has how a link refers to each concept: by label if that is unambiguous."""

    def __init__(self, entailed: Graph, lang: str | None) -> None:
        self.graph = entailed
        self.language = _filing_language(entailed, lang)
        self.labels = {concept: self._label(concept) for concept in own_concepts(entailed)}
        self.by_uri = {shown(uri_of(concept)): concept for concept in self.labels}
        uses = Counter([*self.labels.values(), *self.by_uri])
        self.names = {c: label if label and uses[label] == 1 else uri_of(c) for c, label in self.labels.items()}
        self._fields = [field for field in SHOWN if entailed.table(field.predicate)]
        self.rows = {concept: self._row(concept) for concept in self.labels}

    @cached_property
    def widths(self) -> dict[Heading, int]:
        """The number of columns under each heading, in the order of the sheet."""
        always = (fields.BY_COLUMN[name] for name in _ALWAYS)
        found = {Heading(field, self.language if field.kind in ("label", "note") else ""): 1 for field in always}
        for row in self.rows.values():
            for heading, values in row.items():
                found[heading] = max(found.get(heading, 0), 1 if heading.shares_cell else len(values))

        def place(heading: Heading) -> tuple[bool, int, str]:
            is_translation = heading.lang not in ("", self.language)
            return is_translation, SHOWN.index(heading.field), heading.lang

        return {heading: found[heading] for heading in sorted(found, key=place)}

    @cached_property
    def table(self) -> list[list[str]]:
        """The header, and a row for each concept in alphabetical order."""
        table = [[fields.URI.column, *(str(heading) for heading, width in self.widths.items() for _ in range(width))]]
        for concept in sorted(self.rows, key=lambda concept: (fold(self.labels[concept]), concept)):
            table.append([shown(uri_of(concept))])
            for heading in self.widths:
                table[-1] += self.cells(concept, heading)
        return table

    @cached_property
    def digest(self) -> str:
        digest = blake2b(digest_size=4)
        for row in sorted(self.table):
            digest.update("\0".join([*row, ""]).encode())
        return digest.hexdigest()

    def values(self, concept: Term, heading: Heading) -> Values:
        return self.rows.get(concept, {}).get(heading, {})

    def terms(self, concept: Term, heading: Heading) -> set[Term]:
        return {term for terms in self.values(concept, heading).values() for term in terms}

    def cells(self, concept: Term, heading: Heading) -> list[str]:
        """Returns a concept's cell in each of the columns under a heading."""
        cells = list(self.values(concept, heading))
        if cells and heading.shares_cell:
            cells = [" | ".join(map(escaped, cells))]
        return [*map(fitted, cells), *[""] * (self.widths.get(heading, 0) - len(cells))]

    def _label(self, concept: Term) -> str:
        labels = filter(is_literal, self.graph.objects(concept, fields.TERM.predicate))
        best = min(labels, key=lambda label: (language(label) != self.language, language(label), label), default=None)
        return " ".join(shown(plain(best)).split()) if best else ""

    def _row(self, concept: Term) -> dict[Heading, Values]:
        row: dict[Heading, Values] = defaultdict(dict)
        for field in self._fields:
            if objects := self.graph.objects(concept, field.predicate):
                for text, lang, term in sorted(self._shown(concept, field, objects)):
                    heading = Heading(field, lang)
                    if text := shown(text).replace("\n", " ") if heading.shares_cell else shown(text):
                        row[heading].setdefault(text, []).append(term)
        return dict(row)

    def _shown(self, concept: Term, field: Field, objects: tuple[Term, ...]) -> Iterator[tuple[str, str, Term]]:
        """Yields the text, language and term of each of a concept's values in one field."""
        if field in FLAGS:
            yield from ((YES, "", o) for o in objects if field is fields.TOP or o == TRUE)
        elif field.kind in ("link", "match"):
            typed = {o for kind in fields.TYPED.get(field, ()) for o in self.graph.objects(concept, kind.predicate)}
            names = self.names if field.kind == "link" else {}
            yield from ((names.get(o) or uri_of(o), "", o) for o in objects if is_resource(o) and o not in typed)
        else:
            held = (text for o in objects if is_resource(o) for p in NOTE_TEXTS for text in self.graph.objects(o, p))
            for text in set(filter(is_literal, (*objects, *held))):
                yield plain(text), "" if field.kind == "code" else language(text), text


def has_exported_headings(header: list[str]) -> bool:
    """Says whether a header is that of an exported workbook. The CSV export has its columns in another order."""
    names = [heading.partition("@")[0] for heading in header]
    return (
        names[:2] == ["uri", "prefLabel"] and set(_ALWAYS) <= set(names) and names.index("broader") < names.index("top")
    )


def _filing_language(entailed: Graph, stated: str | None) -> str:
    """Returns the vocabulary's default language, unless far more preferred labels have another tag, or none."""
    tags = Counter(language(label) for _, label in entailed.pairs(fields.TERM.predicate))
    default = stated or statistics.main_language(statistics.label_languages(entailed))
    commonest = min(tags, key=lambda tag: (-tags[tag], tag), default=default)
    return default if tags[default] * 2 >= tags[commonest] else commonest
