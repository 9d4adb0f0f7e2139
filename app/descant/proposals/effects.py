"""Works out what a proposal's operations would do to a vocabulary as it is now."""

from dataclasses import replace
from hashlib import blake2b
from typing import Any

import orjson

from descant.errors import ConflictError, InputError, NotFoundError
from descant.proposals.affected_records import count_affected
from descant.proposals.results import Effect
from descant.records.kind import COLLECTION, CollectionKind
from descant.store.folder import Folder
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import actions
from descant.store.writes.commit import Outcome, Request
from descant.store.writes.editors import editor_for
from descant.thesaurus import changes
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.operations import parse
from descant.thesaurus.editing.style import DATES

Operations = list[dict[str, Any]]

# These are how an operation says that the vocabulary is not as it needs.
MISFITS = (NotFoundError, ConflictError, InputError)


def apply(folder: Folder, snapshot: Snapshot, id: str, draft: Draft, operations: Operations) -> None:
    editor_for(folder, snapshot, id, draft).apply(parse(operations))


def fingerprint(draft: Draft) -> str:
    """Hashes the triples that a draft changes. Dates are left out, since they differ from one day to the next."""
    changed = [sorted(triple for triple in each if triple[1] not in DATES) for each in (draft.added, draft.removed)]
    return blake2b(orjson.dumps(changed), digest_size=8).hexdigest()


def of_operations(folder: Folder, records: CollectionKind, id: str, operations: Operations) -> Effect:
    """Previews the operations. It raises, as an edit would, if one of them does not fit the vocabulary."""
    if not operations:
        return Effect(applies=False, problem="It has no operations yet. Add those that would carry it out.")
    tried: list[tuple[Snapshot, Draft]] = []

    def change(snapshot: Snapshot, draft: Draft) -> None:
        apply(folder, snapshot, id, draft, operations)
        tried.append((snapshot, draft))

    outcome = actions.edit(folder, Request(id, "", "", dry_run=True), change)
    snapshot, draft = tried.pop()
    if not (draft.added or draft.removed):
        return Effect(applies=False, problem=f"It would change nothing: {id} already says all of this.")
    affected = count_affected(snapshot, records, id, draft) if snapshot.ids(COLLECTION) else 0
    thesaurus = snapshot.thesauri[id]
    # A reviewer must see all that a new concept says, where a version's diff gives only its place.
    diff = changes.compare(
        draft.base, draft, thesaurus.schema, draft.added, draft.removed, thesaurus.default_language, in_full=True
    )
    return with_findings(Effect(diff=diff, affectedRecords=affected, fingerprint=fingerprint(draft)), outcome)


def with_findings(effect: Effect, outcome: Outcome) -> Effect:
    """Returns the effect with the findings that a write, or its preview, adds and clears."""
    verdict = outcome.change.verdict
    return replace(effect, conforms=not verdict.new_violations, findings=verdict.new, cleared=list(verdict.cleared))
