"""The operations that reshape the hierarchy: insert, move, deprecate, restore, merge and delete."""

from descant.rdf.graph import triples_of
from descant.rdf.namespaces import DCT, ISOTHES, OWL, RDF, RDFS, SKOS, TRUE
from descant.rdf.terms import Term, is_literal, language, resource
from descant.thesaurus import hierarchy, properties
from descant.thesaurus.editing import member_lists
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.links import Links
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.properties import LinkType


def insert(links: Links, new: str, parents: list[str], kind: LinkType | None, children: list[str]) -> None:
    """Puts `new` between its parents and children. A child's link to it has the type of the link it replaces."""
    higher = set(parents).union(*map(links.above, parents))
    former: dict[str, LinkType] = {}
    for child in children:
        upward = sorted(links.broader(child), key=lambda step: step[0] not in parents)
        former[child] = next((found for uri, found in upward if uri in higher), "untyped")
    for parent in parents:
        links.put_under(new, parent, kind or _upper_type(set(former.values())))
    for child in children:
        for scheme in links.targets(child, SKOS.topConceptOf):
            if scheme not in (links.targets(new, SKOS.inScheme) or [scheme]):
                continue
            _stop_being_top(links, child, scheme)
            if not parents:
                links.add(new, SKOS.topConceptOf, scheme)
        for parent in parents:
            links.remove(child, SKOS.broader, parent)
    for child in children:
        links.put_under(child, new, former[child])
    for lower, upper in sorted(links.redundant_under([new])):
        if lower != new and (upper == new or upper in higher):
            links.remove(lower, SKOS.broader, upper)


def _upper_type(lower: set[LinkType]) -> LinkType:
    """Returns the type for an inserted concept's broader links, given the types of its children's links.

    What lies between a part and its whole is a part. What lies between a kind or instance and its class is a kind.
    """
    if lower == {"partitive"}:
        return "partitive"
    return "untyped" if lower == {"untyped"} else "generic"


def move(links: Links, uri: str, leaving: list[str], parents: list[str], kind: LinkType | None) -> None:
    """Replaces the links to `leaving` with links to `parents`.

    Without `kind`, they keep the old type if there was one.
    """
    former = {found for parent, found in links.broader(uri) if parent in leaving}
    for parent in leaving:
        links.remove(uri, SKOS.broader, parent)
    for parent in parents:
        links.put_under(uri, parent, kind or (min(former) if len(former) == 1 else None))
        for scheme in links.targets(uri, SKOS.topConceptOf):
            if scheme in (links.targets(parent, SKOS.inScheme) or [scheme]):
                _stop_being_top(links, uri, scheme)


def _stop_being_top(links: Links, uri: str, scheme: str) -> None:
    links.remove(uri, SKOS.topConceptOf, scheme)
    links.add(uri, SKOS.inScheme, scheme)


def deprecate(draft: Draft, links: Links, uri: str, replacements: list[str]) -> None:
    """Deprecates a concept, and links its children to its parents wherever the two link types compose."""
    parents, children = links.broader(uri), links.narrower(uri)
    schemes = links.targets(uri, SKOS.topConceptOf)
    _retire(draft, links, uri, replacements)
    lifted = set()
    for parent, upper in parents:
        for child, lower in children:
            chain = "untyped" if lower == upper == "untyped" else hierarchy.compose(lower, upper)
            if chain and parent not in (uri, child, *links.targets(child, SKOS.broader)):
                links.put_under(child, parent, chain)
                lifted.add((child, parent))
    orphans = [child for child, _ in children if not links.broader(child)]
    for scheme in schemes:
        for child in orphans:
            links.add(child, SKOS.topConceptOf, scheme)
    for child, parent in sorted(lifted & links.redundant_under({child for child, _ in lifted})):
        links.remove(child, SKOS.broader, parent)


def _retire(draft: Draft, links: Links, uri: str, replacements: list[str]) -> None:
    """Marks a concept as deprecated and replaced, and removes its hierarchical and related links."""
    node = resource(uri)
    links.remove_all(uri, *properties.SEMANTIC_RELATIONS, SKOS.broaderTransitive, SKOS.narrowerTransitive)
    for scheme in links.targets(uri, SKOS.topConceptOf):
        _stop_being_top(links, uri, scheme)
    flags = [(node, OWL.deprecated, flag) for flag in draft.stated(node).get(OWL.deprecated, ())]
    draft.change(remove=flags, add=[(node, OWL.deprecated, TRUE)])
    for replacement in replacements:
        links.add(uri, DCT.isReplacedBy, replacement)


def restore(draft: Draft, links: Links, texts: Texts, uri: str) -> None:
    """Takes away whatever marks a concept as deprecated and replaced. The caller gives it a place."""
    node = resource(uri)
    said = draft.stated(node)
    marks = [(node, OWL.deprecated, flag) for flag in said.get(OWL.deprecated, ())]
    draft.change(remove=[*marks, *((node, RDF.type, each) for each in properties.DEPRECATED_CLASSES)])
    links.remove_all(uri, DCT.isReplacedBy)
    # Publishers often take the type and the preferred label off a deprecated term.
    if SKOS.Concept not in draft.node(node).entailed.get(RDF.type, ()):
        draft.change(add=[(node, RDF.type, SKOS.Concept)])
    for label in () if texts.of(node, SKOS.prefLabel) else filter(is_literal, said.get(RDFS.label, ())):
        texts.add(node, SKOS.prefLabel, label)


