"""Writes a vocabulary as tagged text or CSV, in a form that Descant can read back."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from descant.formats import tables
from descant.formats.rdf_parser import DEFAULT_BASE
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import tidy
from descant.formats.term_lists.fields import Field
from descant.formats.term_lists.spreadsheet import escaped, has_several_values
from descant.formats.term_lists.tagged import is_tagged
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, TRUE
from descant.rdf.terms import Term, is_blank, is_literal, is_resource, language, plain
from descant.thesaurus.labels import fold
from descant.thesaurus.mapping_targets import own_concepts

_DOWNWARD = {fields.NARROWER, *fields.TYPED[fields.NARROWER]}
_LAST = (fields.ID, fields.LANGUAGE, fields.URI)


class Value(NamedTuple):
    field: Field
    lang: str
    text: str


class ExportedConcept(NamedTuple):
    """One concept as the fields of a term list.

    `head` is the preferred label that it is filed under, and is among `values` too. `name` is how links refer to it.
    """

    head: Value
    name: str
    values: list[Value]


class TermList:
    """A vocabulary's concepts as the fields of a term list, ready to be written."""

    def __init__(self, entailed: Graph, main_language: str) -> None:
        self._graph = entailed
        self._main_language = main_language
        nameless = Value(fields.TERM, "", "")
        self._heads = {
            concept: next(iter(self._texts(concept, fields.TERM)), nameless) for concept in own_concepts(entailed)
        }
        self._uses = Counter(
            name
            for concept, head in self._heads.items()
            for name in {head.text, uri_of(concept), *(id.text for id in self._texts(concept, fields.ID))}
        )

    def language_order(self, lang: str) -> tuple[bool, str]:
        return lang != self._main_language, lang

    def concepts(self) -> list[ExportedConcept]:
        """Returns the concepts in alphabetical order."""
        ordered = sorted(self._heads.items(), key=lambda item: (fold(item[1].text), item[1].text, item[0]))
        return [ExportedConcept(head, self._name(concept), list(self._values(concept))) for concept, head in ordered]

    def is_concept(self, name: str) -> bool:
        return name in self._uses

    def _values(self, concept: Term) -> Iterator[Value]:
        for field in fields.FIELDS:
            objects = self._graph.objects(concept, field.predicate)
            if field is fields.URI:
                yield Value(field, "", uri_of(concept))
            elif not objects:
                continue
            elif field is fields.TOP:
                yield Value(field, "", self._name(concept))
            elif field.kind == "flag":
                yield from [Value(field, "", "yes")] if TRUE in objects else []
            elif field.kind in ("link", "match"):
                typed = {
                    o for kind in fields.TYPED.get(field, ()) for o in self._graph.objects(concept, kind.predicate)
                }
                name = self._name if field.kind == "link" else uri_of
                names = {name(o) for o in objects if is_resource(o) and o not in typed}
                yield from (Value(field, "", text) for text in sorted(names, key=lambda text: (fold(text), text)))
            else:
                yield from self._texts(concept, field)

    def _texts(self, concept: Term, field: Field) -> list[Value]:
        values = set()
        for o in self._graph.objects(concept, field.predicate):
            for text in filter(is_literal, [o] if is_literal(o) else self._graph.objects(o, RDF.value)):
                written = plain(text).strip() if field.kind == "note" else tidy(plain(text))
                values.add(Value(field, "" if field.kind == "code" else language(text), written))
        return sorted((v for v in values if v.text), key=lambda v: (self.language_order(v.lang), v.text))

    def _name(self, node: Term) -> str:
        """Returns how a link refers to a node: by its label if that is unambiguous, and otherwise by its URI."""
        if head := self._heads.get(node):
            return head.text if head.text and self._uses[head.text] == 1 else uri_of(node)
        return uri_of(node) if uri_of(node).startswith(("http://", "https://", "urn:")) else f"<{uri_of(node)}>"


def uri_of(node: Term) -> str:
    return f"{DEFAULT_BASE}{node[2:]}" if is_blank(node) else plain(node)


def as_tagged(term_list: TermList) -> bytes:
    """Writes concepts and USE references in one alphabetical sequence, with each link under both of its terms."""
    blocks = []
    references = defaultdict(list)
    for concept in term_list.concepts():
        blocks.append((concept.head.text, list(_tag_lines(concept))))
        for value in concept.values:
            if value.field is fields.VARIANT and value.lang == concept.head.lang and value.text != concept.name:
                references[value.text].append(_tag_line(fields.USE.tag, concept.name))
    blocks += sorted(references.items())
    blocks.sort(key=lambda block: fold(block[0]))
    return "\n".join(
        f"{_term_line(term, not at)}\n{''.join(lines)}" for at, (term, lines) in enumerate(blocks)
    ).encode()


def as_csv(term_list: TermList) -> bytes:
    """Writes a row for each concept, and a column for each field and language in use."""
    rows = [dict(_cells(term_list, concept)) for concept in term_list.concepts()]
    used = {(fields.URI, "", 0), (fields.BROADER, "", 0)}.union(*rows)
    if all(field is not fields.TERM for field, _, _ in used):
        used.add((fields.TERM, "", 0))
    columns = sorted(used, key=lambda c: (fields.FIELDS.index(c[0]), term_list.language_order(c[1]), c[2]))
    header = [f"{field.column}@{lang}" if lang else field.column for field, lang, _ in columns]
    return tables.write_csv([header, *([row.get(column, "") for column in columns] for row in rows)])


def _tag_lines(concept: ExportedConcept) -> Iterator[str]:
    head = concept.head
    values = [value for value in concept.values if value != head]
    values += [Value(fields.LANGUAGE, "", head.lang)] if head.lang else []
    for field, lang, text in sorted(values, key=lambda value: _LAST.index(value.field) if value.field in _LAST else -1):
        foreign = field.kind in ("label", "note") and lang != head.lang
        yield _tag_line(f"{field.tag}@{lang or fields.UNTAGGED}" if foreign else field.tag, text)


def _tag_line(tag: str, text: str) -> str:
    return f"  {tag + ':':<6}{tidy(text)}\n" if len(tag) < 5 else f"  {tag}: {tidy(text)}\n"


def _term_line(term: str, opens_the_file: bool) -> str:
    """Returns a term's line, with a TERM tag if it could be mistaken for something else.

    The test is stricter for a file's first line, from which the format is detected.
    """
    plain = re.fullmatch(r"[^\W_][\w ()'-]*" if opens_the_file else r"[^\W_].*", term) and not is_tagged(term)
    return term if plain else f"{fields.TERM.tag}: {term}"


def _cells(term_list: TermList, concept: ExportedConcept) -> Iterator[tuple[tuple[Field, str, int], str]]:
    """Yields a row's cells by column. A second note or preferred label gets its own column, and needs no separator."""
    grouped = defaultdict(list)
    for field, lang, text in concept.values:
        # The narrower concept's own row has the link.
        if not (field in _DOWNWARD and term_list.is_concept(text)):
            grouped[field, lang].append(text)
    for (field, lang), texts in grouped.items():
        cells = [" | ".join(map(escaped, texts))] if has_several_values(field) else texts
        yield from (((field, lang, number), cell) for number, cell in enumerate(cells))
