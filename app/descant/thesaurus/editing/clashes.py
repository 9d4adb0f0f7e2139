"""Finds where two sets of changes, made from the same version, touch the same thing.

Changes are compared by what they mean, and not as triples. So it makes no difference from which end a link is stated,
or which resource holds a text, and the dates that every edit renews never clash. The things that can be touched are
a node's aspects, such as its preferred label in French or its place in the hierarchy. Two changes clash if

- they give one aspect different values, or reword one variant differently, or
- one deletes or deprecates a node, and the other adds something to that node or refers to it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from descant.rdf.namespaces import DCT, OWL, RDF, SKOS, shorten
from descant.rdf.terms import Term, is_blank, is_literal, is_resource, language, plain, resource
from descant.thesaurus.editing import member_lists
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.style import DATES, role_of
from descant.thesaurus.entries import is_deprecated, steps, titles
from descant.thesaurus.languages import choose_language
from descant.thesaurus.note_properties import NOTE_KINDS, note_texts
from descant.thesaurus.properties import BROADER_TAGS, TYPED_BROADER, XL_LABELS


class Aspect(NamedTuple):
    """One thing about a node that an editor can change. `name` is a property, or one of the words below."""

    name: str
    lang: str = ""


Value = tuple[str, Term]
"""A word that qualifies a term, such as BTG, and the term. Either may be empty."""

STATUS, PLACE, ORDER, MENTIONS = map(Aspect, ("status", "place", "order", "mentions"))
_IN_USE: list[Value] = [("in use", "")]
_HIERARCHY = frozenset({SKOS.broader, SKOS.narrower, SKOS.topConceptOf, SKOS.hasTopConcept})
_TOLD_OTHERWISE = frozenset({*DATES, *XL_LABELS.values(), *_HIERARCHY, OWL.deprecated, SKOS.memberList})
_LISTS_OF_TEXTS = (SKOS.altLabel, SKOS.hiddenLabel)
_SINGLE_LINKS = (DCT.isReplacedBy, DCT.license, RDF.first, RDF.rest)
_WORDS = {
    "place": "place in the hierarchy",
    "order": "order of members",
    "mentions": "links from others",
    SKOS.prefLabel: "preferred label",
    SKOS.altLabel: "variants",
    SKOS.hiddenLabel: "hidden labels",
    SKOS.scopeNote: "scope note",
    SKOS.member: "members",
}


@dataclass
class Clash:
    """One thing that someone else changed, and that your change touches too.

    `before` is what it was when you started, `theirs` is what it is now, and `yours` is what you would make it. The
    last four fields are those of the version that made their change.
    """

    uri: str
    prefLabel: str | None
    what: str
    before: list[str]
    theirs: list[str]
    yours: list[str]
    version: int
    author: str
    time: str
    message: str

    def __str__(self) -> str:
        name = f'"{self.prefLabel}"' if self.prefLabel else f"<{self.uri}>"
        before, theirs, yours = (", ".join(each) or "nothing" for each in (self.before, self.theirs, self.yours))
        if self.what == _WORDS[MENTIONS.name]:
            return f"In version {self.version}, {self.author} linked {theirs} to {name}, which your change takes away."
        ours = f"Yours: {yours}." if self.yours != self.before else "Your change depends on how it was."
        return (
            f"In version {self.version}, {self.author} changed the {self.what} of {name}: {before} -> {theirs}. {ours}"
        )


class Delta(NamedTuple):
    before: list[Value]
    after: list[Value]

    @property
    def gained(self) -> set[Value]:
        return set(self.after) - set(self.before)

    @property
    def lost(self) -> set[Value]:
        return set(self.before) - set(self.after)


def find(start: Draft, mine: Draft, theirs: Draft) -> list[tuple[Term, Aspect]]:
    """Returns the clashes between two successors of `start`. `mine` is a draft that is laid over `start`."""
    found = dict.fromkeys(clash for node in _touched(start, mine) for clash in _at(node, start, mine, theirs))
    # A clash in a label or note resource is told under its concept where it can be.
    told = {node for node, _ in found}
    return [(node, aspect) for node, aspect in found if told.isdisjoint(o for o, _ in start.uses_of(node) if o != node)]


def unmet(start: Draft, mine: Draft, outcome: Draft) -> list[tuple[Term, Aspect]]:
    """Returns the changes from `start` to `mine` that `outcome` lacks, as when a reload has restated a note."""
    found = []
    for node in _touched(start, mine):
        if role_of(start.node(node).entailed or mine.node(node).entailed) in ("concept", "collection", "scheme"):
            now = _aspects(outcome, node)
            for aspect, delta in deltas(start, mine, node).items():
                values = set(now.get(aspect, ()))
                if aspect not in (ORDER, Aspect(RDF.type)) and (delta.lost & values or delta.gained - values):
                    found.append((node, aspect))
    return found


def deltas(old: Draft, new: Draft, node: Term) -> dict[Aspect, Delta]:
    """Returns the aspects of a node that differ. An order differs only if members that are in both changed places."""
    was, now = _aspects(old, node), _aspects(new, node)
    found = {aspect: Delta(was.get(aspect, []), now.get(aspect, [])) for aspect in sorted({*was, *now})}
    if (order := found.get(ORDER)) and order.before and order.after:
        kept = set(order.before) & set(order.after)
        if [each for each in order.before if each in kept] == [each for each in order.after if each in kept]:
            del found[ORDER]
    return {aspect: delta for aspect, delta in found.items() if delta.before != delta.after}


def is_cause(aspect: Aspect, delta: Delta, contested: set[Value]) -> bool:
    """Says whether one version's change to an aspect is what clashes. The other change removes `contested`."""
    if aspect == MENTIONS:
        return bool(delta.gained)
    if aspect.name in _LISTS_OF_TEXTS and contested:
        return bool(delta.lost & contested)
    return delta.before != delta.after


