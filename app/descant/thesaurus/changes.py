"""Compares two states of a vocabulary, and describes the difference in a thesaurus editor's terms."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, get_args

from descant.rdf.graph import Description
from descant.rdf.namespaces import DCT, ISOTHES, RDF, SKOS, shorten
from descant.rdf.terms import Term, Triple, is_blank, is_literal, is_resource, language, plain, resource
from descant.thesaurus import properties, statistics
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.member_lists import cells_of, owners_of
from descant.thesaurus.editing.style import DATES, may_repeat_label, role_of
from descant.thesaurus.entailment import Schema
from descant.thesaurus.entries import entry_of, is_concept, is_deprecated, steps, titles
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.index import Hierarchy, Node
from descant.thesaurus.languages import choose_language
from descant.thesaurus.note_properties import NOTE_KINDS, TEXT_PROPERTIES, note_texts
from descant.thesaurus.statements import NOTE_TEXTS, text_properties

ChangeKind = Literal[
    "added",
    "removed",
    "deprecated",
    "restored",
    "relabelled",
    "moved",
    "variants",
    "notes",
    "related",
    "mappings",
    "other",
    "changed",
]

_GROUPS: dict[ChangeKind, tuple[Term, ...]] = {
    "relabelled": (SKOS.prefLabel,),
    "variants": (SKOS.altLabel, SKOS.hiddenLabel),
    "notes": tuple(NOTE_KINDS),
    "related": (SKOS.related,),
    "mappings": tuple(properties.MAPPINGS.values()),
}
_HAVE_OWN_KIND = (
    *(predicate for group in _GROUPS.values() for predicate in group),
    *properties.XL_LABELS.values(),
    *(SKOS.broader, SKOS.narrower, SKOS.topConceptOf, DCT.isReplacedBy),
)


@dataclass
class Change:
    """One kind of change to one concept or record.

    `before` holds what was removed and `after` what was added, as readable text. `changed` is the kind for an altered
    record.
    """

    kind: ChangeKind
    uri: str
    prefLabel: str | None
    before: list[str]
    after: list[str]

    def __str__(self) -> str:
        name = f'"{self.prefLabel}"' if self.prefLabel else f"<{self.uri}>"
        before, after = ", ".join(self.before), ", ".join(self.after)
        if self.kind in ("added", "removed", "deprecated", "restored"):
            detail = after
        elif before and after:
            detail = f"{before} -> {after}"
        else:
            detail = f"+ {after}" if after else f"- {before}"
        return f"{self.kind} {name}" + (f": {detail}" if detail else "")


@dataclass
class Diff:
    """The changes between two states.

    `counts` says how many concepts have each kind of change. The triple counts are of stated triples, not entailed
    ones.
    """

    counts: dict[str, int]
    triplesAdded: int
    triplesRemoved: int
    changes: list[Change]


def between(old: Graphs, new: Graphs) -> Diff:
    """Compares two whole vocabularies that are in memory."""
    added, removed = list(new.stated.difference(old.stated)), list(old.stated.difference(new.stated))
    lang = statistics.main_language(statistics.label_languages(new.entailed) + statistics.label_languages(old.entailed))
    schema = Schema([*old.schema.declarations, *new.schema.declarations])
    reworded = _reworded(schema, [*added, *removed])
    links = (*properties.XL_LABELS.values(), *NOTE_KINDS) if reworded else ()
    owners = [owner for link in links for owner, node in new.entailed.pairs(link) if node in reworded]
    cells = {s for s, p, _ in (*added, *removed) if p in (RDF.first, RDF.rest)}
    ordered = new.stated.table(SKOS.memberList) if cells else ()
    return compare(old, new, schema, added, removed, lang, also=[*owners, *ordered])


def compare(
    old: Hierarchy,
    new: Hierarchy,
    schema: Schema,
    added: Collection[Triple],
    removed: Collection[Triple],
    lang: str,
    also: Iterable[Term] = (),
    in_full: bool = False,
) -> Diff:
    """Describes the changes, given the stated triples that were `added` and `removed`.

    Only the nodes that those triples touch are compared, along with any in `also`. With `in_full`, a concept that
    is added, deprecated or restored is told with every label, note and link that it gains, and not only with its place.
    """
    have_own_kind = {p for predicate in _HAVE_OWN_KIND for p, _ in schema.spellings(predicate)}
    comparison = _Comparison(old, new, lang, have_own_kind, set(text_properties(schema)), in_full)
    changed = [*added, *removed]
    touched = {s for s, _, _ in changed} | {o for _, p, o in changed if is_resource(o) and schema.links_both_ways(p)}
    for draft in (state for state in (old, new) if isinstance(state, Draft)):
        touched |= {owner for node in _reworded(schema, changed) for owner, _ in draft.uses_of(node)}
        touched.update(owners_of(draft, {s for s, p, _ in changed if p in (RDF.first, RDF.rest)}))
    changes = [change for node in sorted(touched.union(also)) for change in comparison.changes(node)]
    changes.sort(key=lambda c: (get_args(ChangeKind).index(c.kind), (c.prefLabel or "").casefold(), c.uri))
    return Diff(dict(Counter(change.kind for change in changes)), len(added), len(removed), changes)


def _reworded(schema: Schema, changed: Iterable[Triple]) -> set[Term]:
    """Returns the label and note resources whose text changed. So have their concepts, though in no triple."""
    # A concept's own labels and notes are the commonest changes, and seldom the text of another's note.
    forms = {*text_properties(schema), *(p for p in TEXT_PROPERTIES if p not in SKOS)}
    return {subject for subject, predicate, _ in changed if predicate in forms}


@dataclass
class _Comparison:
    old: Hierarchy
    new: Hierarchy
    lang: str
    have_own_kind: set[Term]
    text_properties: set[Term]
    in_full: bool
    _labels: dict[Term, str | None] = field(default_factory=dict)

    def changes(self, node: Term) -> Iterator[Change]:
        was, now = self.old.node(node), self.new.node(node)
        label = self._label(node)

        def change(kind: ChangeKind, before: Iterable[str] = (), after: Iterable[str] = ()) -> Change:
            return Change(kind, plain(node), label, sorted(before), sorted(after))

        gains = self._gains(was, now, change)
        if is_concept(now.entailed) and not was.stated:
            yield change("added", after=[*self._positions(now.entailed), *gains])
        elif is_concept(was.entailed) and not now.stated:
            yield change("removed", before=self._positions(was.entailed))
        elif is_deprecated(now.entailed) and not is_deprecated(was.entailed):
            successors = (f"USE {self._name(o)}" for o in now.entailed.get(DCT.isReplacedBy, ()))
            yield change("deprecated", self._positions(was.entailed), [*successors, *gains])
        elif is_deprecated(was.entailed) and now.stated and not is_deprecated(now.entailed):
            yield change("restored", after=[*self._positions(now.entailed), *gains])
        elif is_concept(was.entailed) or is_concept(now.entailed) or is_deprecated(now.entailed):
            yield from self._alterations(was, now, change)
        elif texts := {o for side in (was, now) for p in self.text_properties for o in side.stated.get(p, ())}:
            # This is a label or note resource. Its coming, going and wording are told under its concept.
            if was.stated and now.stated and not is_blank(node):
                yield from self._others(was.stated, now.stated, self.have_own_kind, texts, change)
        elif (
            not is_blank(node)
            and not (was.stated and now.stated)
            and role_of(was.entailed or now.entailed) == "collection"
        ):
            members = [self._group(self.old, node), self._group(self.new, node)]
            yield Change("other", plain(node), label, *members)
        elif not is_blank(node):
            yield from self._others(was.stated, now.stated, {SKOS.memberList}, set(), change)
            orders = [list(cells_of(state, node)) for state in (self.old, self.new)]
            if orders[0] != orders[1]:
                listed = ([f"order {' > '.join(map(self._name, each))}"] if each else [] for each in orders)
                yield change("other", *listed)

    def _alterations(self, was: Node, now: Node, change: Callable[..., Change]) -> Iterator[Change]:
        for kind, values_of in self._aspects():
            before, after = values_of(was.entailed), values_of(now.entailed)
            if kind == "notes":
                kept = before & after
                before, after = before | _note_texts(self.old, kept), after | _note_texts(self.new, kept)
            if before != after:
                yield change(kind, map(self._as_text, before - after), map(self._as_text, after - before))
        labels = _labels(was.entailed) ^ _labels(now.entailed)
        yield from self._others(was.stated, now.stated, self.have_own_kind, labels, change)

    def _gains(self, was: Node, now: Node, change: Callable[..., Change]) -> Iterator[str]:
        """Yields what a concept gains, beyond its place, its successors, its type and the name that it is told by."""
        for each in self._alterations(was, now, change) if self.in_full else ():
            if each.kind == "relabelled":
                yield from (f"prefLabel {text}" for text in each.after if text != f'"{each.prefLabel}"@{self.lang}')
            elif each.kind not in ("moved", "deprecated"):
                yield from (text for text in each.after if not text.startswith(("rdf:type ", "owl:deprecated ")))

    def _aspects(self) -> Iterator[tuple[ChangeKind, Callable[[Description], set[tuple[str, Term]]]]]:
        """Yields each kind of change, with a function that picks out the values to compare for it."""
        yield "moved", _broader
        yield (
            "deprecated",
            lambda description: {("USE", successor) for successor in description.get(DCT.isReplacedBy, ())},
        )
        for kind, predicates in _GROUPS.items():
            yield kind, partial(_values, predicates, kind == "relabelled")

    def _others(
        self, was: Description, now: Description, skip: set[Term], told: set[Term], change: Callable[..., Change]
    ) -> Iterator[Change]:
        """Yields the change to the properties not in `skip`, less those that repeat a text that is `told` already.

        Dates are left out too, since they only say that something else changed.
        """
        before, after = (
            {
                (shorten(p).removeprefix("skos:"), o)
                for p, objects in description.items()
                if p not in skip and p not in DATES
                for o in objects
                if o not in told or not (p in self.text_properties or may_repeat_label(p))
            }
            for description in (was, now)
        )
        if before != after:
            yield change("other", map(self._as_text, before - after), map(self._as_text, after - before))

    def _group(self, state: Hierarchy, node: Term) -> list[str]:
        """Describes a whole group that has come or gone, or returns nothing if this state does not have it."""
        said = state.node(node).stated
        above = [f" under {self._name(concept)}" for concept in said.get(ISOTHES.superOrdinate, ())]
        members = dict.fromkeys([*cells_of(state, node), *sorted(said.get(SKOS.member, ()))])
        listed = ", ".join(map(self._name, members)) or "no members"
        return [f"{'array' if above else 'group'}{''.join(above)}, with {listed}"] if said else []

    def _positions(self, description: Description) -> list[str]:
        return list(map(self._as_text, _broader(description)))

    def _as_text(self, statement: tuple[str, Term]) -> str:
        return f"{statement[0]} {self._name(statement[1])}".lstrip()

    def _name(self, term: Term) -> str:
        if is_literal(term):
            return f'"{plain(term)}"' + (f"@{tag}" if (tag := language(term)) else "")
        if label := self._label(term):
            return f'"{label}"'
        description = self.new.node(term).stated or self.old.node(term).stated
        is_note = any(p in description for p in NOTE_TEXTS)
        if is_note or is_blank(term):
            parts = (o for p in sorted(description) if not (is_note and p in DATES) for o in description[p])
            return f"[{'; '.join(map(plain, filter(is_literal, parts)))}]"
        return shorten(term)

    def _label(self, node: Term) -> str | None:
        """Returns a node's label. It is cached because many children may name one parent."""
        if node not in self._labels:
            entries = (entry_of(_without_family(state.node(node).entailed)) for state in (self.new, self.old))
            labels = (entry and entry.label((self.lang,)) for entry in entries)
            self._labels[node] = next(filter(None, labels), None) or self._title(node)
        return self._labels[node]

    def _title(self, node: Term) -> str | None:
        """Returns the name of a group or a scheme."""
        said = self.new.node(node).entailed or self.old.node(node).entailed
        names = titles(said) if role_of(said) in ("collection", "scheme") else {}
        return names[choose_language(names, (self.lang,))] if names else None


