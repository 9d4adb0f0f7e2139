"""Picks the small part of a vocabulary on which a SPARQL constraint gives the same results as on the whole.

A shape names its sample with `descant:decidedBy`. pySHACL is always given the whole vocabulary, so the tests that
compare the engines check the samples too.
"""

from collections.abc import Callable
from itertools import count

import numpy as np

from descant.rdf.graph import Table
from descant.rdf.namespaces import DESCANT, OWL, RDF, SKOS, TRUE
from descant.rdf.packed import PackedGraph
from descant.rdf.pairs import Numbers, Pairs
from descant.rdf.terms import Term
from descant.thesaurus.properties import LABELS, NOTES


def one_of_each_term(data: PackedGraph) -> PackedGraph:
    """Returns one example triple for each property, each class, and each language tag on a label or note."""
    examples: dict[Term, Table | Pairs] = {}
    for predicate, table in data.tables.items():
        if predicate in (RDF.type, *LABELS.values(), *NOTES.values()):
            links = data.links(predicate)
            kinds = links.ends if predicate == RDF.type else data.terms.endings[links.ends]
            first = np.unique(kinds, return_index=True)[1]
            examples[predicate] = Pairs.of(links.starts[first], links.ends[first])
        else:
            examples[predicate] = {(subject := next(iter(table))): table[subject][:1]}
    return data.with_tables(examples)


def sharing(data: PackedGraph, predicates: list[Term], spelling: Callable[[Term], Term] | None = None) -> Pairs:
    """Returns each subject and value of the predicates whose value occurs more than once, by some spelling of it."""
    links = Pairs.union(map(data.links, predicates))
    spelt = links.ends
    if spelling:
        first_use = dict[Term, int]().setdefault
        spelt = np.fromiter(map(first_use, map(spelling, data.terms.named(links.ends)), count()), np.int32)
    return links.where(np.bincount(spelt)[spelt] > 1)


def _namesakes(data: PackedGraph) -> Numbers:
    return sharing(data, [SKOS.prefLabel], str.casefold).starts


def _with_doubled_notation(data: PackedGraph) -> Numbers:
    starts = data.links(SKOS.notation).starts
    return np.concatenate([sharing(data, [SKOS.notation]).starts, starts[1:][starts[1:] == starts[:-1]]])


def _one_of_each_language_set(data: PackedGraph) -> Numbers:
    labels = data.links(SKOS.prefLabel)
    if not len(labels):
        return labels.starts
    tags = Pairs.of(labels.starts, data.terms.endings[labels.ends] + 1)
    subjects, rows = np.unique(tags.starts, return_inverse=True)
    # Subjects are split into kinds by each language in turn, and then by class and deprecation.
    kinds = np.zeros(len(subjects), np.int64)
    for tag in np.unique(tags.ends):
        holders = rows[tags.ends == tag]
        kinds[holders] = kinds.max() + 1 + np.unique(kinds[holders], return_inverse=True)[1]
    for predicate, value in ((RDF.type, SKOS.Concept), (OWL.deprecated, TRUE)):
        kinds = 2 * kinds + data.having(predicate, [value])[subjects]
    return subjects[np.unique(kinds, return_index=True)[1]]


SAMPLES = {
    DESCANT.namesakes: _namesakes,
    DESCANT.doubledNotations: _with_doubled_notation,
    DESCANT.languageSets: _one_of_each_language_set,
}
"""The function that picks the subjects for each value of `descant:decidedBy`. The ontology defines the values."""
