"""Applies operations to a draft of a stored vocabulary, and checks them against what others have written meanwhile."""

from dataclasses import replace

from descant.errors import DescantError, StaleVersionError
from descant.rdf.graph import Description
from descant.rdf.terms import Term
from descant.store.folder import Folder
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes.timeline import Timeline
from descant.thesaurus.editing import clashes
from descant.thesaurus.editing.draft import Draft, DraftIndex
from descant.thesaurus.editing.editor import Editor
from descant.thesaurus.editing.operations import Operation


def editor_for(folder: Folder, snapshot: Snapshot, id: str, draft: Draft) -> Editor:
    """Returns an editor that writes in the vocabulary's manner. The draft may be laid over an earlier version."""
    dataset, thesaurus = snapshot.vocabulary(id), snapshot.thesauri[id]
    if isinstance(draft.base, Draft):
        thesaurus = replace(thesaurus, index=DraftIndex(thesaurus.index, draft.base))

    def when_in_use(concept: Term) -> Description:
        return Timeline(folder, snapshot, id).when_in_use(concept)

    return Editor(thesaurus, draft, dataset.link_style, dataset.namespace, dataset.edit_style, when_in_use)


def refuse_clashes(folder: Folder, snapshot: Snapshot, id: str, batch: list[Operation], based_on: int) -> None:
    """Raises StaleVersionError, with the `clashes`, if a version after `based_on` changed what the batch changes."""
    timeline = Timeline(folder, snapshot, id)
    if based_on == timeline.last:
        return
    start = timeline.at(based_on)
    mine = start.successor()
    try:
        editor_for(folder, snapshot, id, mine).apply(batch)
    except DescantError as error:
        raise type(error)(f"In version {based_on}, on which the edit is based: {error}", **error.details) from error
    if found := clashes.find(start, mine, snapshot.draft(id)):
        told = timeline.explain(found, based_on, start, mine)
        lines = "\n".join(map(str, told))
        message = f"Someone has changed the same thing since version {based_on}, so nothing was saved.\n{lines}"
        raise StaleVersionError(message, version=timeline.last, clashes=told)
