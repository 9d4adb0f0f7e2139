"""Makes the calls on accounts for the API and the pages alike: checks who asks, and logs what they change."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from fastapi import Request

from descant.people.accounts import Account, AccountList, NewAccount, NewToken, key_of
from descant.people.roles import ALL, Person
from descant.web.server import access, logs
from descant.web.server.service import service_of

T = TypeVar("T")


class Managing:
    """What one person does with accounts.

    Everyone manages their own password and tokens, and an admin of one vocabulary the roles in it. The rest takes an
    admin of all: whoever can make a token or set a password for an account can act with every role that it has.
    """

    def __init__(self, request: Request, person: Person) -> None:
        self._request, self._service, self._person = request, service_of(request), person
        self._people = self._service.store.people()

    def accounts(self) -> AccountList:
        """Lists the accounts. Others' tokens are listed only to an admin of all, who alone may revoke them."""
        listed = self._people.accounts()
        for account in listed.users:
            if not (self._person.has("admin") or key_of(account.name) == key_of(self._person.name)):
                account.tokens = []
        return listed

    def account(self, name: str) -> Account:
        self._require_owner_or_admin(name)
        return self._people.account(name)

    async def add(self, name: str, role: str, vocab: str | None, password: str | None) -> NewAccount:
        self._person.require("admin")
        return await self._change(self._people.add, name, role=role, vocab=vocab, password=password)

    async def set_role(self, name: str, role: str | None, vocab: str | None) -> Account:
        self._person.require("admin", vocab or ALL)
        return await self._change(self._people.set_role, name, role=role, vocab=vocab)

    async def set_password(self, name: str, password: str, current: str) -> Account:
        """Sets a password. Whoever is no admin must give the current one, so that a borrowed browser is not enough."""
        if self.account(name).hasPassword and not self._person.has("admin"):
            known = access.authentication(self._service.store, self._service.settings)
            check = partial(known.check_password, name, current, access.address_of(self._request))
            await self._service.in_queue("sign-in", check)
        return await self._change(self._people.set_password, name, password=password)

    async def add_token(self, name: str, label: str) -> NewToken:
        self._require_owner_or_admin(name)
        return await self._change(self._people.add_token, name, label=label)

    async def revoke_token(self, name: str, id: str) -> Account:
        self._require_owner_or_admin(name)
        return await self._change(self._people.revoke_token, name, id=id)

    async def remove(self, name: str) -> None:
        self._person.require("admin")
        await self._change(self._people.remove, name)

    def _require_owner_or_admin(self, name: str) -> None:
        if key_of(name) != key_of(self._person.name):
            self._person.require("admin")

    async def _change(self, method: Callable[..., T], name: str, /, **options: Any) -> T:
        result = await self._service.in_queue("write", partial(method, name, **options))
        granted = {part: options[part] for part in ("role", "vocab") if part in options}
        logs.event("account", action=method.__name__, account=name, author=self._person.name, **granted)
        return result
