"""Makes the calls on proposals for the API and the pages alike: checks who asks, and runs each in the right queue."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from fastapi import Request

from descant import limits
from descant.api.proposals import Proposals
from descant.api.store import Store
from descant.people.roles import Person
from descant.proposals.results import Proposal, ProposalList, Receipt
from descant.web.server import access, logs
from descant.web.server.service import service_of

Operations = Sequence[Mapping[str, Any]]


class _Job:
    """Calls a method of a vocabulary's proposals on a store. It pickles, so that a worker process can run it."""

    def __init__(self, method: Callable[..., Proposal]) -> None:
        self._method = method
        self.__name__ = f"proposals.{method.__name__}"

    def __call__(self, store: Store, id: str, /, *arguments: Any, **options: Any) -> Proposal:
        return self._method(store.proposals(id), *arguments, **options)


class Proposing:
    """What one person does with one vocabulary's proposals. The route has checked their role already."""

    def __init__(self, request: Request, id: str, person: Person) -> None:
        self._service, self._id, self._person = service_of(request), id, person
        self._proposals = self._service.store.proposals(id)

    async def list(self, status: str | None, limit: int, offset: int) -> ProposalList:
        listing = partial(self._proposals.list, status=status, limit=limit, offset=offset)
        return await self._service.in_queue("read", listing)

    async def get(self, number: int) -> Proposal:
        return await self._read(await self._size(number), Proposals.get, number)

    async def propose(
        self, title: str, operations: Operations, description: str = "", dry_run: bool = False
    ) -> Proposal:
        options = {"description": description, "dry_run": dry_run, "author": self._person.name}
        run = self._read if dry_run else self._write
        return await run(len(operations), Proposals.propose, title, operations, **options)

    async def add(self, number: int, operations: Operations, replacing: bool = False) -> Proposal:
        size = await self._size(number) + len(operations)
        access.check_may_change_proposal(self._person, self._id, self._proposals.info(number).proposer)
        return await self._write(size, Proposals.add, number, operations, replacing=replacing)

    async def take_out(self, number: int, step: int, operation: Mapping[str, Any] | None) -> Proposal:
        size = await self._size(number)
        access.check_may_change_proposal(self._person, self._id, self._proposals.info(number).proposer)
        return await self._write(size, Proposals.take_out, number, step, operation)

    async def rework(self, number: int, **parts: Any) -> Proposal:
        return await self._write(await self._size(number), Proposals.rework, number, **parts)

    async def comment(self, number: int, text: str) -> Proposal:
        return await self._write(await self._size(number), Proposals.comment, number, text)

    async def accept(self, number: int, seen: str | None, if_version: int | None = None) -> Proposal:
        return await self._write(await self._size(number), Proposals.accept, number, seen=seen, if_version=if_version)

    async def decline(self, number: int, reason: str) -> Proposal:
        return await self._write(await self._size(number), Proposals.decline, number, reason)

    async def withdraw(self, number: int) -> Proposal:
        size = await self._size(number)
        access.check_may_change_proposal(self._person, self._id, self._proposals.info(number).proposer, True)
        return await self._write(size, Proposals.withdraw, number)

    async def _size(self, number: int) -> int:
        return (await self._service.in_queue("read", partial(self._proposals.info, number))).size

    async def _read(self, size: int, method: Callable[..., Proposal], /, *arguments: Any, **options: Any) -> Proposal:
        if size > limits.EDIT_OPERATIONS_IN_PROCESS:
            return await self._service.in_worker("walk", _Job(method), self._id, *arguments, **options)
        # Working out an effect costs as much as previewing an edit, and so shares that queue.
        return await self._service.in_queue("write", partial(method, self._proposals, *arguments, **options))

    async def _write(self, size: int, method: Callable[..., Proposal], /, *arguments: Any, **options: Any) -> Proposal:
        write = self._service.write if size <= limits.EDIT_OPERATIONS_IN_PROCESS else self._service.write_in_worker
        return await write(_Job(method), self._id, *arguments, **options | {"author": self._person.name})


async def suggest(request: Request, id: str, parts: Mapping[str, Any]) -> Receipt:
    """Takes a visitor's suggestion. One that is turned down counts towards their share too, as it costs as much."""
    service = service_of(request)
    proposals = service.store.proposals(id)
    proposals.check_takes_suggestions()

    def take() -> Receipt:
        access.authentication(service.store, service.settings).throttle.count_suggestion(access.address_of(request))
        return proposals.suggest(**parts)

    receipt = await service.in_queue("suggestion", take)
    logs.event("write", action="proposals.suggest", id=id, version=None, author=None)
    return receipt
