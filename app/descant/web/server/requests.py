"""Reads what several routes need from a request: who is writing, the version they last saw, and an uploaded file."""

import re
from typing import Annotated, Any

from anyio import to_thread
from fastapi import Depends, HTTPException, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, Field

from descant.api import hosting
from descant.errors import InputError, StaleVersionError
from descant.formats.column_choices import parse_choices
from descant.formats.sources import Source
from descant.jobs.store_jobs import Upload
from descant.jobs.temporary_files import TemporaryFile
from descant.people.roles import Person
from descant.web.server import access
from descant.web.server.bodies import expect_file
from descant.web.server.negotiation import RDF
from descant.web.server.service import service_of

Id = Annotated[str, Path(description="The vocabulary.", examples=["media"])]
Lang = Annotated[str | None, Query(description="The language for labels. Comes before Accept-Language.")]
Message = Annotated[str | None, Query(description="For the history.")]
AcceptViolations = Annotated[bool, Query(description="Puts new violations on record instead of refusing.")]
Earlier = Annotated[int | None, Query(ge=1, description="An earlier version. By default, the last.")]
BasedOn = Annotated[
    int | None, Query(ge=1, description="The version that the editor saw. A later change to the same thing is a 412.")
]
DryRun = Annotated[bool, Query(description="Shows the outcome and writes nothing.")]
FileName = Annotated[str, Query(description="The file's name, for findings and the history.", max_length=255)]
Base = Annotated[str | None, Query(description="Resolves the file's relative IRIs.")]
Encoding = Annotated[str | None, Query(description="For a legacy code page other than Windows-1252.")]
Names = Annotated[bool, Query(description="From a MARC authority file, reads the names and not the subjects.")]
Columns = Annotated[list[str] | None, Query(description="For a table, HEADING=ROLE. Repeatable.")]
Layout = Annotated[str | None, Query(description="How a table or outline shows its hierarchy, or owl for classes.")]

_NO_BODY = "The request has no body. Send the file as the body: curl --data-binary @FILE"
_EXAMPLE_FILE = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
<https://example.org/oboe> a skos:Concept ; skos:prefLabel "oboe"@en .
"""
_FILE_TYPES: dict[str, Any] = {
    **{kind: {"schema": {"type": "string", "format": "binary"}} for kind in (*RDF, "application/octet-stream")},
    **{kind: {"schema": {"type": "string"}} for kind in ("text/csv", "text/plain")},
    "text/turtle": {"schema": {"type": "string"}, "example": _EXAMPLE_FILE},
}
FILE_BODY = {
    "requestBody": {"required": True, "description": "The file, which may be compressed.", "content": _FILE_TYPES}
}


class Body(BaseModel):
    """A JSON body. A field that it does not have is refused, so that a misspelt one is never ignored."""

    model_config = ConfigDict(extra="forbid")


class WriteBody(Body):
    """The body of a write, which may hold the two options that every write also takes as parameters."""

    message: str | None = Field(None, description="For the history.")
    dry_run: bool = Field(False, description="Shows the outcome and writes nothing.")

    def content(self) -> dict[str, Any]:
        """Returns the other fields."""
        return self.model_dump(exclude={"message", "dry_run"})

    def options(self, author: str, dry_run: bool, message: str | None) -> dict[str, Any]:
        """Returns the options of the write, given the request's parameters."""
        return {"author": author, "dry_run": dry_run or self.dry_run, "message": self.message or message}


async def _caller(
    request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]
) -> Person:
    """Returns whose token the request has, once it is known that they have the role that the route declares."""
    service = service_of(request)
    known = access.authentication(service.store, service.settings)
    token = (given.credentials if given else "").encode("latin-1").decode(errors="replace")
    if not (person := known.person_with(token)):
        if not known.knows_anyone:
            raise HTTPException(403, f"Writes are off. {access.HOW_TO_TURN_ON}")
        raise HTTPException(401, "Send a valid token as Authorization: Bearer.", {"WWW-Authenticate": "Bearer"})
    access.check_route(request, service.store, person)
    _refuse_unknown_parameters(request)
    return person


def _refuse_unknown_parameters(request: Request) -> None:
    """Refuses a parameter that the route does not take, so that a misspelt `dry_run` cannot become a real write."""
    known: set[str] = set()
    for parameter in request.scope["route"].dependant.query_params:
        known.update(getattr(parameter.field_info.annotation, "model_fields", [parameter.alias]))
    if unknown := request.query_params.keys() - known:
        raise InputError(f"Unknown parameter {min(unknown)!r}. This route takes: {', '.join(sorted(known)) or 'none'}")


Caller = Annotated[Person, Depends(_caller)]


async def _author(caller: Caller) -> str:
    return caller.name


Author = Annotated[str, Depends(_author)]


async def uploaded(
    request: Request,
    name: str,
    base: str | None,
    encoding: str | None,
    names: bool = False,
    columns: list[str] | None = None,
    layout: str | None = None,
) -> Upload:
    """Streams the request's body to a temporary file, for a worker to read."""
    _refuse_form(request)
    expect_file(request.scope)
    file = TemporaryFile.empty()
    async for chunk in request.stream():
        await to_thread.run_sync(file.append, chunk)
    if not file.size:
        raise InputError(_NO_BODY)
    return Upload(Source(name, b"", base, encoding, names, columns=parse_choices(columns), layout=layout), file)


async def small_file(request: Request, name: str) -> Source:
    """Reads the request's body into memory as a file. It has the same size limit as a JSON body."""
    _refuse_form(request)
    if not (content := await request.body()):
        raise InputError(_NO_BODY)
    return Source(name, content)


def _refuse_form(request: Request) -> None:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise HTTPException(415, "Send the file itself as the body, not a form: curl --data-binary @FILE")


def current_version(request: Request, id: str) -> int:
    """Returns the version of a vocabulary or collection, or 0 if there is none with this id."""
    return hosting.version_of(service_of(request).store, id)


def expected_version(request: Request, id: str) -> int | None:
    """Returns the version that a write's If-Match or If-None-Match header requires, or None if any will do.

    The store checks the version again under its lock.
    """
    if request.headers.get("if-none-match") == "*":
        return 0
    if (header := request.headers.get("if-match")) is None:
        return None
    current = current_version(request, id)
    named = [int(n) for n in re.findall(r'(?:^|,)\s*(?:W/)?"?([0-9]{1,9})(?:-[0-9a-f]+)?"?\s*(?=,|$)', header)]
    if current and (header.strip() == "*" or current in named):
        return None if header.strip() == "*" else current
    state = f"is at version {current}" if current else "does not exist"
    raise StaleVersionError(f"If-Match does not hold: {id} {state}. Read it again.", version=current)
