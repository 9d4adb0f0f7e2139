"""Picks the small part of a vocabulary on which a SPARQL constraint gives the same results as on the whole.

A shape names its sample with `descant:decidedBy`. pySHACL is always given the whole vocabulary, so the tests that
compare the engines check the samples too.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress

from descant.rdf.graph import Graph, Table
from descant.rdf.namespaces import DESCANT, OWL, RDF, SKOS
from descant.rdf.terms import Term, Triple
from descant.thesaurus.properties import LABELS, NOTES


def one_of_each_term(data: Graph) -> Iterator[Triple]:
    """Yields one example triple for each property, each class, and each language tag on a label or note."""
    for predicate, table in data.tables.items():
        if predicate == RDF.type:
            examples = dict(zip(table.values(), table, strict=True))
            yield from ((subject, predicate, kind) for kinds, subject in examples.items() for kind in kinds)
        elif predicate in (*LABELS.values(), *NOTES.values()):
            tagged = {text[text.rfind('"') :]: subject for subject, texts in table.items() for text in texts}
            yield from ((subject, predicate, text) for subject in set(tagged.values()) for text in table[subject])
        else:
            subject, value = next(data.pairs(predicate))
            yield subject, predicate, value


def sharing(tables: list[Table], spelling: Callable[[Term], Term] = str) -> Iterator[tuple[Term, Term]]:
    """Yields each subject and value whose value occurs more than once in the tables, by some spelling of it."""
    values = [value for table in tables for value in chain.from_iterable(table.values())]
    spelt = list(map(spelling, values))
    if repeated := {text for text, uses in Counter(spelt).items() if uses > 1}:
        shared = set(compress(values, map(repeated.__contains__, spelt)))
        rows = ((subject, row) for table in tables for subject, row in table.items() if not shared.isdisjoint(row))
        yield from ((subject, value) for subject, row in rows for value in row if value in shared)


def _namesakes(data: Graph) -> Iterable[Term]:
    return {subject for subject, _ in sharing([data.table(SKOS.prefLabel)], str.casefold)}


def _with_doubled_notation(data: Graph) -> Iterable[Term]:
    notations = data.table(SKOS.notation)
    return {subject for subject, _ in sharing([notations])} | {s for s, row in notations.items() if len(row) > 1}


def _one_of_each_language_set(data: Graph) -> Iterable[Term]:
    labels = data.table(SKOS.prefLabel)
    tags = (
        row[0][row[0].rfind('"') :] if len(row) == 1 else frozenset([label[label.rfind('"') :] for label in row])
        for row in labels.values()
    )
    classes, deprecated = (map(data.table(predicate).get, labels) for predicate in (RDF.type, OWL.deprecated))
    return dict(zip(zip(classes, deprecated, tags, strict=True), labels, strict=True)).values()


SAMPLES = {
    DESCANT.namesakes: _namesakes,
    DESCANT.doubledNotations: _with_doubled_notation,
    DESCANT.languageSets: _one_of_each_language_set,
}
"""The function that picks the subjects for each value of `descant:decidedBy`. The ontology defines the values."""