def values_of(state: Draft, node: Term, aspect: Aspect) -> list[Value]:
    if aspect == MENTIONS:
        return sorted({("", s) for s, _, _ in state.references_to(node)} | _narrower(state, node))
    return _aspects(state, node).get(aspect, [])


def in_words(aspect: Aspect) -> str:
    words = _WORDS.get(aspect.name) or shorten(aspect.name).rpartition(":")[2]
    return f"{words} ({aspect.lang})" if aspect.lang else words


def as_texts(state: Draft, node: Term, aspect: Aspect, lang: str) -> list[str]:
    """Returns an aspect's values as a cataloguer would read them."""

    def shown(term: Term) -> str:
        if is_literal(term):
            return f'"{plain(term)}"'
        owners = member_lists.owners_of(state, [term]) if is_blank(term) else []
        name = name_of([state], owners[0] if owners else term, lang)
        return f'"{name}"' if name else shorten(term)

    values = values_of(state, node, aspect) or ([("deleted", "")] if aspect == STATUS else [])
    return list(dict.fromkeys(f"{word} {term and shown(term)}".strip() for word, term in values))


def name_of(states: Iterable[Draft], node: Term, lang: str) -> str | None:
    names = next(filter(None, (titles(state.node(node).entailed) for state in states if is_resource(node))), None)
    return names[choose_language(names, (lang,))] if names else None


def _touched(start: Draft, mine: Draft) -> list[Term]:
    """Returns the nodes that a draft changes. A group stands for the cells of its list, and a concept for its notes."""
    nodes = set(mine.changed_nodes())
    cells = [node for node in nodes if RDF.first in start.stated(node) or RDF.first in mine.stated(node)]
    groups = {group for state in (start, mine) for group in member_lists.owners_of(state, cells)}
    nodes -= {cell for state in (start, mine) for group in groups for cell in member_lists.chain_of(state, group)}
    notes = [node for node in nodes if role_of(start.node(node).entailed) in ("note", "") and start.stated(node)]
    return sorted({*nodes, *groups, *(owner for note in notes for owner, _ in start.uses_of(note))})


