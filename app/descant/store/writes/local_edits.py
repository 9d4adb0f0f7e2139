"""Carries the edits that were made in the store over to a publisher's next file, when that is loaded."""

from typing import Literal

from descant.errors import ConflictError
from descant.rdf.namespaces import DCT, RDF, SKOS
from descant.rdf.terms import Term, Triple, is_resource, plain
from descant.store.folder import Folder
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import comparing, local_texts
from descant.thesaurus.editing.dates import instant
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.style import DATES, role_of
from descant.thesaurus.entries import is_concept
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.statements import Statements

LocalEdits = Literal["keep", "discard"]


def to_repeat(
    folder: Folder, snapshot: Snapshot, id: str, loaded: Graphs, choice: LocalEdits | None
) -> tuple[list[Triple], list[Triple]]:
    """Returns the triples to add to the new file and to remove from it, so that it says what the edits said.

    Raises ConflictError if the file lacks some edits and the user has not chosen to keep or discard them.
    """
    if id not in snapshot.thesauri or choice == "discard":
        return [], []
    state, present, original = folder.state(snapshot, id), snapshot.draft(id), snapshot.draft(id)
    original.change(add=state.removed, remove=state.added)
    # Dates only record that an edit was made, so they are no edits of their own.
    ours, gone = ({triple for triple in each if triple[1] not in DATES} for each in (state.added, state.removed))
    fitted = local_texts.fit(ours, gone, present, original, loaded)
    added = sorted(triple for triple in fitted.added if triple not in loaded.entailed)

    # The publisher may now state a removed link by its inverse, say, or as a sub-property.
    statements = Statements(loaded.stated.describe, loaded.entailed.describe, loaded.schema)
    restated = {
        triple: fitted.withdrawn.get(triple, set()).union(
            statement
            for s, p, o in _meanings(triple, loaded)
            if o not in present.node(s).entailed.get(p, ())
            for statement in statements.direct(s, p, o) | _unless_reworded(statements.xl_links(s, p, o), fitted)
        )
        for triple in gone
    }
    removed = set().union(*restated.values())
    if not (added or removed):
        return [], []
    if choice is None:
        undone = snapshot.draft(id)
        local = [fitted.added[triple] for triple in added if fitted.added[triple] in ours]
        undone.change(add=[triple for triple, found in restated.items() if found], remove=local)
        raise ConflictError(
            f"{id} has local edits that this file lacks, so nothing was changed. "
            "Load it again and say whether to keep or discard them.",
            localEdits=comparing.of_draft(snapshot, id, undone, reverse=True).changes,
        )

    fitted.check()
    for node in sorted(_ends(added)):
        made_here = (node, RDF.type, SKOS.Concept) in state.added
        if not made_here and is_concept(present.node(node).entailed) and not loaded.stated.describe(node):
            (concept,) = snapshot.thesauri[id].references([plain(node)], ())
            raise ConflictError(
                f"The local edits cannot be kept: they build on {concept.prefLabel!r} {node}, which this file "
                "no longer has. Undo the edits that use it, or discard them all."
            )
    edited = _ends([*(fitted.added[triple] for triple in added), *(t for t, found in restated.items() if found)])
    edited |= {owner for node in edited if present.statements.forms(node) for owner, _ in present.uses_of(node)}
    dates = [t for t in state.added if t[1] in DATES and (t[0] in edited or _is_scheme(present, t[0]))]
    newer, older = _newer_dates(dates, loaded, {subject for subject, _, _ in added})
    return sorted({*added, *newer}), sorted(removed | older)


def _unless_reworded(links: set[Triple], fitted: local_texts.Fitted) -> set[Triple]:
    """Leaves out the links to SKOS-XL labels that are given a new text, since those labels stay."""
    return {link for link in links if fitted.reworded.isdisjoint(link)}


def _newer_dates(dates: list[Triple], loaded: Graphs, new_nodes: set[Term]) -> tuple[list[Triple], set[Triple]]:
    """Returns the local dates that the file needs, and the file's own that they replace.

    The publisher's date of creation stands. Of two dates of modification, the later does.
    """
    newer, older = [], set()
    latest = {triple[:2]: triple for triple in sorted(dates, key=lambda triple: instant(triple[2]))}
    for node, predicate, date in dates:
        theirs = loaded.stated.objects(node, predicate)
        # Several local dates are all kept only where the file, too, logs every change.
        if len(theirs) < 2 and latest[node, predicate][2] != date:
            continue
        is_later = predicate == DCT.modified and all(instant(date) > instant(each) for each in theirs)
        if (is_later or not theirs) and (node in new_nodes or loaded.stated.describe(node)):
            newer.append((node, predicate, date))
            older |= {(node, predicate, theirs[0])} if len(theirs) == 1 else set()
    return newer, older


def _is_scheme(draft: Draft, node: Term) -> bool:
    return role_of(draft.node(node).entailed) == "scheme"


def _ends(triples: list[Triple]) -> set[Term]:
    return {end for s, _, o in triples for end in (s, o) if is_resource(end)}


def _meanings(triple: Triple, loaded: Graphs) -> list[Triple]:
    """Returns the triple, and the same statement under each more general property."""
    subject, predicate, value = triple
    return [triple, *((subject, p, value) for p, flipped in loaded.schema.implied_by(predicate) if not flipped)]
