"""A vocabulary with uncommitted changes laid over it.

The base vocabulary is never modified. The draft keeps its own copy of each node that a change touches and marks it
stale. A stale node's entailments are derived again when it is next read.
"""

from collections.abc import Callable, Iterable
from typing import Any

from descant.rdf.graph import Description, Graph, triples_of
from descant.rdf.namespaces import DESCANT, RDF, SKOSXL
from descant.rdf.terms import Term, Triple, is_blank, is_literal, is_resource, plain, resource
from descant.thesaurus.entailment import Schema, entail
from descant.thesaurus.entries import Entry, Name, entry_of, is_concept, names_of
from descant.thesaurus.index import Hierarchy, Index, Node
from descant.thesaurus.labels import fold
from descant.thesaurus.properties import XL_LABELS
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
        self._stale: set[Term] = set()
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
        changed = {uri: entry_of(self._entailed[resource(uri)]) for uri in uris if resource(uri) in self._entailed}
        found = self.base.entries(uri for uri in uris if uri not in changed)
        return found | {uri: entry for uri, entry in changed.items() if entry}

    def given_text(self, key: str) -> set[Term]:
        """Returns the nodes that the draft gave a text that folds to `key`, whether or not they still have it."""
        return self._given_text.get(key, set())

    def references_to(self, node: Term) -> set[Triple]:
        """Returns the stated triples that have `node` as their object."""
        subjects = {*self._base_referrers(node), *self._new_referrers.get(node, ())}
        return {(s, p, node) for s in subjects for p, objects in self.stated(s).items() if node in objects}

    def uses_of(self, node: Term) -> set[tuple[Term, Term]]:
        """Returns each owner of a label or note resource, with the kind of text that it is there."""
        triples = (*self.references_to(node), *triples_of(node, self.stated(node)))
        return {(owner, kind) for triple in triples for owner, kind, used in self._as_uses(triple) if used == node}

    def changed_nodes(self) -> dict[Term, tuple[Node, Node]]:
        """Returns the old and new state of each node whose stated or entailed triples have changed."""
        self._refresh()
        pairs = {subject: (self._original(subject), self.node(subject)) for subject in sorted(self._entailed)}
        return {subject: (old, new) for subject, (old, new) in pairs.items() if _as_sets(old) != _as_sets(new)}

    def changed_graphs(self) -> tuple[Graph, Graph]:
        """Returns the entailed triples of the changed nodes, before and after the changes."""
        changed = self.changed_nodes().items()
        return (
            Graph(triple for subject, (old, _) in changed for triple in triples_of(subject, old.entailed)),
            Graph(triple for subject, (_, new) in changed for triple in triples_of(subject, new.entailed)),
        )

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
            self._originals[subject] = self.base.node(subject)
        return self._originals[subject]

    def _put(self, triple: Triple, present: bool) -> bool:
        """Makes one stated triple present or absent. Returns whether that changed anything."""
        subject, predicate, value = triple
        description = dict(self.stated(subject))
        objects = description.pop(predicate, ())
        if (value in objects) == present:
            return False
        if objects := (*objects, value) if present else tuple(o for o in objects if o != value):
            description[predicate] = objects
        self._stated[subject] = description
        self._stale.add(subject)
        if present:
            self._note_addition(triple)
        if is_resource(value) and predicate != RDF.type:
            self._stale.add(value)
        if predicate in self._forms:
            self._stale.update(owner for owner, _, _ in self.references_to(subject))
            # A label can also name its owner, by a property that the file declares as an inverse.
            self._stale.update(o for _, p, o in triples_of(subject, description) if p != RDF.type and is_resource(o))
        return True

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
        if not self._stale.isdisjoint(subjects):
            self._refresh()

    def _refresh(self) -> None:
        """Derives the entailments of the stale nodes again.

        Both ends of a changed triple are stale. So whatever was derived between a stale node and one that is not stale
        still holds, and the latter need not be read.
        """
        if not self._stale:
            return
        premises: list[Triple] = []
        known: list[Triple] = []
        for subject in self._stale:
            before = self._entailed[subject] if subject in self._entailed else self._original(subject).entailed
            premises += triples_of(subject, self.stated(subject))
            known += [
                (subject, predicate, o)
                for _, predicate, o in triples_of(subject, before)
                if is_resource(o) and o not in self._stale and predicate != RDF.type
            ]
        spellings = {p for xl in XL_LABELS.values() for p, _ in self.schema.spellings(xl)}
        for label in {o for _, predicate, o in premises + known if predicate in spellings}:
            premises += [(label, SKOSXL.literalForm, o) for p in self._forms for o in self.stated(label).get(p, ())]
        entailed = entail(Graph(premises), self.schema, known)
        # A collection's member is no mere mapping target, and membership has no inverse to show on the member.
        targets = self._stale.intersection(entailed.instances(DESCANT.MappingTarget, by=RDF.type))
        if references := [triple for target in targets for triple in self.references_to(target)]:
            entailed = entail(Graph(premises + references), self.schema, known)
        self._entailed |= {subject: entailed.describe(subject) for subject in self._stale}
        self._stale.clear()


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


def _as_sets(node: Node) -> list[dict[Term, set[Term]]]:
    return [{predicate: set(objects) for predicate, objects in description.items()} for description in node]
