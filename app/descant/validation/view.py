"""The data as the shapes see it: the entailed triples, and three kinds of fact that SHACL cannot work out itself.

`descant:broaderUntyped` marks each broader link that has no type. `descant:hierarchical` marks the schemes that are
not flat lists. `descant:clusterRank` ranks the groups of linked concepts by size. What the file says of other
vocabularies' concepts is left out, and labels and notations are in one Unicode normal form.
"""

from functools import cached_property

from descant.rdf.graph import Graph, Table, triples_of
from descant.rdf.namespaces import DESCANT, OWL, RDF, RDFS, SKOS, TRUE, XSD
from descant.rdf.terms import Term, is_resource
from descant.thesaurus.properties import MAPPINGS, TYPED_BROADER
from descant.validation import flatness, normal_form
from descant.validation.clusters import Cluster, clusters


class View:
    """One vocabulary, prepared for the shapes. `entailed` is the data as it was given, and `graph` what they see."""

    def __init__(self, entailed: Graph) -> None:
        self.entailed = entailed
        self._as_written = _without_mapping_targets(entailed)
        own = normal_form.normalised(self._as_written)
        self.has_other_forms = own is not self._as_written
        self._facts: dict[Term, Table] = {
            DESCANT.broaderUntyped: _untyped_links(own),
            DESCANT.hierarchical: dict.fromkeys(sorted(flatness.hierarchical(own)), (TRUE,)),
        }
        self.graph = Graph.from_tables(own.tables | self._facts)

    @cached_property
    def concepts(self) -> frozenset[Term]:
        return frozenset(self.graph.instances(SKOS.Concept, by=RDF.type))

    @cached_property
    def current_concepts(self) -> frozenset[Term]:
        return self.concepts - set(self.graph.instances(TRUE, by=OWL.deprecated))

    def is_current(self, node: Term) -> bool:
        """Says whether a node is a concept that is not deprecated, without listing them all."""
        objects = self.graph.objects
        return SKOS.Concept in objects(node, RDF.type) and TRUE not in objects(node, OWL.deprecated)

    @cached_property
    def clusters(self) -> dict[Term, Cluster]:
        return clusters(self.graph, self.concepts)

    def with_cluster_ranks(self) -> Graph:
        return Graph.from_tables(self.graph.tables | self._cluster_ranks())

    def for_own_shapes(self) -> Graph:
        """Returns the data with its text as written, since a user's shape may be about how the text is encoded."""
        return Graph.from_tables(self._as_written.tables | self._facts | self._cluster_ranks())

    def as_written(self, subject: Term, predicate: Term | None, value: Term) -> list[Term]:
        """Returns the terms of the data that a value in `graph` stands for. Nearly always that is the value alone."""
        return sorted(set(normal_form.as_written(self.entailed, subject, predicate, value))) or [value]

    def for_export(self) -> Graph:
        """Returns all the entailed triples, with the facts that another SHACL engine needs to run the shapes."""
        return Graph.from_tables(self.entailed.tables | self._facts | self._cluster_ranks())

    def _cluster_ranks(self) -> dict[Term, Table]:
        return {DESCANT.clusterRank: {top: (f'"{c.rank}"^^{XSD.integer}',) for top, c in self.clusters.items()}}


def _without_mapping_targets(entailed: Graph) -> Graph:
    """Leaves out what is said of other vocabularies' concepts, apart from their mappings."""
    kept = {*MAPPINGS.values(), RDFS.subClassOf}
    return entailed.minus(
        (target, predicate, o)
        for target in entailed.instances(DESCANT.MappingTarget, by=RDF.type)
        for _, predicate, o in triples_of(target, entailed.describe(target))
        if predicate not in kept and o != DESCANT.MappingTarget
    )


def _untyped_links(entailed: Graph) -> Table:
    if not any(predicate in entailed.tables for predicate in TYPED_BROADER.values()):
        return entailed.table(SKOS.broader)
    untyped = dict(entailed.table(SKOS.broader))
    for predicate in TYPED_BROADER.values():
        for subject, typed in entailed.table(predicate).items():
            if rest := tuple(o for o in untyped.pop(subject, ()) if o not in typed and is_resource(o)):
                untyped[subject] = rest
    return untyped
