"""What becomes of the edits made here when a publisher's next file is loaded."""

from typing import Literal

from descant.errors import ConflictError
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Triple, is_resource, plain
from descant.store import comparing, versions
from descant.store.folder import Folder
from descant.store.snapshots import Snapshot
from descant.thesaurus.entries import is_concept
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.statements import Statements

LocalEdits = Literal["keep", "discard"]


def to_repeat(
    folder: Folder, snapshot: Snapshot, vocabulary: str, loaded: Graphs, choice: LocalEdits | None
) -> tuple[list[Triple], list[Triple]]:
    """The triples to add to the new file and to remove from it, so that it says what the edits said."""
    if vocabulary not in snapshot.thesauri or choice == "discard":
        return [], []
    entries = comparing.history(folder, snapshot, vocabulary)
    state, present = versions.state_at(entries, len(entries)), snapshot.indexes[vocabulary]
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
        undone = comparing.draft_of(snapshot, vocabulary)
        undone.change(add=[triple for triple, found in restated.items() if found], remove=added)
        raise ConflictError(
            f"{vocabulary} has local edits that this file lacks, so nothing was changed. "
            "Load it again and say whether to keep or discard them.",
            localEdits=comparing.of_draft(snapshot, vocabulary, undone, reverse=True).changes,
        )

    for node in sorted({end for s, _, o in added for end in (s, o) if is_resource(end)}):
        made_here = (node, RDF.type, SKOS.Concept) in state.added
        if not made_here and is_concept(present.node(node).entailed) and not loaded.stated.describe(node):
            (concept,) = snapshot.thesauri[vocabulary].references([plain(node)], ())
            raise ConflictError(
                f"The local edits cannot be kept: they build on {concept.prefLabel!r} {node}, which this file "
                "no longer has. Undo the edits that use it, or discard them all."
            )
    return added, sorted(set().union(*restated.values()))


def _meanings(triple: Triple, loaded: Graphs) -> list[Triple]:
    subject, predicate, value = triple
    return [triple, *((subject, p, value) for p, flipped in loaded.schema.implied_by(predicate) if not flipped)]
