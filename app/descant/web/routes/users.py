"""The routes for accounts: their roles, passwords and API tokens."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from descant.people.accounts import Account, AccountList, NewAccount, NewToken
from descant.people.roles import Person, Role
from descant.web.server import bounds
from descant.web.server.managing import Managing
from descant.web.server.requests import Caller
from descant.web.server.responses import as_json

router = APIRouter(prefix="/api", tags=["People"])

Name = Annotated[str, Path(description="The account.", examples=["ann"])]
Vocab = Annotated[str | None, Field(description="The vocabulary or collection that the role is in. By default, all.")]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class NewUser(_Strict):
    name: str = Field(examples=["ann"])
    role: Role
    vocab: Vocab = None
    password: str | None = None


class RoleChange(_Strict):
    role: Role | None = Field(description="Null takes the role away.")
    vocab: Vocab = None


class PasswordChange(_Strict):
    password: str
    current: str = Field("", description="Needed if the account has one, unless you are an admin of all.")


class TokenRequest(_Strict):
    label: str = Field("", description="What it is for.", examples=["nightly harvest"])


@router.get("/me", response_model=Person)
@bounds.needs_role("contributor", anywhere=True)
async def who_am_i(caller: Caller) -> Response:
    """Returns the name and roles that your token has. The key `*` is for all vocabularies."""
    return as_json(caller)


@router.get("/users", response_model=AccountList)
@bounds.needs_role("admin", anywhere=True)
async def list_users(request: Request, caller: Caller) -> Response:
    return as_json(Managing(request, caller).accounts())


@router.post("/users", response_model=NewAccount, status_code=201)
@bounds.needs_role("admin")
async def add_user(request: Request, caller: Caller, new: NewUser) -> Response:
    """Makes an account. Its first token is shown this once."""
    return as_json(await Managing(request, caller).add(new.name, new.role, new.vocab, new.password), 201)


@router.get("/users/{name}", response_model=Account)
@bounds.needs_role("contributor", anywhere=True)
async def get_user(request: Request, name: Name, caller: Caller) -> Response:
    """Returns your own account, or to an admin of all vocabularies anyone's."""
    return as_json(Managing(request, caller).account(name))


@router.delete("/users/{name}", status_code=204)
@bounds.needs_role("admin")
async def remove_user(request: Request, name: Name, caller: Caller) -> Response:
    """Ends an account, with its tokens and sessions."""
    await Managing(request, caller).remove(name)
    return Response(status_code=204)


@router.put("/users/{name}/role", response_model=Account)
@bounds.needs_role("admin", anywhere=True)
async def set_role(request: Request, name: Name, caller: Caller, change: RoleChange) -> Response:
    """Sets or takes away a role, in a vocabulary of which you are an admin."""
    return as_json(await Managing(request, caller).set_role(name, change.role, change.vocab))


@router.put("/users/{name}/password", response_model=Account)
@bounds.needs_role("contributor", anywhere=True)
async def set_password(request: Request, name: Name, caller: Caller, change: PasswordChange) -> Response:
    """Sets your own password, or for an admin of all vocabularies anyone's. It ends the account's sessions."""
    return as_json(await Managing(request, caller).set_password(name, change.password, change.current))


@router.post("/users/{name}/tokens", response_model=NewToken, status_code=201)
@bounds.needs_role("contributor", anywhere=True)
async def add_token(request: Request, name: Name, caller: Caller, asked: TokenRequest | None = None) -> Response:
    """Makes another token for you, or for an admin of all vocabularies anyone. It is shown this once."""
    return as_json(await Managing(request, caller).add_token(name, asked.label if asked else ""), 201)


@router.delete("/users/{name}/tokens/{token_id}", response_model=Account)
@bounds.needs_role("contributor", anywhere=True)
async def revoke_token(request: Request, name: Name, token_id: str, caller: Caller) -> Response:
    """Revokes one of your tokens, or for an admin of all vocabularies anyone's."""
    return as_json(await Managing(request, caller).revoke_token(name, token_id))
