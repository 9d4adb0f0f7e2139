"""The data as the shapes see it: the entailed triples, and two kinds of fact that SHACL cannot work out itself.

`descant:broaderUntyped` marks each broader link that has no type. `descant:clusterRank` ranks the groups of linked
concepts by size.
"""

from functools import cached_property

from descant.rdf.graph import Graph, Table, triples_of
from descant.rdf.namespaces import DESCANT, OWL, RDF, RDFS, SKOS, TRUE, XSD
from descant.rdf.terms import Term, is_resource
from descant.thesaurus.properties import MAPPINGS, SEMANTIC_RELATIONS, TYPED_BROADER


class View:
    def __init__(self, entailed: Graph) -> None:
        self.entailed = entailed
        own = _without_mapping_targets(entailed)
        self.graph = Graph.from_tables(own.tables | {DESCANT.broaderUntyped: _untyped_links(own)})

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

    def for_export(self) -> Graph:
        """Returns all the entailed triples, with the facts that another SHACL engine needs to run the shapes."""
        return Graph.from_tables(self.with_cluster_ranks().tables | self.entailed.tables)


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
    untyped = dict(entailed.table(SKOS.broader))
    for predicate in TYPED_BROADER.values():
        for subject, typed in entailed.table(predicate).items():
            if rest := tuple(o for o in untyped.pop(subject, ()) if o not in typed and is_resource(o)):
                untyped[subject] = rest
    return untyped
