"""A vocabulary with uncommitted changes laid over it.

The base vocabulary is never modified. The draft keeps its own copy of each node that a change touches and marks it
stale. A stale node's entailments are derived again when it is next read. What an operation costs does not
depend on the size of the families that it touches, whose links are kept as `long_lists` describes.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import filterfalse, islice
from typing import Any

from descant.rdf.graph import Description, Graph, triples_of
from descant.rdf.namespaces import DESCANT, OWL, RDF, SKOSXL
from descant.rdf.terms import Term, Triple, is_blank, is_literal, is_resource, plain, resource
from descant.thesaurus.entailment import Schema, entail
from descant.thesaurus.entries import Entry, Name, is_concept, names_of
from descant.thesaurus.index import Hierarchy, Index, Node
from descant.thesaurus.labels import fold
from descant.thesaurus.long_lists import LongList, changed, described, lazy_entry_of, lists_of
from descant.thesaurus.properties import LABELS, MAPPINGS, XL_LABELS
from descant.thesaurus.statements import Statements, literal_forms, text_links

Referrers = Callable[[Term], Iterable[Term]]
"""A function that returns the subjects whose stated triples have a given object. It may return others too."""


class Draft:
    """A base vocabulary, with the stated triples that have been `added` to it and `removed` from it."""

    def __init__(self, base: Hierarchy, schema: Schema, referrers: Referrers) -> None:
        self.base = base
        self.added: set[Triple] = set()
        self.removed: set[Triple] = set()
        self.schema = schema
        self._forms = literal_forms(schema)
        self._text_links = text_links(schema)
        self._base_referrers = referrers
        self._new_referrers: dict[Term, set[Term]] = {}
        self._originals: dict[Term, Node] = {}
        self._stated: dict[Term, Description] = {}
        self._entailed: dict[Term, Description] = {}
        # Each stale node, with the other ends of the triples that changed at it since it was last derived.
        self._stale: dict[Term, set[Term]] = {}
        self._changed: dict[Term, tuple[Node, Node]] | None = None
        self._read_whole = _read_whole(schema)
        self._given_text: dict[str, set[Term]] = {}

    @property
    def statements(self) -> Statements:
        # It is not stored, because that cycle would keep the draft's snapshot on disk until the collector ran.
        return Statements(self.stated, lambda subject: self.node(subject).entailed, self.schema)

    def successor(self) -> "Draft":
        """Returns an empty draft that is laid over this one, which must not change afterwards."""
        return Draft(self, self.schema, lambda node: [subject for subject, _, _ in self.references_to(node)])

    def stated(self, subject: Term) -> Description:
        return self._stated[subject] if subject in self._stated else self._original(subject).stated

    def node(self, subject: Term) -> Node:
        self._refresh_if_stale([subject])
        if subject in self._entailed:
            return Node(self.stated(subject), self._entailed[subject])
        return self._original(subject)

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        uris = list(uris)
        self._refresh_if_stale(map(resource, uris))
        own = {uri: lazy_entry_of(self._entailed[resource(uri)]) for uri in uris if resource(uri) in self._entailed}
        found = self.base.entries(uri for uri in uris if uri not in own)
        return found | {uri: entry for uri, entry in own.items() if entry}

    def given_text(self, key: str) -> set[Term]:
        """Returns the nodes that the draft gave a text that folds to `key`, whether or not they still have it."""
        return self._given_text.get(key, set())

    def references_to(self, node: Term) -> set[Triple]:
        """Returns the stated triples that have `node` as their object."""
        subjects = {*self._base_referrers(node), *self._new_referrers.get(node, ())}
        return {(s, p, node) for s in subjects for p, objects in lists_of(self.stated(s)).items() if node in objects}

    def uses_of(self, node: Term) -> set[tuple[Term, Term]]:
        """Returns each owner of a label or note resource, with the kind of text that it is there."""
        triples = (*self.references_to(node), *triples_of(node, self.stated(node)))
        return {(owner, kind) for triple in triples for owner, kind, used in self._as_uses(triple) if used == node}

    def changed_nodes(self) -> dict[Term, tuple[Node, Node]]:
        """Returns the old and new state of each node whose stated or entailed triples have changed."""
        if self._changed is None:
            self._refresh()
            pairs = {s: (_joined(self._original(s)), _joined(self.node(s))) for s in sorted(self._entailed)}
            self._changed = {subject: (old, new) for subject, (old, new) in pairs.items() if _differ(old, new)}
        return self._changed

    def changed_graphs(self) -> tuple[Graph, Graph]:
        """Returns the entailed triples of the changed nodes, before and after the changes."""
        nodes = self.changed_nodes().items()
        return _graph({s: old.entailed for s, (old, _) in nodes}), _graph({s: new.entailed for s, (_, new) in nodes})

    def change(self, add: Iterable[Triple] = (), remove: Iterable[Triple] = ()) -> None:
        for triple in sorted(remove):
            if self._put(triple, present=False):
                (self.added.remove if triple in self.added else self.removed.add)(triple)
        for triple in sorted(add):
            if self._put(triple, present=True):
                (self.removed.remove if triple in self.removed else self.added.add)(triple)

    def retract(self, triples: Iterable[Triple]) -> None:
        """Removes triples, and then the blank nodes, SKOS-XL labels and notes that nothing refers to any more."""
        pending = set(triples)
        while pending:
            self.change(remove=pending)
            parts = {o for _, _, o in pending if is_blank(o)}
            # A note with an IRI and no text is a document in its own right.
            uses = (use for triple in pending for use in self._as_uses(triple))
            parts |= {node for _, kind, node in uses if kind in XL_LABELS or self.statements.note_forms(node)}
            pending = {
                triple
                for part in filter(is_resource, parts)
                if not is_concept(self.stated(part)) and not self.references_to(part) and not self.uses_of(part)
                for triple in triples_of(part, self.stated(part))
            }

    def _as_uses(self, triple: Triple) -> list[tuple[Term, Term, Term]]:
        """Returns the owner, kind of text and resource, if a triple ties a label or note resource to something."""
        subject, predicate, o = triple
        links = self._text_links.get(predicate, ()) if is_resource(o) else ()
        return [(o, kind, subject) if flipped else (subject, kind, o) for kind, flipped in links]

    def _original(self, subject: Term) -> Node:
        if subject not in self._originals:
            self._originals[subject] = Node(*(described(lists_of(each)) for each in self.base.node(subject)))
        return self._originals[subject]

    def _put(self, triple: Triple, present: bool) -> bool:
        """Makes one stated triple present or absent. Returns whether that changed anything."""
        subject, predicate, value = triple
        lists = dict(lists_of(self.stated(subject)))
        objects = lists.pop(predicate, ())
        if (value in objects) == present:
            return False
        lists[predicate] = changed(objects, [value], ()) if present else changed(objects, (), [value])
        description = self._stated[subject] = described(lists)
        self._changed = None
        self._mark_stale(subject, None if predicate == RDF.type else value)
        if present:
            self._note_addition(triple)
        if predicate in self._forms:
            owners = [owner for owner, _, _ in self.references_to(subject)]
            # A label can also name its owner, by a property that the file declares as an inverse.
            owners += [o for _, p, o in triples_of(subject, description) if p != RDF.type and is_resource(o)]
            for owner in owners:
                self._mark_stale(owner, value)
        return True

    def _mark_stale(self, subject: Term, other_end: Term | None) -> None:
        ends = self._stale.setdefault(subject, set())
        if other_end:
            ends.add(other_end)
            if is_resource(other_end):
                self._stale.setdefault(other_end, set()).add(subject)

    def _note_addition(self, triple: Triple) -> None:
        """Records what the base's indexes cannot know: what refers to a node, and what has a text."""
        subject, predicate, value = triple
        given = [
            (owner, text) for owner, _, node in self._as_uses(triple) for _, _, text in self.statements.forms(node)
        ]
        if is_literal(value):
            owners = [owner for owner, _ in self.uses_of(subject)] if predicate in self._forms else []
            given += [(node, value) for node in (subject, *owners)]
        else:
            self._new_referrers.setdefault(value, set()).add(subject)
        for node, text in given:
            self._given_text.setdefault(fold(plain(text)), set()).add(node)

    def _refresh_if_stale(self, subjects: Iterable[Term]) -> None:
        """Derives entailments again, but only if one of these subjects has changed.

        Waiting saves work: when many concepts are linked to one, that one is not derived again after each link.
        """
        if not self._stale.keys().isdisjoint(subjects):
            self._refresh()

    def _refresh(self) -> None:
        """Derives the entailments of the stale nodes again.

        Whatever was derived between two nodes still holds, unless a triple between those two has changed. So no other
        node need be read, and of a long list only the objects at which something changed.
        """
        if not self._stale:
            return
        premises = [triple for subject in self._stale for triple in self._premises(subject)]
        known = [triple for subject in self._stale for triple in self._known(subject)]
        spellings = {p for xl in XL_LABELS.values() for p, _ in self.schema.spellings(xl)}
        for label in {o for _, predicate, o in premises + known if predicate in spellings}:
            premises += [(label, SKOSXL.literalForm, o) for p in self._forms for o in self.stated(label).get(p, ())]
        entailed = entail(Graph(premises), self.schema, known)
        # A collection's member is no mere mapping target, and membership has no inverse to show on the member.
        targets = self._stale.keys() & entailed.instances(DESCANT.MappingTarget, by=RDF.type)
        if references := [triple for target in targets for triple in self.references_to(target)]:
            entailed = entail(Graph(premises + references), self.schema, known)
        self._entailed |= {subject: self._completed(subject, entailed.describe(subject)) for subject in self._stale}
        self._stale.clear()

    def _last_derived(self, subject: Term) -> Description:
        return self._entailed[subject] if subject in self._entailed else self._original(subject).entailed

    def _long_lists(self, subject: Term) -> dict[Term, LongList]:
        """Returns those of a node's entailed lists that are amended, and not derived again in full."""
        lists = lists_of(self._last_derived(subject)).items()
        return {p: objects for p, objects in lists if type(objects) is LongList and p not in self._read_whole}

    def _premises(self, subject: Term) -> Iterator[Triple]:
        """Yields the stated triples from which a stale node is derived."""
        ends, long = self._stale[subject], self._long_lists(subject)
        for predicate, objects in lists_of(self.stated(subject)).items():
            for o in filter(objects.__contains__, ends) if predicate in long else objects:
                yield subject, predicate, o

    def _known(self, subject: Term) -> Iterator[Triple]:
        """Yields a stale node's links that still hold. One of a long list shows that the node has such links."""
        ends, long = self._stale[subject], self._long_lists(subject)
        for predicate, objects in lists_of(self._last_derived(subject)).items():
            if predicate != RDF.type:
                kept = filterfalse(ends.__contains__, objects)
                for o in islice(kept, 1) if predicate in long else filter(is_resource, kept):
                    yield subject, predicate, o

    def _completed(self, subject: Term, derived: Description) -> Description:
        """Returns what was derived of a stale node, with the parts of its long lists that were left out of that."""
        lists: dict[Term, Collection[Term]] = dict(derived)
        for predicate, objects in self._long_lists(subject).items():
            holding = derived.get(predicate, ())
            lists[predicate] = objects.changed(holding, self._stale[subject].difference(holding))
        return described(lists)


