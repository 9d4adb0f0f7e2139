"""The protocol's requests and responses. A request comes as JSON inside a form field or a query parameter."""

from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from descant import limits
from descant.errors import InputError, LimitError
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import plain

T = TypeVar("T")


class Entity(BaseModel):
    id: str


Value = str | bool | int | float | Entity | None


class Condition(BaseModel):
    pid: str
    v: Value | list[Value]

    def texts(self) -> list[str]:
        """Returns the values as text, leaving out blank cells."""
        values = self.v if isinstance(self.v, list) else [self.v]
        texts = (value.id if isinstance(value, Entity) else str(value) for value in values if value is not None)
        return [text.strip() for text in texts if text.strip()]


class Question(BaseModel):
    """One query of a batch. Its `type` is not read, because everything here is a concept."""

    query: str | int | float | None = None
    limit: Annotated[int, Field(ge=0)] | None = None
    properties: list[Condition] = []


class PropertySettings(BaseModel):
    lang: Annotated[str | None, Field(max_length=limits.LANGUAGES_CHARACTERS)] = None


class WantedProperty(BaseModel):
    id: str
    settings: PropertySettings | None = None


class Extension(BaseModel):
    ids: list[str]
    properties: list[WantedProperty]


QUESTIONS = TypeAdapter(dict[str, Question])
EXTENSION = TypeAdapter(Extension)


def parse(name: str, text: str, shape: TypeAdapter[T]) -> T:
    check_size(f"characters in {name}", len(text), limits.RECONCILIATION_CHARACTERS)
    try:
        return shape.validate_json(text)
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, (name, *fault['loc'])))}: {fault['msg']}" for fault in error.errors()[:5])
        raise InputError("; ".join(faults)) from error


def check_size(what: str, size: int, most: int) -> None:
    if size > most:
        raise LimitError(f"A request has at most {most:,} {what}, not {size:,}")


@dataclass
class Named:
    id: str
    name: str


CONCEPT = Named(plain(SKOS.Concept), "Concept")


@dataclass
class Described(Named):
    description: str


@dataclass
class ReconciliationCandidate(Described):
    """A concept that a cell may mean. `score` is from 0 to 100."""

    score: float
    match: bool
    type: list[Named]


@dataclass
class ReconciliationResult:
    result: list[ReconciliationCandidate]


@dataclass
class Completions:
    result: list[Described]


@dataclass
class PropertyProposal:
    type: str
    properties: list[Named]


Cell = dict[str, str | bool]


@dataclass
class ExtendedData:
    """The cells of new columns. For each id and property, `rows` has values as `{str}`, `{bool}` or `{id, name}`."""

    meta: list[dict[str, Any]]
    rows: dict[str, dict[str, list[Cell]]]


@dataclass
class ServiceManifest:
    versions: list[str]
    name: str
    identifierSpace: str
    schemaSpace: str
    serviceVersion: str
    defaultTypes: list[Named]
    batchSize: int
    view: dict[str, str]
    preview: dict[str, str | int]
    suggest: dict[str, dict[str, str]]
    extend: dict[str, Any]
