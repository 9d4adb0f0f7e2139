"""Loads an exported workbook back into its vocabulary, as an edit that holds only what was changed in the sheet."""

from descant.api.loading import Chooser
from descant.errors import InputError
from descant.formats.reading import Reading
from descant.formats.round_trip.comparing import Comparison
from descant.formats.round_trip.contents import Contents, has_exported_headings
from descant.formats.round_trip.origin import LACKS
from descant.formats.round_trip.reading import Returned, edited_sheet
from descant.rdf.namespaces import SKOS
from descant.store.folder import Folder
from descant.store.journal.entries import VOCABULARY
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import actions
from descant.store.writes.commit import Outcome, Request
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.value_changes import ValueEditor
from descant.thesaurus.graphs import Graphs


def apply_workbook(
    folder: Folder, request: Request, returned: Returned, choose: Chooser
) -> tuple[Outcome, list[str], list[str]]:
    """Returns the outcome of the edit, the lines that say how the workbook was read, and notes on single rows."""
    id = request.id
    summaries: list[str] = []
    notes: list[str] = []

    def change(snapshot: Snapshot, draft: Draft) -> None:
        dataset = snapshot.vocabulary(id)
        present = Contents(snapshot.indexes[id].graph(entailed=True), dataset.base.settings.language)
        exported = _as_exported(folder, snapshot, id, returned, present)
        editor = ValueEditor(snapshot.thesauri[id], draft, dataset.link_style, dataset.namespace, dataset.edit_style)
        found = Comparison(edited_sheet(returned, exported), exported, present, editor.create)
        schemes = sorted({scheme for _, scheme in present.graph.pairs(SKOS.topConceptOf)})
        editor.change(found.changes, found.deleted, schemes)
        summaries[:], notes[:] = [returned.summary, *found.summaries], found.notes
        if exported is not present:
            summaries.insert(1, f"{id} is now at version {dataset.version}. The changes since the export are kept.")
        if choose(dataset.base.settings) != dataset.base.settings:
            summaries.append("This is an edit, so the profile, title, language and namespace stay as they are.")

    return actions.edit(folder, request, change), summaries, notes


def _as_exported(folder: Folder, snapshot: Snapshot, id: str, returned: Returned, present: Contents) -> Contents:
    """Returns the contents that the workbook had when it was exported, from whichever version gives the same cells."""
    origin = returned.origin
    last = snapshot.vocabulary(id).version
    # A copy of the vocabulary, in another store or under another id, usually has that content as its first version.
    for version in dict.fromkeys(each for each in (origin.version, last, 1) if each <= last):
        if version == last:
            if present.digest == origin.digest:
                return present
            continue
        state = folder.state(snapshot, id, version)
        if state.base and state.base.kind == VOCABULARY:
            contents = Contents(Graphs.of(state.graph(folder.journal)).entailed, state.base.settings.language)
            if contents.digest == origin.digest:
                return contents
    raise InputError(
        f"{returned.source.name} was exported from version {origin.version} of {origin.id}, which {id} in this store "
        "does not match. So what was changed in it cannot be told. Load it where it came from, or under a new id. "
        + _how_to_replace(id)
    )


def refuse_unmarked(id: str, reading: Reading) -> None:
    """Stops an exported sheet that has lost its mark, as by being saved as CSV, from replacing a whole vocabulary."""
    for part in reading.parts:
        if not part.plan.layout_stated and has_exported_headings([column.heading for column in part.plan.columns]):
            raise InputError(
                f"{part.document.name} has the columns of an exported workbook, but does not say which version it "
                f"came from. Paste its rows into that workbook, and load that. {_how_to_replace(id)}"
            )


def _how_to_replace(id: str) -> str:
    return f"To replace all of {id} with the table, give the layout `parents` (--layout parents). It lacks {LACKS}."
