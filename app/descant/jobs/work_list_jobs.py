"""The jobs on a vocabulary's work list. Each takes the store first, as those in `store_jobs` do."""

from typing import Any

from descant.api.store import Store
from descant.api.work_list import Dismissal, MendResult, Task, Tasks
from descant.jobs.temporary_files import Content, on_disk_if_large


def findings(store: Store, id: str, **filters: Any) -> Tasks:
    return store.work_list(id).findings(**filters)


def findings_as_csv(store: Store, id: str, **filters: Any) -> Content:
    return on_disk_if_large(findings(store, id, **filters).as_csv())


def mend(store: Store, id: str, **options: Any) -> MendResult:
    return store.work_list(id).mend(**options)


def operations_to_mend(store: Store, id: str, **options: Any) -> list[dict[str, Any]]:
    return store.work_list(id).operations_to_mend(**options)


def fix(store: Store, id: str, **options: Any) -> MendResult:
    return store.work_list(id).fix(**options)


def dismiss(store: Store, id: str, finding: str, reason: str, author: str) -> Task:
    return store.work_list(id).dismiss(finding, reason, author=author)


def reopen(store: Store, id: str, finding: str, author: str) -> Dismissal:
    """Reopens a finding. `author` is only for the server's log."""
    return store.work_list(id).reopen(finding)
