"""The roles that a person can have, and what each vocabulary asks of them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from descant.errors import ForbiddenError, InputError
from descant.store.ledgers.tables import ledger

Role = Literal["contributor", "editor", "admin"]

# Each role may do all that those before it may.
ROLES: tuple[Role, ...] = get_args(Role)
# This stands in place of an id for a role in every vocabulary and collection.
ALL = "*"

_POLICIES = "policies"


def role_named(name: str) -> Role:
    if name not in ROLES:
        raise InputError(f"There is no role {name!r}. Choose from: {', '.join(ROLES)}")
    return name


@dataclass(frozen=True)
class Person:
    """Someone who has shown a token or a password. `roles` has their role by the id of a dataset, or by "*" for all."""

    name: str
    roles: dict[str, Role]

    def has(self, role: Role, id: str = ALL) -> bool:
        """Says whether they have this role or a higher one in a dataset. By default it asks about all at once."""
        return any(self.roles.get(where) in ROLES[ROLES.index(role) :] for where in (id, ALL))

    def has_anywhere(self, role: Role) -> bool:
        return any(self.has(role, id) for id in self.roles)

    def require(self, role: Role, id: str = ALL) -> None:
        if not self.has(role, id):
            where = "all vocabularies" if id == ALL else id
            raise ForbiddenError(f"This takes the role of {role} in {where}, which {self.name} lacks.", role=role)


@dataclass(frozen=True)
class Policy:
    """How a vocabulary takes changes.

    With `review`, editors too must propose, and nobody accepts their own proposal. With `suggestions`, the public may
    send some in.
    """

    review: bool = False
    suggestions: bool = False


def policy_of(store: Path, id: str) -> Policy:
    return Policy(**ledger(store, _POLICIES).table(_POLICIES).get(id, {}))


def set_policy(store: Path, id: str, review: bool | None, suggestions: bool | None) -> Policy:
    """Changes the parts of a policy that are not None."""
    with (policies := ledger(store, _POLICIES)).locked():
        old = policy_of(store, id)
        new = Policy(old.review if review is None else review, old.suggestions if suggestions is None else suggestions)
        if new != old:
            policies.write({_POLICIES: {id: new}})
    return new
