"""Lets each route declare what keeps one request from taking the server's time without end.

Put a declaration under the route's own decorator, or several if the route goes different ways for different requests.
The decorators in `reads` and `pages.reading` declare a time limit as they apply it. A test fails for a route that
declares nothing, or that does not do as it declares.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

from descant.people.roles import Role

Route = TypeVar("Route", bound=Callable[..., Any])


class Bound(NamedTuple):
    """One way in which a route is bounded. `detail` says what is limited in size, or names the job queue."""

    kind: Literal["token", "size", "time limit", "worker", "rate"]
    detail: str = ""


class Need(NamedTuple):
    """Who may use a route. `needs_role` explains the fields."""

    role: Role
    live: bool
    anywhere: bool


def needs_role(role: Role, *, live: bool = True, anywhere: bool = False) -> Callable[[Route], Route]:
    """Declares that the route does no work for a client without this role, which `Author` and the pages enforce.

    The role is needed in the dataset that the address names, or else in all. With `anywhere`, having it in any one
    will do, and the route checks the rest. An editor's route is closed to editors where review is required, unless
    `live` is false to say that it does not go round the review.
    """

    def declare(route: Route) -> Route:
        vars(route)["need"] = Need(role, live and role == "editor", anywhere)
        return _declaring(Bound("token"))(route)

    return declare


def need_of(route: Callable[..., Any]) -> Need | None:
    return getattr(route, "need", None)


def by_rate(queue: Literal["sign-in", "suggestion"]) -> Callable[[Route], Route]:
    """Declares that anyone may make the route do a small piece of work, in a queue of its own, and only so often."""
    return _declaring(Bound("rate", queue))


def by_size(of_what: str) -> Callable[[Route], Route]:
    """Declares that the route's work follows the size of something that is small, or has a limit."""
    return _declaring(Bound("size", of_what))


def by_time_limit(queue: Literal["read", "search"]) -> Callable[[Route], Route]:
    """Declares that the route's work is a read that moves from a thread to a worker if it passes its time limit."""
    return _declaring(Bound("time limit", queue))


def by_worker(queue: Literal["query", "validation", "export"]) -> Callable[[Route], Route]:
    """Declares that the route's work is done by a worker process, which is killed at its time limit."""
    return _declaring(Bound("worker", queue))


def declared_by(route: Callable[..., Any]) -> tuple[Bound, ...]:
    return getattr(route, "bounds", ())


def _declaring(bound: Bound) -> Callable[[Route], Route]:
    def declare(route: Route) -> Route:
        vars(route)["bounds"] = (bound, *declared_by(route))
        return route

    return declare