def _at(node: Term, start: Draft, mine: Draft, theirs: Draft) -> Iterator[tuple[Term, Aspect]]:
    ours, others = deltas(start, mine, node), deltas(start, theirs, node)
    if _is_retired(others) and any(ours[a].gained - set(values_of(theirs, node, a)) for a in ours):
        yield node, STATUS
        return
    for aspect, delta in others.items():
        if (aspect in ours and _disagree(aspect, ours[aspect], delta)) or (_is_retired(ours) and _adds(aspect, delta)):
            yield node, aspect
    if _is_retired(ours) and not _is_retired(others):
        # A link that is stated at both ends has been told already.
        told = {term for delta in others.values() for _, term in delta.gained}
        new = set(values_of(theirs, node, MENTIONS)) - set(values_of(start, node, MENTIONS))
        if any(term not in told and not theirs.statements.forms(term) for _, term in new):
            yield node, MENTIONS
    for target in sorted({term for delta in ours.values() for _, term in delta.gained if term and is_resource(term)}):
        if _status(start, target) == _IN_USE != _status(theirs, target) and _status(mine, target) == _IN_USE:
            yield target, STATUS


def _is_retired(changes: dict[Aspect, Delta]) -> bool:
    return STATUS in changes and bool(changes[STATUS].before) and changes[STATUS].after != _IN_USE


def _adds(aspect: Aspect, delta: Delta) -> bool:
    """Says whether a change adds something that would be lost with the node. Retiring it adds nothing."""
    return bool(delta.gained) and aspect not in (STATUS, Aspect(DCT.isReplacedBy))


def _disagree(aspect: Aspect, ours: Delta, theirs: Delta) -> bool:
    if aspect.name in _LISTS_OF_TEXTS:
        return bool(ours.lost & theirs.lost) and ours.gained != theirs.gained
    has_texts = any(term and is_literal(term) for _, term in (*ours.before, *ours.after))
    is_single = aspect in (STATUS, PLACE, ORDER) or aspect.name in _SINGLE_LINKS
    return (has_texts or is_single) and ours.after != theirs.after


def _status(state: Draft, node: Term) -> list[Value]:
    stated, entailed = state.node(node)
    return [("deprecated", "")] if is_deprecated(entailed) else _IN_USE if stated else []


def _narrower(state: Draft, node: Term) -> set[Value]:
    return {("", o) for o in state.node(node).entailed.get(SKOS.narrower, ())}


def _aspects(state: Draft, node: Term) -> dict[Aspect, list[Value]]:
    said = state.node(node).entailed
    found: dict[Aspect, set[Value]] = defaultdict(set, {STATUS: set(_status(state, node))})
    found[PLACE] = {(BROADER_TAGS[kind], resource(uri)) for uri, kind in steps(said, SKOS.broader, TYPED_BROADER)}
    found[PLACE] |= {("top of", scheme) for scheme in said.get(SKOS.topConceptOf, ())}
    for predicate, objects in said.items():
        # A sub-property or an inverse is seen through the property that it implies.
        implies_another = any(p != predicate for p, _ in state.schema.implied_by(predicate))
        if predicate in _TOLD_OTHERWISE or (implies_another and predicate not in (DCT.isReplacedBy, SKOS.broadMatch)):
            continue
        for o in objects:
            texts = note_texts(state.stated(o)) if predicate in NOTE_KINDS and is_resource(o) else []
            for value in texts or [o]:
                name = SKOS[NOTE_KINDS[predicate]] if predicate in NOTE_KINDS else predicate
                found[Aspect(name, language(value))].add(("", value))
    listed: list[Value] = [("", member) for member in member_lists.cells_of(state, node)]
    found[Aspect(SKOS.member)].update(listed)
    aspects = {aspect: sorted(values) for aspect, values in found.items()}
    return aspects | ({ORDER: [("ordered:", ""), *listed]} if SKOS.memberList in said else {})
