"""Finds the evidence for the rules about links."""

from collections.abc import Callable, Iterator
from functools import cache

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, RDF, SH, SKOS
from descant.rdf.terms import Term, is_resource
from descant.thesaurus import hierarchy
from descant.thesaurus.entries import Step
from descant.thesaurus.properties import BROADER_TAGS, MAPPINGS, TYPED_BROADER, LinkType
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result
from descant.validation.evidence.context import Context, Evidence, Finder, all_values

_TAGS = {SKOS.broader: "BT", SKOS.narrower: "NT", SKOS.related: "RT"}
_BROADER_BY_TYPE: dict[LinkType, Term] = {**TYPED_BROADER, "untyped": DESCANT.broaderUntyped}


def broader_steps(graph: Graph, concept: Term) -> list[Step]:
    return sorted((o, kind) for kind, p in _BROADER_BY_TYPE.items() for o in graph.objects(concept, p))


def _steps(context: Context) -> Callable[[Term], list[Step]]:
    return cache(lambda concept: broader_steps(context.graph, concept))


def _way_up(context: Context, start: Term, goal: Term, *predicates: Term) -> list[Term] | None:
    def above(concept: Term) -> list[Term]:
        return sorted(o for predicate in predicates for o in context.graph.objects(concept, predicate))

    return hierarchy.way_up(above, start, goal)


def _next_broader(context: Context, result: Result) -> Iterator[Evidence]:
    steps = context.once(_steps)
    for parent, kind in steps(result.focus):
        if parent == result.value and (chain := hierarchy.longer_chain(steps, result.focus, (parent, kind))):
            words = {"tag": BROADER_TAGS[kind], "chain": context.names(chain, " > ")}
            yield Evidence(result.focus, parent, SKOS.broader, words)


def _cycle(context: Context, result: Result) -> Iterator[Evidence]:
    # The shape reports the link from the broader concept, whereas editors write it from the narrower one.
    upper, lower = result.focus, result.value or result.focus
    cycles = context.once(_cycles_found)
    if (lower, upper) not in cycles:
        members = [lower] if lower == upper else [lower, upper, *(_way_up(context, upper, lower, SKOS.broader) or ())]
        for at, member in enumerate(members):
            cycles.setdefault((member, members[(at + 1) % len(members)]), (members, at))
    members, at = cycles[lower, upper]
    chain = [members[(at + step) % len(members)] for step in range(min(len(members) + 1, 10))]
    yield Evidence(lower, upper, SKOS.broader, {"chain": context.names(chain, " BT ", len(members) + 1)})


def _cycles_found(_: Context) -> dict[tuple[Term, Term], tuple[list[Term], int]]:
    """Starts a cache from each link to a cycle through it and its position there, so that a cycle is walked once."""
    return {}


def _related_in_hierarchy(context: Context, result: Result) -> Iterator[Evidence]:
    lower, upper = result.focus, result.value or result.focus
    (related,) = catalogue().graph.objects(result.shape, SH.disjoint)
    upward = (SKOS.broader, SKOS.broaderTransitive) if related == SKOS.related else (SKOS.broadMatch,)
    # In a cycle each of the two is above the other, so only one direction is reported.
    if upper < lower and _way_up(context, upper, lower, *upward) is not None:
        return
    chain = _way_up(context, lower, upper, *upward)
    through = f", through {context.names(chain, ' > ')}" if chain else ""
    yield Evidence(lower, upper, related, {"through": through})


def _category_clash(context: Context, result: Result) -> Iterator[Evidence]:
    sources: dict[Term, Term] = {}
    lineage = [result.focus]
    seen = set(lineage)
    for concept in lineage:
        for category in sorted(context.graph.objects(concept, DESCANT.category)):
            sources.setdefault(category, concept)
        parents = sorted(set(context.graph.objects(concept, SKOS.broader)) - seen)
        seen.update(parents)
        lineage += parents
    parts = [
        f"{context.name(category)} ({'its own' if source == result.focus else f'from {context.name(source)}'})"
        for category, source in sources.items()
    ]
    yield Evidence(result.focus, None, SKOS.broader, {"categories": " and ".join(parts)})


