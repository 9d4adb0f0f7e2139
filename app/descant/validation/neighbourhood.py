"""Extracts the part of a vocabulary in which an edit can change what the rules find.

The same nodes are validated before and after the edit. Where a rule reads something that the edit changed, the part
holds everything else that the rule reads there, so the result is the true one. Elsewhere a result may be wrong for
want of the rest of the vocabulary, but it is the same both times and cancels out. The cost of checking an edit
therefore follows what the edit affects, and not the size of the vocabulary.

A rule that reads further than its focus node needs its case here. `tests/store/test_gate.py` holds the two ways equal.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice

from descant.rdf.graph import Description, Graph
from descant.rdf.namespaces import DESCANT, ISOTHES, OWL, RDF, RDFS, SKOS
from descant.rdf.terms import Term, Triple, is_literal, is_resource, plain, resource
from descant.thesaurus import properties
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import is_concept
from descant.thesaurus.index import Hierarchy, Index
from descant.thesaurus.labels import fold
from descant.validation import flatness, normal_form

Subjects = Callable[[Term, Term], Iterable[Term]]
"""A function that lazily yields the subjects that had a given predicate and object before the edit, as entailed."""

_UPWARD = (SKOS.broader, SKOS.broaderTransitive, SKOS.broadMatch)
_DOWNWARD = (SKOS.narrower, SKOS.narrowerTransitive, SKOS.narrowMatch)
_MAPPINGS = frozenset(properties.MAPPINGS.values())
_LINKS = frozenset({*_UPWARD, *_DOWNWARD, *_MAPPINGS, SKOS.related})
_NAMES = (SKOS.prefLabel, SKOS.altLabel, SKOS.notation)
# One node can have any number of these links. Those that leave the neighbourhood are cut, all but one of each property.
_CUT = _LINKS | {
    *properties.TYPED_NARROWER.values(),
    *(ISOTHES.narrowerGeneric, ISOTHES.narrowerPartitive, ISOTHES.narrowerInstantial),
    *(SKOS.hasTopConcept, SKOS.member),
}
# A change to an _INHERITED property affects every descendant. A change to a _STATUS property affects every neighbour.
_INHERITED = frozenset({*_UPWARD, *properties.TYPED_BROADER.values(), DESCANT.category})
_STATUS = frozenset({RDF.type, OWL.deprecated, SKOS.inScheme})
_PLACE = _STATUS | {SKOS.broader, SKOS.narrower, SKOS.topConceptOf, SKOS.hasTopConcept}


def extract(before: Index, after: Draft, unchanged_concept: str, subjects: Subjects) -> tuple[Graph, Graph] | None:
    """Returns the entailed triples around an edit, as they were before it and as they are after it.

    `unchanged_concept` is any concept that the edit leaves alone, in the hierarchy if there is one. It is included
    because some rules ask whether the vocabulary has any concepts, or any hierarchy.

    Returns None if the edit's effects are not local. That is so if it turns a flat list into a hierarchy or back, which
    changes which concepts are orphans, or if it changes the sub-classes, which decide which shapes apply to each node.
    """
    states, changed = (before, after), after.changed_nodes()
    if any(RDFS.subClassOf in _differing(old.entailed, new.entailed) for old, new in changed.values()):
        return None
    nodes = {resource(unchanged_concept), *changed}
    was, now = (any(_is_in_hierarchy(state.node(node).entailed) for node in nodes) for state in states)
    if was != now:
        return None
    # One link shows that a scheme is a hierarchy as well as all of them do.
    schemes = _schemes_in_question(before, after) if was else {}
    for scheme, near in schemes.items():
        old_link, new_link = (_link_within(s, scheme, chain(near, subjects(SKOS.inScheme, scheme))) for s in states)
        if bool(old_link) != bool(new_link):
            return None
        nodes.update(old_link, new_link)
    reshaped, remapped, possible_schemes = set(), set(), set(changed)
    names: set[Term] = set()
    for node, ((_, old), (_, new)) in changed.items():
        differing = _differing(old, new)
        nodes.update(_affected_neighbours(old, new, differing))
        names.update(_affected_names(old, new, differing))
        possible_schemes.update(filter(is_resource, _gained_or_lost(old, new, SKOS.inScheme)))
        # A node's classes decide whether the settings allow the links to it, and so which chains lead through it.
        if differing & _INHERITED or RDF.type in differing:
            reshaped.add(node)
        if differing & {*_MAPPINGS, RDF.type}:
            remapped.add(node)
    # Whatever something is in is a scheme. One member that the edit leaves alone shows that as well as all of them.
    for scheme in possible_schemes:
        members = (member for member in subjects(SKOS.inScheme, scheme) if member not in changed)
        nodes.update((scheme, *islice(members, 1)))
    nodes.update(_namesakes(before, subjects, names))
    nodes.update(n for n in _closure([after], reshaped, _DOWNWARD) if _has_other_links(after.node(n).entailed))
    nodes = _closure(states, nodes | _closure(states, remapped, [SKOS.exactMatch]), _UPWARD)
    return _graph(before, nodes), _graph(after, nodes)


def around(index: Index, node: Term, subjects: Subjects) -> Graph:
    """Returns the entailed triples that decide what the rules find at one concept, and in its links with others."""
    said = index.node(node).entailed
    nodes = {node, *_linked(said, _LINKS), resource(index.concept_other_than(()) or plain(node))}
    nodes.update(_namesakes(index, subjects, [name for predicate in _NAMES for name in said.get(predicate, ())]))
    for scheme in _linked(said, [SKOS.inScheme]):
        nodes.update((scheme, *_link_within(index, scheme, chain([node], subjects(SKOS.inScheme, scheme)))))
    # Whatever something is in is a scheme, and the concept may be that by mistake.
    nodes.update(islice(subjects(SKOS.inScheme, node), 1))
    return _graph(index, _closure([index], _closure([index], nodes, [SKOS.exactMatch]), _UPWARD))


def _schemes_in_question(before: Index, after: Draft) -> dict[Term, set[Term]]:
    """Returns the schemes whose flatness an edit may change, or on which the verdict about a changed node depends.

    Each comes with its members near the edit, which include any that the edit puts in it.
    """
    nodes: set[Term] = set()
    for node, ((_, old), (_, new)) in after.changed_nodes().items():
        differing = _differing(old, new)
        if differing & _PLACE:
            nodes.update((node, *filter(is_resource, _gained_or_lost(old, new, SKOS.inScheme))))
        if differing & _STATUS:
            nodes.update(o for side in (old, new) for o in _linked(side, (SKOS.broader, SKOS.narrower)))
    schemes: dict[Term, set[Term]] = {}
    for node in nodes:
        for description in (before.node(node).entailed, after.node(node).entailed):
            for scheme in _linked(description, [SKOS.inScheme]):
                schemes.setdefault(scheme, set()).add(node)
            # The node may be a scheme itself, whose need of top concepts depends on its flatness.
            if RDF.type in description and description[RDF.type] != (SKOS.Concept,):
                schemes.setdefault(node, set())
    return schemes


def _link_within(state: Hierarchy, scheme: Term, members: Iterable[Term]) -> tuple[Term, ...]:
    """Returns the two ends of a link that makes a scheme a hierarchy, or nothing if it is a flat list."""

    node = lru_cache(maxsize=16)(state.node)

    def objects(subject: Term, predicate: Term) -> tuple[Term, ...]:
        return node(subject).entailed.get(predicate, ())

    return next(((member, other) for member in members if (other := flatness.link_within(objects, member, scheme))), ())


def _is_in_hierarchy(description: Description) -> bool:
    return is_concept(description) and any(_linked(description, (SKOS.broader, SKOS.narrower)))


def _gained_or_lost(old: Description, new: Description, predicate: Term) -> set[Term]:
    was, now = old.get(predicate, ()), new.get(predicate, ())
    return set() if was == now else set(was).symmetric_difference(now)


def _differing(old: Description, new: Description) -> set[Term]:
    return {predicate for predicate in {*old, *new} if _differs(old, new, predicate)}


def _differs(old: Description, new: Description, predicate: Term) -> bool:
    return len(old.get(predicate, ())) != len(new.get(predicate, ())) or bool(_gained_or_lost(old, new, predicate))


def _affected_neighbours(old: Description, new: Description, differing: set[Term]) -> Iterator[Term]:
    """Yields the nodes whose links with a changed node may be judged differently, though the links are the same."""
    if differing & (_INHERITED | _STATUS):
        yield from (o for side in (old, new) for o in _linked(side, _LINKS))
    # A node's first mapping of a kind can make it a target of the rule that looks at all its mappings.
    elif _MAPPINGS & (old.keys() ^ new.keys()):
        yield from (o for side in (old, new) for o in _linked(side, _MAPPINGS))


def _affected_names(old: Description, new: Description, differing: set[Term]) -> set[Term]:
    """Returns the labels and notations that a node gained or lost, or all of them if they now count differently."""
    # Where only certain labels may lack a broader term, it matters whether anything else has that label.
    if differing & _STATUS or (SKOS.broader in old) != (SKOS.broader in new):
        return {name for side in (old, new) for predicate in _NAMES for name in side.get(predicate, ())}
    return {name for predicate in _NAMES for name in _gained_or_lost(old, new, predicate)}


def _namesakes(index: Index, subjects: Subjects, names: Collection[Term]) -> Iterator[Term]:
    """Yields whatever has one of these very names, concept or not, and the concepts that have one in another case."""
    forms = {form for name in names for form in normal_form.usual_forms(name)}
    yield from (subject for form in forms for predicate in _NAMES for subject in subjects(predicate, form))
    for key in {fold(plain(name)) for name in names if is_literal(name)}:
        yield from (resource(other.uri) for other in index.named(key))


def _has_other_links(description: Description) -> bool:
    """Says whether a descendant has anything, besides one broader link, that a change above could clash with."""
    links = (SKOS.related, SKOS.relatedMatch, SKOS.broaderTransitive, DESCANT.category)
    return len(description.get(SKOS.broader, ())) > 1 or any(link in description for link in links)


def _linked(description: Description, predicates: Iterable[Term]) -> Iterator[Term]:
    return (o for predicate in predicates for o in description.get(predicate, ()) if is_resource(o))


def _closure(states: Iterable[Hierarchy], start: set[Term], predicates: Iterable[Term]) -> set[Term]:
    """Returns `start` and every node that the predicates lead to from there, in any of the states."""
    reached = set(start)
    pending = list(start)
    while pending:
        node = pending.pop()
        new = {o for state in states for o in _linked(state.node(node).entailed, predicates)} - reached
        reached |= new
        pending += new
    return reached


def _graph(state: Hierarchy, nodes: set[Term]) -> Graph:
    """Returns the nodes' entailed triples, with the super-classes of their classes, which `sh:targetClass` follows."""
    graph = Graph(triple for node in nodes for triple in _triples(node, state.node(node).entailed, nodes))
    classes = _closure([state], {o for _, o in graph.pairs(RDF.type) if is_resource(o)}, [RDFS.subClassOf])
    return graph.plus(
        (sub, RDFS.subClassOf, o) for sub in classes for o in _linked(state.node(sub).entailed, [RDFS.subClassOf])
    )


def _triples(node: Term, description: Description, nodes: set[Term]) -> Iterator[Triple]:
    """Yields a node's triples. One link of each property that leaves `nodes` stays, as rules ask if it has any."""
    for predicate, objects in description.items():
        outside = []
        for o in objects:
            if predicate in _CUT and o not in nodes and is_resource(o):
                outside.append(o)
            else:
                yield node, predicate, o
        if outside:
            yield node, predicate, min(outside)