class DraftIndex:
    """An index that includes a draft's changes, so that an operation can use a label that an earlier one added.

    Near matches, which are only hints, still come from the vocabulary as it was.
    """

    def __init__(self, base: Index, draft: Draft) -> None:
        self._base = base
        self._draft = draft

    def node(self, subject: Term) -> Node:
        return self._draft.node(subject)

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        return self._draft.entries(uris)

    def entry(self, uri: str) -> Entry:
        return self.entries([uri])[uri]

    def named(self, key: str) -> list[Name]:
        nodes = {resource(name.uri) for name in self._base.named(key)} | self._draft.given_text(key)
        names = (name for node in sorted(nodes) for name in names_of(plain(node), self.node(node).entailed))
        return [name for name in names if fold(name.text) == key]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._base, name)


def _read_whole(schema: Schema) -> set[Term]:
    """Returns the properties of which any one object can decide what else is derived, or is itself derived so."""
    deciding = (*LABELS.values(), *XL_LABELS.values(), *MAPPINGS.values(), SKOSXL.literalForm, RDF.type, OWL.deprecated)
    return {spelling for predicate in deciding for spelling, _ in schema.spellings(predicate)}


def _graph(descriptions: dict[Term, Description]) -> Graph:
    """Makes a graph that shares the descriptions' lists, and so need not go through a long one."""
    tables: dict[Term, dict[Term, tuple[Term, ...]]] = {}
    for subject, description in descriptions.items():
        for predicate, objects in description.items():
            tables.setdefault(predicate, {})[subject] = objects
    return Graph.from_tables(tables)


def _joined(node: Node) -> Node:
    return Node(dict(node.stated), dict(node.entailed))


def _differ(old: Node, new: Node) -> bool:
    return any(
        was.keys() != now.keys()
        or any(len(was[p]) != len(now[p]) or (was[p] != now[p] and set(was[p]) != set(now[p])) for p in was)
        for was, now in zip(old, new, strict=True)
    )