def merge(draft: Draft, links: Links, texts: Texts, uri: str, survivor: str) -> None:
    """Gives a concept's labels, notes, links and memberships to `survivor`, and deprecates it."""
    was_redundant = links.redundant_under([uri, survivor])
    parents, children = links.broader(uri), links.narrower(uri)
    related, schemes = links.targets(uri, SKOS.related), links.targets(uri, SKOS.topConceptOf)
    _pass_on_texts(draft, texts, resource(uri), resource(survivor))
    for predicate in properties.MAPPINGS.values():
        for target in links.targets(uri, predicate):
            links.remove(uri, predicate, target)
            if target != survivor:
                links.add(survivor, predicate, target)
    memberships = [triple for triple in draft.references_to(resource(uri)) if triple[1] == SKOS.member]
    draft.change(remove=memberships, add=[(s, p, resource(survivor)) for s, p, _ in memberships])
    for cell, predicate, _ in sorted(draft.references_to(resource(uri))):
        if predicate == RDF.first and resource(survivor) in _listed_with(draft, cell):
            _drop_list_cell(draft, cell)
        elif predicate in (RDF.first, ISOTHES.superOrdinate):
            draft.change(remove=[(cell, predicate, resource(uri))], add=[(cell, predicate, resource(survivor))])
    for scheme in links.targets(uri, SKOS.inScheme):
        links.add(survivor, SKOS.inScheme, scheme)
    # A child that is above the survivor cannot go under it without making a cycle, so it moves up instead.
    above = links.above(survivor)
    between = [child for child, _ in children if child in above and child != uri]
    under_survivor = {parent for parent, _ in parents if parent == survivor or survivor in links.above(parent)}
    _retire(draft, links, uri, [survivor])

    for parent, kind in parents:
        if parent not in (uri, *under_survivor, *links.targets(survivor, SKOS.broader)):
            links.put_under(survivor, parent, kind)
        for child in between:
            links.put_under(child, parent, None)
    placed = {uri, survivor, *links.above(survivor), *links.targets(survivor, SKOS.narrower)}
    for child, kind in children:
        if child not in placed:
            links.put_under(child, survivor, kind)
            placed.add(child)
    for heir in (heir for heir in (survivor, *between) if not links.broader(heir)):
        for scheme in schemes:
            links.add(heir, SKOS.topConceptOf, scheme)
    for other in related:
        if other not in (uri, survivor, *links.above(survivor)) and survivor not in links.above(other):
            links.add(survivor, SKOS.related, other)
    for lower, upper in sorted(links.redundant_under([survivor, *between]) - was_redundant):
        links.remove(lower, SKOS.broader, upper)


def _pass_on_texts(draft: Draft, texts: Texts, source: Term, survivor: Term) -> None:
    """Gives a merged concept's labels and notes to the survivor.

    The merged concept keeps its preferred labels, so that whoever holds its URI can still see what it was.
    """
    theirs, ours = draft.node(source).entailed, draft.node(survivor).entailed
    taken = {label for predicate in properties.LABELS.values() for label in ours.get(predicate, ())}
    languages = {language(label) for label in ours.get(SKOS.prefLabel, ())}
    for predicate in properties.LABELS.values():
        for label in sorted(filter(is_literal, theirs.get(predicate, ()))):
            demoted = predicate == SKOS.prefLabel and language(label) in languages
            if label not in taken:
                texts.pass_on((source, predicate, label), survivor, SKOS.altLabel if demoted else predicate)
                taken.add(label)
            if predicate == SKOS.prefLabel:
                languages.add(language(label))
            else:
                texts.remove(source, predicate, label)
    # Change and history notes are about the old record, and stay with it.
    for predicate in (SKOS.definition, SKOS.scopeNote, SKOS.example, SKOS.note, SKOS.editorialNote):
        draft.change(add=[(survivor, predicate, note) for note in theirs.get(predicate, ())])


def delete(draft: Draft, uri: str) -> None:
    node = resource(uri)
    for cell, predicate, _ in sorted(draft.references_to(node)):
        if predicate == RDF.first:
            _drop_list_cell(draft, cell)
    draft.retract({*triples_of(node, draft.stated(node)), *draft.references_to(node)})


def _listed_with(draft: Draft, cell: Term) -> list[Term]:
    """Returns the members of the ordered group whose list has this cell."""
    return [member for group in member_lists.owners_of(draft, [cell]) for member in member_lists.cells_of(draft, group)]


def _drop_list_cell(draft: Draft, cell: Term) -> None:
    """Removes one cell from an ordered collection's RDF list, and closes the gap."""
    rest = draft.stated(cell).get(RDF.rest, (RDF.nil,))[0]
    pointers = draft.references_to(cell)
    draft.change(remove=[*pointers, *triples_of(cell, draft.stated(cell))], add=[(s, p, rest) for s, p, _ in pointers])