def _without_family(description: Description) -> Description:
    """Empties the lists of narrower concepts, which may be long and have no bearing on a label."""
    downward = (SKOS.narrower, *properties.TYPED_NARROWER.values())
    return {predicate: () if predicate in downward else description[predicate] for predicate in description}


def _labels(description: Description) -> set[Term]:
    return {label for predicate in properties.LABELS.values() for label in description.get(predicate, ())}


def _note_texts(state: Hierarchy, notes: set[tuple[str, Term]]) -> set[tuple[str, Term]]:
    """Returns the texts of those notes that are resources, each with its kind."""
    described = ((kind, state.node(note).stated) for kind, note in notes if is_resource(note))
    return {(kind, text) for kind, parts in described for text in note_texts(parts)}


def _broader(description: Description) -> set[tuple[str, Term]]:
    links = steps(description, SKOS.broader, properties.TYPED_BROADER)
    tops = {("top of", scheme) for scheme in description.get(SKOS.topConceptOf, ())}
    return tops | {(properties.BROADER_TAGS[kind], resource(uri)) for uri, kind in links}


def _values(predicates: Iterable[Term], bare: bool, description: Description) -> set[tuple[str, Term]]:
    names = {p: "" if bare else NOTE_KINDS.get(p) or shorten(p).removeprefix("skos:") for p in predicates}
    return {(name, o) for p, name in names.items() for o in description.get(p, ())}
