"""Concepts as the fields of a term list, for export."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from descant.formats.rdf_parser import DEFAULT_BASE
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import tidy
from descant.formats.term_lists.fields import Field
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SKOS, TRUE
from descant.rdf.terms import Term, is_blank, is_literal, is_resource, language, plain
from descant.thesaurus.labels import fold


class Value(NamedTuple):
    field: Field
    lang: str
    text: str


class Description(NamedTuple):
    """`head` is the preferred label that it is filed under, and is among the values too."""

    head: Value
    name: str
    values: list[Value]


class Describer:
    def __init__(self, entailed: Graph, main_language: str) -> None:
        self._graph = entailed
        self._main_language = main_language
        nameless = Value(fields.TERM, "", "")
        self._heads = {
            concept: next(iter(self._texts(concept, fields.TERM)), nameless)
            for concept in entailed.instances(SKOS.Concept, by=RDF.type)
        }
        self._uses = Counter(
            name
            for concept, head in self._heads.items()
            for name in {head.text, _uri(concept), *(id.text for id in self._texts(concept, fields.ID))}
        )

    def language_order(self, lang: str) -> tuple[bool, str]:
        return lang != self._main_language, lang

    def descriptions(self) -> list[Description]:
        """In alphabetical order."""
        ordered = sorted(self._heads.items(), key=lambda item: (fold(item[1].text), item[1].text, item[0]))
        return [Description(head, self._name(concept), list(self._values(concept))) for concept, head in ordered]

    def is_concept(self, name: str) -> bool:
        return name in self._uses

    def _values(self, concept: Term) -> Iterator[Value]:
        for field in fields.FIELDS:
            objects = self._graph.objects(concept, field.predicate)
            if field is fields.URI:
                yield Value(field, "", _uri(concept))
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
                name = self._name if field.kind == "link" else _uri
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
        """A label where it can mean nothing else, and otherwise the URI."""
        if head := self._heads.get(node):
            return head.text if head.text and self._uses[head.text] == 1 else _uri(node)
        return _uri(node) if _uri(node).startswith(("http://", "https://", "urn:")) else f"<{_uri(node)}>"


def _uri(node: Term) -> str:
    return f"{DEFAULT_BASE}{node[2:]}" if is_blank(node) else plain(node)
