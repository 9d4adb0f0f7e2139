"""Fits local edits of SKOS-XL labels and note resources to a publisher's next file.

An edit is recorded as triples, but a file need not keep the identity of such a resource: a blank node gets another
label when anything about it changes, and a publisher who adopts a local label gives it an IRI of their own. So these
edits are followed by what they mean, which is that a concept has, or no longer has, a text of some kind.
"""

from dataclasses import dataclass, field

from descant.errors import ConflictError
from descant.rdf.graph import Graph, triples_of
from descant.rdf.terms import Term, Triple, language, plain
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.statements import Statements, text_links, text_properties

Use = tuple[Term, Term]
"""A concept, and the kind of label or note that a resource is to it."""


@dataclass
class Fitted:
    """The local edits, in the terms of the new file.

    `added` maps each triple to add to the local triple that it stands for. `withdrawn` maps each local removal to the
    file's triples that state the same text again. `reworded` has the file's resources that get a new text, and
    `clashes` the texts that both sides have changed.
    """

    added: dict[Triple, Triple]
    withdrawn: dict[Triple, set[Triple]] = field(default_factory=dict)
    reworded: set[Term] = field(default_factory=set)
    clashes: list[tuple[Term, Term]] = field(default_factory=list)

    def check(self) -> None:
        for ours, theirs in self.clashes:
            raise ConflictError(
                f"The local edits cannot be kept: a text that was changed here to {plain(ours)!r} is "
                f"{plain(theirs)!r} in this file. Undo that edit, or discard them all."
            )


def fit(added: set[Triple], removed: set[Triple], present: Draft, original: Draft, loaded: Graphs) -> Fitted:
    """Fits the local changes to the file. `present` is the vocabulary with them, and `original` is without them."""
    fitter = _Fitter(added, removed, present, original, loaded)
    links, forms = text_links(present.schema), text_properties(present.schema)
    changed = added | removed
    nodes = {s for s, p, _ in changed if p in forms}
    nodes |= {s if flipped else o for s, p, o in changed for _, flipped in links.get(p, ())}
    for node in sorted(node for node in nodes if node[0] != '"'):
        fitter.withdraw(node)
        fitter.carry_over(node)
    return fitter.fitted


class _Fitter:
    def __init__(
        self, added: set[Triple], removed: set[Triple], present: Draft, original: Draft, loaded: Graphs
    ) -> None:
        self.fitted = Fitted({triple: triple for triple in added})
        self._added, self._removed = Graph(added), removed
        self._present, self._original, self._loaded = present, original, loaded
        self._file = Statements(loaded.stated.describe, loaded.entailed.describe, loaded.schema)

    def withdraw(self, node: Term) -> None:
        """Finds where the file gives a concept a text that it had through this resource and has lost here."""
        for (owner, kind), text in _uses(self._original, node):
            if self._present.statements.holding(owner, kind, text):
                continue
            own = [each for each in self._original.statements.resources(owner, kind) if each.node == node]
            causes = self._removed & {triple for each in own for triple in each.links | each.forms}
            # If the file has the new wording elsewhere, the resource with the old one simply goes.
            is_reworded = (owner, kind) in self._present.uses_of(node) and not self._is_adopted(node)
            found = self._file.direct(owner, kind, text)
            for theirs in self._file.resources(owner, kind):
                if text in theirs.texts and (is_reworded or len(theirs.texts) > 1):
                    found |= {form for form in theirs.forms if form[2] == text}
                    self.fitted.reworded.add(theirs.node)
                elif text in theirs.texts:
                    found |= theirs.links
            for cause in causes:
                self.fitted.withdrawn.setdefault(cause, set()).update(found)

    def carry_over(self, node: Term) -> None:
        """Decides what the file needs in order to give each concept the texts that it has through this resource."""
        uses = _uses(self._present, node)
        if not uses:
            return
        local = {*triples_of(node, self._added.describe(node))}
        local |= {triple for triple in self._present.references_to(node) if triple in self._added}
        lost = _texts(self._original.statements, node) - _texts(self._present.statements, node)
        if self._is_adopted(node) and not all(self._has(use, node) for use, _ in uses):
            self._rename(local, node, None)
        elif self._loaded.stated.describe(node):
            self._note_clash(node)
        elif twin := self._twin(node, lost or _texts(self._present.statements, node)):
            self._rename(local, node, twin)
        elif self._original.stated(node):
            # The file has dropped the resource, and the local triples alone would be a text that belongs to nothing.
            whole = {*triples_of(node, self._present.stated(node))}
            for (owner, kind), _ in uses:
                resources = self._present.statements.resources(owner, kind)
                whole.update(link for each in resources if each.node == node for link in each.links)
            self.fitted.added |= {triple: triple for triple in whole}

    def _is_adopted(self, node: Term) -> bool:
        """Says whether the file gives each concept the texts that it has here through this resource."""
        return all(self._file.holding(*use, text) for use, text in _uses(self._present, node))

    def _has(self, use: Use, node: Term) -> bool:
        return any(each.node == node for each in self._file.resources(*use))

    def _twin(self, node: Term, texts: set[Term]) -> Term | None:
        """Returns the file's resource that has the place and the former text of this one."""
        theirs = (each for use in sorted(self._original.uses_of(node)) for each in self._file.resources(*use))
        return next((each.node for each in theirs if each.texts & texts), None)

    def _rename(self, triples: set[Triple], node: Term, twin: Term | None) -> None:
        for triple in triples:
            self.fitted.added.pop(triple, None)
            if twin:
                subject, predicate, o = triple
                self.fitted.added[twin if subject == node else subject, predicate, twin if o == node else o] = triple

    def _note_clash(self, node: Term) -> None:
        was, ours, theirs = (
            _texts(side, node) for side in (self._original.statements, self._present.statements, self._file)
        )
        self.fitted.clashes += [
            (our, their)
            for our in sorted(ours - was - theirs)
            for their in sorted(theirs - was - ours)
            if language(our) == language(their)
        ]


def _texts(statements: Statements, node: Term) -> set[Term]:
    return {text for _, _, text in statements.forms(node)}


def _uses(draft: Draft, node: Term) -> list[tuple[Use, Term]]:
    return [(use, text) for use in sorted(draft.uses_of(node)) for text in sorted(_texts(draft.statements, node))]