def _link_type_clash(context: Context, result: Result) -> Iterator[Evidence]:
    tags = [BROADER_TAGS[kind] for o, kind in context.once(_steps)(result.focus) if o == result.value]
    yield Evidence(result.focus, result.value, SKOS.broader, {"tags": " and ".join(tags)})


def _tagged_link(context: Context, result: Result) -> Iterator[Evidence]:
    predicate = next(p for p in _TAGS if result.value in context.graph.objects(result.focus, p))
    yield Evidence(result.focus, result.value, predicate, {"tag": _TAGS[predicate]})


def _self_relation(context: Context, result: Result) -> Iterator[Evidence]:
    yield Evidence(result.focus, result.focus)


def _related_siblings(context: Context, result: Result) -> Iterator[Evidence]:
    parents = set(context.graph.objects(result.focus, SKOS.broader))
    for sibling in context.graph.objects(result.focus, SKOS.related):
        shared = parents.intersection(context.graph.objects(sibling, SKOS.broader))
        if result.focus < sibling and min(shared, default=None) == result.value:
            yield Evidence(result.focus, sibling, SKOS.related, {"parent": context.name(min(shared))})


def _only_transitive(context: Context, result: Result) -> Iterator[Evidence]:
    lower = result.value or result.focus
    for upper in context.graph.objects(lower, SKOS.broaderTransitive):
        if upper in context.view.concepts and _way_up(context, lower, upper, SKOS.broader) is None:
            yield Evidence(lower, upper, SKOS.broaderTransitive)


def _cluster(context: Context, result: Result) -> Iterator[Evidence]:
    yield Evidence(result.focus, words={"count": f"{context.view.clusters[result.focus].size:,}"})


def _top_with_broader(context: Context, result: Result) -> Iterator[Evidence]:
    parents = sorted(context.graph.objects(result.focus, SKOS.broader))
    yield Evidence(result.focus, None, SKOS.broader, {"values": context.names(parents)})


def _pair(context: Context, one: Term, other: Term, predicate: Term) -> Evidence:
    """Returns a mapping's evidence in a fixed direction, from a concept if possible, since both ends report it."""
    one, other = sorted((one, other), key=lambda end: (end not in context.view.concepts, end))
    return Evidence(one, other, predicate)


def _mapping_clash(context: Context, result: Result) -> Iterator[Evidence]:
    yield _pair(context, result.focus, result.value or result.focus, SKOS.exactMatch)


def _mapping_within_scheme(context: Context, result: Result) -> Iterator[Evidence]:
    schemes = set(context.graph.objects(result.focus, SKOS.inScheme))
    for predicate in MAPPINGS.values():
        for other in filter(is_resource, context.graph.objects(result.focus, predicate)):
            theirs = set(context.graph.objects(other, SKOS.inScheme))
            if schemes & theirs or (not schemes and not theirs and other in context.view.concepts):
                yield _pair(context, result.focus, other, predicate)


def _foreign_concepts(context: Context, _: Result) -> Iterator[Evidence]:
    targets = sorted(context.graph.instances(DESCANT.MappingTarget, by=RDF.type))
    yield Evidence(None, words={"targets": context.names(targets)})


FINDERS: dict[str, Finder] = {
    "category-clash": _category_clash,
    "cycle": _cycle,
    "disconnected-cluster": _cluster,
    "foreign-concepts": _foreign_concepts,
    "link-to-deprecated": _tagged_link,
    "link-type-clash": _link_type_clash,
    "mapping-clash": _mapping_clash,
    "mapping-within-scheme": _mapping_within_scheme,
    "monohierarchy": all_values,
    "next-broader": _next_broader,
    "only-transitive": _only_transitive,
    "related-in-hierarchy": _related_in_hierarchy,
    "related-siblings": _related_siblings,
    "self-relation": _self_relation,
    "several-wholes": all_values,
    "too-many-broader": all_values,
    "top-with-broader": _top_with_broader,
    "undefined-concept": _tagged_link,
}
