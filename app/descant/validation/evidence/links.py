"""Finds the evidence for the rules about links."""

from collections.abc import Callable, Container, Iterator
from functools import cache, partial

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, RDF, SH, SKOS
from descant.rdf.terms import Term, is_resource
from descant.thesaurus import hierarchy
from descant.thesaurus.entries import Step
from descant.thesaurus.properties import BROADER_TAGS, MAPPINGS, TYPED_BROADER, LinkType
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result
from descant.validation.evidence.context import Context, Evidence, Finder, Words, all_values
from descant.validation.shacl.depths import Depths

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


def _longer_way(context: Context, result: Result) -> Words | None:
    """Names the type of a redundant link, and the shortest longer way up that passes through neither of its ends."""
    steps = context.once(_steps)
    for parent, kind in steps(result.focus):
        if parent == result.value and (chain := hierarchy.longer_chain(steps, result.focus, (parent, kind))):
            return {"tag": BROADER_TAGS[kind], "chain": context.names(chain, " > ")}
    return None


def _next_broader(context: Context, result: Result) -> Iterator[Evidence]:
    def words() -> Words:
        return _longer_way(context, result) or {"tag": "BT", "chain": "other concepts"}

    yield Evidence(result.focus, result.value, SKOS.broader, words)


def _on_cycles(context: Context) -> Container[Term]:
    links, terms = context.graph.links(SKOS.broader), context.graph.terms
    return {terms.numbering.terms[node] for node in Depths(links, len(terms)).cycle_of}


def _is_redundant_only_round_a_cycle(context: Context, result: Result) -> bool:
    on_cycles = context.once(_on_cycles)
    return (result.focus in on_cycles or result.value in on_cycles) and not _longer_way(context, result)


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
    # In a cycle each of the two is above the other, and both report the one fault.
    if upper < lower and _way_up(context, upper, lower, *upward) is not None:
        lower, upper = upper, lower

    def words() -> Words:
        chain = _way_up(context, lower, upper, *upward)
        return {"through": f", through {context.names(chain, ' > ')}" if chain else ""}

    yield Evidence(lower, upper, related, words)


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


def _related_under(context: Context, result: Result) -> list[Term]:
    """Returns the other concepts that the focus is related to, and that are under the parent which was reported."""
    objects = context.graph.objects
    related = objects(result.focus, SKOS.related)
    return [other for other in related if other != result.focus and result.value in objects(other, SKOS.broader)]


def _related_siblings(context: Context, result: Result) -> Iterator[Evidence]:
    def words(sibling: Term) -> Words:
        ours, theirs = (context.graph.objects(concept, SKOS.broader) for concept in (result.focus, sibling))
        return {"parent": context.name(min(set(ours).intersection(theirs)))}

    for sibling in _related_under(context, result):
        one, other = sorted((result.focus, sibling))
        yield Evidence(one, other, SKOS.related, partial(words, sibling))


def _is_its_own_sibling(context: Context, result: Result) -> bool:
    return result.focus in context.graph.objects(result.focus, SKOS.related) and not _related_under(context, result)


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

EXCEPTIONS: dict[str, Callable[[Context, Result], bool]] = {
    "next-broader": _is_redundant_only_round_a_cycle,
    "related-siblings": _is_its_own_sibling,
}
"""The test of each `descant:exception` that a rule states, since SHACL Core cannot say it."""
