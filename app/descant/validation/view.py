"""The data as the shapes see it: the entailed triples, and three kinds of fact that SHACL cannot work out itself.

`descant:broaderUntyped` marks each broader link that has no type. `descant:hierarchical` marks the schemes that are
not flat lists. `descant:clusterRank` ranks the groups of linked concepts by size. What the file says of other
vocabularies' concepts is left out, and labels and notations are in one Unicode normal form.
"""

from functools import cached_property

from descant.rdf.graph import Graph, Table, triples_of
from descant.rdf.namespaces import DESCANT, OWL, RDF, RDFS, SKOS, TRUE, XSD
from descant.rdf.packed import PackedGraph
from descant.rdf.pairs import Nodes, Pairs, numbers_in
from descant.rdf.terms import Term
from descant.thesaurus.properties import MAPPINGS, TYPED_BROADER
from descant.validation import flatness, normal_form
from descant.validation.clusters import Cluster, clusters


class View:
    """One vocabulary, prepared for the shapes. `entailed` is the data as it was given, and `graph` what they see."""

    def __init__(self, entailed: Graph) -> None:
        self.entailed = entailed
        self._as_written = _without_mapping_targets(PackedGraph.of(entailed))
        own = normal_form.normalised(self._as_written)
        self.has_other_forms = own is not self._as_written
        self._facts: dict[Term, Table | Pairs] = {
            DESCANT.broaderUntyped: _untyped_links(own),
            DESCANT.hierarchical: dict.fromkeys(sorted(flatness.hierarchical(own)), (TRUE,)),
        }
        self.graph = own.with_tables({**own.tables, **self._facts})

    @cached_property
    def concepts(self) -> frozenset[Term]:
        return frozenset(self.graph.instances(SKOS.Concept, by=RDF.type))

    @cached_property
    def current_concepts(self) -> frozenset[Term]:
        return frozenset(self.graph.terms.named(numbers_in(self.current_nodes())))

    def current_nodes(self) -> Nodes:
        """Returns the concepts that are not deprecated, by their numbers."""
        deprecated = numbers_in(self.graph.having(OWL.deprecated, [TRUE]))
        current = self.graph.having(RDF.type, [SKOS.Concept])
        current[deprecated] = False
        return current

    @cached_property
    def clusters(self) -> dict[Term, Cluster]:
        return clusters(self.graph)

    def with_cluster_ranks(self) -> PackedGraph:
        return self.graph.with_tables(self.graph.tables | self._cluster_ranks())

    def for_own_shapes(self) -> Graph:
        """Returns the data with its text as written, since a user's shape may be about how the text is encoded."""
        return self.graph.with_tables({**self._as_written.tables, **self._facts, **self._cluster_ranks()})

    def as_written(self, subject: Term, predicate: Term | None, value: Term) -> list[Term]:
        """Returns the terms of the data that a value in `graph` stands for. Nearly always that is the value alone."""
        return sorted(set(normal_form.as_written(self.entailed, subject, predicate, value))) or [value]

    def for_export(self) -> Graph:
        """Returns all the entailed triples, with the facts that another SHACL engine needs to run the shapes."""
        facts = {predicate: dict(self.graph.table(predicate).items()) for predicate in self._facts}
        return Graph.from_tables(self.entailed.tables | facts | self._cluster_ranks())

    def _cluster_ranks(self) -> dict[Term, Table]:
        return {DESCANT.clusterRank: {top: (f'"{c.rank}"^^{XSD.integer}',) for top, c in self.clusters.items()}}


def _without_mapping_targets(entailed: PackedGraph) -> PackedGraph:
    """Leaves out what is said of other vocabularies' concepts, apart from their mappings."""
    kept = {*MAPPINGS.values(), RDFS.subClassOf}
    return entailed.minus(
        (target, predicate, o)
        for target in entailed.instances(DESCANT.MappingTarget, by=RDF.type)
        for _, predicate, o in triples_of(target, entailed.describe(target))
        if predicate not in kept and o != DESCANT.MappingTarget
    )


def _untyped_links(graph: PackedGraph) -> Pairs:
    broader, typed = graph.links(SKOS.broader), Pairs.union(map(graph.links, TYPED_BROADER.values()))
    return broader.where(~broader.are_in(typed)).ending_in(graph.terms.resources)
