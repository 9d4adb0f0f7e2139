"""Undoes one version of a vocabulary and keeps the later ones, or names the later change that is in the way."""

from descant.errors import ConflictError, InputError, RefusedError
from descant.rdf.graph import Graph
from descant.rdf.terms import resource
from descant.store.folder import Folder
from descant.store.journal.entries import JournalEntry
from descant.store.journal.versions import starts_afresh
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import actions
from descant.store.writes.commit import Amendment, Change, Outcome, Request, write
from descant.store.writes.gate import Verdict
from descant.store.writes.timeline import Timeline
from descant.thesaurus.editing import clashes, undoing
from descant.thesaurus.entailment import Schema

_FINDINGS_TRACED = 10


def revert(folder: Folder, request: Request, version: int) -> Outcome:
    """Makes a new version that lacks the changes of one earlier version. Raises ConflictError with the `clashes`."""
    id = request.id

    def prepare(snapshot: Snapshot) -> Change:
        timeline = Timeline(folder, snapshot, id)
        entry = timeline.entry(version)
        if not folder.state(snapshot, id, version - 1).base:
            raise InputError(f"Version {version} began {id}, so nothing would be left. Delete the vocabulary instead.")
        if entry.action == "delete":
            raise InputError(f"Version {version} deleted {id}, and a later version has brought it back")
        if starts_afresh(entry) and version == timeline.last:
            return actions.rolled_back(folder, snapshot, id, version - 1)
        step = timeline.step(entry)
        if starts_afresh(entry) and Schema.of(Graph(step.added | step.removed)).declarations:
            raise ConflictError(
                f"Version {version} changed the file's own classes or properties, which later versions rely on. "
                f"Roll back to version {version - 1}, or load the earlier file and keep the local edits."
            )
        after, draft = timeline.at(version), snapshot.draft(id)
        before = after.successor()
        before.change(add=step.removed, remove=step.added)
        if not (found := clashes.find(after, before, draft)):
            undoing.undo(draft, after, before, snapshot.vocabulary(id).edit_style)
            found = clashes.unmet(after, before, draft)
        if found:
            told = timeline.explain(found, version, after, before)
            lines = "\n".join(map(str, told))
            raise ConflictError(
                f"Version {version} cannot be undone alone, so nothing was changed.\n{lines}", clashes=told
            )
        verdict = snapshot.kind_of(id).judge_edit(snapshot, id, draft)
        if not (request.accept_violations or request.dry_run):
            _enforce(verdict, timeline, version)
        return Amendment.of(draft, verdict)

    return write(folder, request, prepare)


def _enforce(verdict: Verdict, timeline: Timeline, version: int) -> None:
    """Refuses new violations as the gate does, and names the later versions that changed the concepts concerned."""
    try:
        verdict.enforce()
    except RefusedError as error:
        findings = verdict.new_violations[:_FINDINGS_TRACED]
        nodes = {resource(finding.focus) for finding in findings if finding.focus}
        later: dict[int, JournalEntry] = {
            passage.entry.version: passage.entry for node in nodes for passage in timeline.passages(node, version)
        }
        listed = "; ".join(f"{n} by {later[n].author} ({later[n].message})" for n in sorted(later)[-5:])
        cause = f" These later versions changed the same concepts: {listed}." if later else ""
        raise RefusedError(f"{error}{cause}", **error.details, versions=sorted(later)) from None
