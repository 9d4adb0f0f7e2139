"""The data as the shapes see it: the entailed triples, and two kinds of fact that SHACL cannot work out itself.

`descant:broaderUntyped` marks each broader link that has no type. `descant:clusterRank` ranks the groups of linked
concepts by size.
"""

from functools import cached_property

from descant.rdf.graph import Graph, Table
from descant.rdf.namespaces import DESCANT, OWL, RDF, SKOS, TRUE, XSD
from descant.rdf.terms import Term, is_resource
from descant.thesaurus.properties import SEMANTIC_RELATIONS, TYPED_BROADER


class View:
    def __init__(self, entailed: Graph) -> None:
        self.graph = Graph.from_tables(entailed.tables | {DESCANT.broaderUntyped: _untyped_links(entailed)})

    @cached_property
    def concepts(self) -> frozenset[Term]:
        return frozenset(self.graph.instances(SKOS.Concept, by=RDF.type))

    @cached_property
    def current_concepts(self) -> frozenset[Term]:
        return self.concepts - set(self.graph.instances(TRUE, by=OWL.deprecated))

    @cached_property
    def clusters(self) -> dict[Term, int]:
        """The size of each group of linked concepts, largest first. The key is one of the group's topmost members."""
        tables = [self.graph.table(predicate) for predicate in SEMANTIC_RELATIONS]
        unseen = set(self.concepts)
        sizes = {}
        while unseen:
            members = [unseen.pop()]
            for member in members:
                for table in tables:
                    for other in table.get(member, ()):
                        if other in unseen:
                            unseen.remove(other)
                            members.append(other)
            if len(members) > 1:
                sizes[min(members, key=lambda member: (member in tables[0], member))] = len(members)
        return dict(sorted(sizes.items(), key=lambda item: (-item[1], item[0])))

    def with_cluster_ranks(self) -> Graph:
        ranked = enumerate(self.clusters, 1)
        return self.graph.plus((member, DESCANT.clusterRank, f'"{rank}"^^{XSD.integer}') for rank, member in ranked)


def _untyped_links(entailed: Graph) -> Table:
    untyped = dict(entailed.table(SKOS.broader))
    for predicate in TYPED_BROADER.values():
        for subject, typed in entailed.table(predicate).items():
            if rest := tuple(o for o in untyped.pop(subject, ()) if o not in typed and is_resource(o)):
                untyped[subject] = rest
    return untyped
