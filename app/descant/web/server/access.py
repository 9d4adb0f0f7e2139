"""Decides whether a person may use a route, from the role that it declares. The API and the pages both ask here."""

from functools import cache
from pathlib import Path

from fastapi import Request

from descant.api import hosting
from descant.api.store import Store
from descant.errors import DescantError, ForbiddenError
from descant.people.authentication import Authentication
from descant.people.roles import ALL, Person, Role, policy_of
from descant.settings import Settings
from descant.web.server import bounds

HOW_TO_TURN_ON = "Add an account with `descant user add`, or start the server with DESCANT_TOKEN set."

_UNDECLARED = bounds.Need("admin", live=False, anywhere=False)


def authentication(store: Store, settings: Settings) -> Authentication:
    return _authentication(store.path, tuple(settings.authors()))


@cache
def _authentication(store: Path, tokens: tuple[tuple[str, str], ...]) -> Authentication:
    return Authentication(store, tokens)


def check_route(request: Request, store: Store, person: Person) -> None:
    """Raises ForbiddenError unless the person has the role that the route declares. The default is the highest."""
    declared = bounds.need_of(request.scope["route"].endpoint)
    need, id = (declared, request.path_params.get("id", ALL)) if declared else (_UNDECLARED, ALL)
    if need.anywhere:
        if not person.has_anywhere(need.role):
            raise ForbiddenError(f"This takes the role of {need.role}, which {person.name} lacks.", role=need.role)
    elif need.live:
        check_may_edit(store, person, id)
    else:
        person.require(need.role, id)


def may_edit(store: Store, person: Person, id: str) -> bool:
    """Says whether a person may change a dataset directly, and not only by a proposal."""
    return person.has("admin", id) or (person.has("editor", id) and not policy_of(store.path, id).review)


def check_may_edit(store: Store, person: Person, id: str) -> None:
    person.require("editor", id)
    if not may_edit(store, person, id):
        raise ForbiddenError(f"{id} requires review. Make this a proposal, for a colleague to accept.", role="admin")


def check_may_restore(store: Store, person: Person, id: str, accept_violations: bool = False) -> None:
    """Keeps a rollback or a revert from giving an editor an admin's powers: to undo a deletion, or pass by the gate."""
    if accept_violations or not hosting.version_of(store, id):
        person.require("admin", id)


def check_may_change_proposal(person: Person, id: str, proposer: str, withdrawing: bool = False) -> None:
    """Lets people add to their own proposals and withdraw them. Editors may add to any, and admins withdraw any."""
    role: Role = "admin" if withdrawing else "editor"
    if person.name != proposer and not person.has(role, id):
        raise ForbiddenError(f"This is {proposer}'s proposal. Comment on it, or make your own.", role=role)


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def retry_header(error: DescantError) -> dict[str, str]:
    return {"Retry-After": str(error.details["retryAfter"])} if "retryAfter" in error.details else {}
