"""The jobs that work out the operations of a write without making it, so that they can be proposed."""

from collections.abc import Callable
from typing import Any

from descant.api.store import Store
from descant.jobs.work_list_jobs import operations_to_mend

Operations = list[dict[str, Any]]


def operations_to_save(store: Store, id: str, **form: Any) -> Operations:
    return store.drafting(id).from_form(**form)


def operations_to_add(store: Store, id: str, **terms: Any) -> Operations:
    return store.drafting(id).from_list(**terms).operations


def operations_to_fix(store: Store, id: str, **options: Any) -> Operations:
    return store.work_list(id).operations_to_fix(**options)


BY_ROUTE: dict[str, Callable[..., Operations]] = {
    "form": operations_to_save,
    "terms": operations_to_add,
    "mends": operations_to_mend,
    "fix": operations_to_fix,
}
