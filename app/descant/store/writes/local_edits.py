"""Carries the edits that were made in the store over to a publisher's next file, when that is loaded."""

from typing import Literal

from descant.errors import ConflictError
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Triple, is_resource, plain
from descant.store.folder import Folder
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import comparing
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
    state, present = folder.state(snapshot, id), snapshot.indexes[id]
    added = sorted(triple for triple in state.added if triple not in loaded.entailed)

    # The publisher may now state a removed link by its inverse, say, or as a sub-property.
    statements = Statements(loaded.stated.describe, loaded.schema)
    restated = {
        triple: {
            statement
            for s, p, o in _meanings(triple, loaded)
            if o not in present.node(s).entailed.get(p, ())
            for statement in statements.behind(s, p, o)
        }
        for triple in state.removed
    }
    if choice is None and (added or any(restated.values())):
        undone = snapshot.draft(id)
        undone.change(add=[triple for triple, found in restated.items() if found], remove=added)
        raise ConflictError(
            f"{id} has local edits that this file lacks, so nothing was changed. "
            "Load it again and say whether to keep or discard them.",
            localEdits=comparing.of_draft(snapshot, id, undone, reverse=True).changes,
        )

    for node in sorted({end for s, _, o in added for end in (s, o) if is_resource(end)}):
        made_here = (node, RDF.type, SKOS.Concept) in state.added
        if not made_here and is_concept(present.node(node).entailed) and not loaded.stated.describe(node):
            (concept,) = snapshot.thesauri[id].references([plain(node)], ())
            raise ConflictError(
                f"The local edits cannot be kept: they build on {concept.prefLabel!r} {node}, which this file "
                "no longer has. Undo the edits that use it, or discard them all."
            )
    return added, sorted(set().union(*restated.values()))


def _meanings(triple: Triple, loaded: Graphs) -> list[Triple]:
    """Returns the triple, and the same statement under each more general property."""
    subject, predicate, value = triple
    return [triple, *((subject, p, value) for p, flipped in loaded.schema.implied_by(predicate) if not flipped)]
