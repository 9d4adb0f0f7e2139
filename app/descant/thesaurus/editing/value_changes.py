"""Edits a draft from the values that concepts are to lose and gain, as a spreadsheet gives them.

Such a list does not say that one text is a correction of another, or has become another kind of label. That is worked
out here, so that a label or note resource stays with its text.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from rapidfuzz import fuzz

from descant.errors import ConflictError, InputError
from descant.rdf.namespaces import DCT, OWL, RDF, SKOS
from descant.rdf.terms import Term, is_literal, language, plain, resource, with_text
from descant.thesaurus.editing import restructuring
from descant.thesaurus.editing.editor import Editor
from descant.thesaurus.entries import is_deprecated
from descant.thesaurus.properties import LABELS, NOTES, TYPED_BROADER, TYPED_NARROWER, LinkType

_UPWARD: dict[Term, LinkType | None] = {SKOS.broader: None} | {p: kind for kind, p in TYPED_BROADER.items()}
_INVERSES = {SKOS.narrower: SKOS.broader} | {p: TYPED_BROADER[kind] for kind, p in TYPED_NARROWER.items()}
_FAMILIES = dict.fromkeys(LABELS.values(), "label") | dict.fromkeys(NOTES.values(), "note")
_TEXTS = {*_FAMILIES, SKOS.notation, DCT.identifier}
# Among several changed texts, one is a rewording of another if they are this alike, out of 100.
_ALIKE = 60


@dataclass(frozen=True)
class ValueChange:
    """The values that one property of a concept loses and gains, in one language. `place` is for messages.

    A concept becomes a top concept or deprecated by gaining any value of that property.
    """

    place: str
    concept: Term
    predicate: Term
    removed: list[Term]
    added: list[Term]


class ValueEditor(Editor):
    """An editor that takes changes of values in place of operations."""

    def create(self, label: Term, node: Term | None) -> Term:
        """Adds a concept with nothing but its type. Without a `node`, its URI is minted from the label."""
        node = node or self._mint(label)
        if self._draft.stated(node):
            raise InputError(f"{node} is already in use, and is not a concept.")
        self._draft.change(add=[(node, RDF.type, SKOS.Concept)])
        self.created.append(plain(node))
        return node

    def change(self, changes: list[ValueChange], deleted: Iterable[Term], schemes: list[Term]) -> None:
        """Makes the changes. `schemes` are those that have top concepts, for a concept that is in none yet."""
        texts = defaultdict(list)
        for change in (change for change in changes if change.predicate in _TEXTS):
            texts[change.concept].append(replace(change, removed=[*change.removed], added=[*change.added]))
        for concept, own in texts.items():
            self._change_texts(concept, own)
        links = [c for c in changes if c.predicate not in (*_TEXTS, SKOS.topConceptOf, OWL.deprecated)]
        self._change_links(links)
        schemes = schemes or ([self._style.only_scheme] if self._style.only_scheme else [])
        self._place_in_schemes(schemes)
        for change in changes:
            if change.predicate == SKOS.topConceptOf:
                self._set_top(change, schemes)
        for change in changes:
            if change.predicate in _TEXTS or change.predicate in _UPWARD:
                self._check(change)
        for change in changes:
            if change.predicate == OWL.deprecated:
                self._set_deprecated(change)
        for concept in deleted:
            self._delete(plain(concept))
        self.finish()

    def _change_texts(self, concept: Term, changes: list[ValueChange]) -> None:
        for source in changes:
            for target in (each for each in changes if each is not source):
                self._carry_over(concept, source, target)
        for change in changes:
            for old, new in rewordings(change.removed, change.added):
                self._texts.reword(concept, change.predicate, old, with_text(old, plain(new)) if language(old) else new)
                change.removed.remove(old)
                change.added.remove(new)
            for new in change.added:
                self._texts.add(concept, change.predicate, new)
            for old in change.removed:
                self._texts.remove(concept, change.predicate, old)

    def _carry_over(self, concept: Term, source: ValueChange, target: ValueChange) -> None:
        """Moves each text that one change removes and another adds, to its new kind or its new language."""
        is_same_kind = source.predicate == target.predicate
        if not is_same_kind and _FAMILIES.get(source.predicate, "") != _FAMILIES.get(target.predicate):
            return
        arriving = {plain(new) if is_same_kind else new: new for new in target.added}
        for old in list(source.removed):
            if new := arriving.pop(plain(old) if is_same_kind else old, None):
                if is_same_kind:
                    self._texts.reword(concept, source.predicate, old, new)
                else:
                    self._texts.move(concept, source.predicate, old, target.predicate)
                source.removed.remove(old)
                target.added.remove(new)

    def _change_links(self, changes: list[ValueChange]) -> None:
        # Every removal comes first, since a link that changes its type is removed as one and added as the other.
        for change in changes:
            for target in change.removed:
                if kind := _UPWARD.get(change.predicate):
                    self._links.remove_type(plain(change.concept), plain(target), kind)
                else:
                    self._links.remove(plain(change.concept), change.predicate, plain(target))
        for change in changes:
            for target in change.added:
                ends = [plain(change.concept), plain(target)]
                lower, upper = reversed(ends) if change.predicate in _INVERSES else ends
                if (predicate := _INVERSES.get(change.predicate, change.predicate)) in _UPWARD:
                    restructuring.move(self._links, lower, [], [upper], _UPWARD[predicate])
                else:
                    self._links.add(lower, predicate, upper)

    def _place_in_schemes(self, schemes: list[Term]) -> None:
        """Puts each new concept in the schemes of the nearest older concepts above it, or else in the only one."""
        new, found = set(self.created), {}
        for uri in self.created:
            line = {uri}
            while parents := {p for each in line & new for p in self._links.targets(each, SKOS.broader)} - line:
                line |= parents
            inherited = {scheme for older in line - new for scheme in self._links.targets(older, SKOS.inScheme)}
            found[uri] = sorted(inherited) if line - new or len(schemes) != 1 else [plain(schemes[0])]
        for uri, homes in found.items():
            for scheme in homes:
                self._links.add(uri, SKOS.inScheme, scheme)

    def _set_top(self, change: ValueChange, schemes: list[Term]) -> None:
        uri = plain(change.concept)
        for scheme in map(plain, change.removed):
            self._links.remove(uri, SKOS.topConceptOf, scheme)
            self._links.add(uri, SKOS.inScheme, scheme)
        if change.added:
            own = list(map(resource, self._links.targets(uri, SKOS.inScheme)))
            choices = [scheme for scheme in own if scheme in schemes] or own or schemes
            if len(choices) != 1:
                raise InputError(
                    f"{change.place}: a top concept needs one scheme to be top of, and this has {len(choices)} to "
                    "choose from. Use `descant edit`, which can name the scheme."
                )
            self._links.add(uri, SKOS.topConceptOf, plain(choices[0]))

    def _set_deprecated(self, change: ValueChange) -> None:
        concept = change.concept
        if change.added:
            restructuring.deprecate(self._draft, self._links, plain(concept), [])
            return
        flags = self._draft.stated(concept).get(OWL.deprecated, ())
        self._draft.change(remove=[(concept, OWL.deprecated, flag) for flag in flags])
        if is_deprecated(self._draft.node(concept).entailed):
            raise InputError(f"{change.place}: the concept is deprecated by its class, which a sheet cannot change.")

    def _check(self, change: ValueChange) -> None:
        """Stops if a change did not take, as when the source states a value in a way that cannot be edited."""
        now = self._texts.of(change.concept, change.predicate)
        texts = {(plain(term), language(term)) for term in now}
        missing = [
            term
            for term in change.added
            # A text with a datatype may have been escaped to suit it.
            if (plain(term), language(term)) not in texts and not any(is_literal(o) and o[-1] == ">" for o in now)
        ]
        # A link that has gained a type is still a broader link.
        left = [term for term in change.removed if term in now and change.predicate != SKOS.broader]
        if missing or left:
            raise ConflictError(f"{change.place}: the change to {(missing or left)[0]} cannot be made from a sheet.")


def rewordings(removed: list[Term], added: list[Term]) -> list[tuple[Term, Term]]:
    """Pairs texts that went with those that took their place: a lone pair always, and others if they are alike."""
    if len(removed) == len(added) == 1:
        return [(removed[0], added[0])]
    scores = sorted((-fuzz.ratio(plain(old), plain(new)), old, new) for old in removed for new in added)
    pairs: dict[Term, Term] = {}
    for score, old, new in scores:
        if -score >= _ALIKE and old not in pairs and new not in pairs.values():
            pairs[old] = new
    return list(pairs.items())
