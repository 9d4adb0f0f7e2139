"""The routes that analyse and build LCSH music headings, and draft their authority records."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict, Field

from descant.api import headings
from descant.api.store import Store
from descant.music.headings.parts import Kind
from descant.music.headings.results import Component, DraftRecord, Heading, HeadingMedium
from descant.music.headings.terms import Family
from descant.web.routes.examples import MEDIA
from descant.web.server import reads
from descant.web.server.responses import as_json, documented

router = APIRouter(prefix="/api/music", tags=["Music"])

_RECORD_TYPES = {"marc": "text/plain", "marcxml": "application/marcxml+xml", "turtle": "text/turtle"}
_HEADING = Heading(
    text="Sonatas (Horn)",
    verdict="pattern",
    reason="A medium of performance may be added to Sonatas without a record.",
    heading="Sonatas (Horn)",
    form="Sonatas",
    media=[HeadingMedium("horn", 1, None, None, None, "wind", f"{MEDIA}horn", "horn")],
    components=[Component("Sonatas", "unchecked", None), Component("Horn music", "unchecked", None)],
    rules=["H 250 2.a.(2)"],
    notes=["No LCSH is loaded, so Descant could not check these components: Sonatas; Horn music."],
)
_RECORD = DraftRecord(
    uri="https://descant.example/drafts/horn-and-organ-music",
    heading="Horn and organ music",
    variants=["Organ and horn music"],
    rules=["H 250 1.b.(2)", "H 250 3"],
    marc="008/06 i\n150 ## $a Horn and organ music\n450 ## $a Organ and horn music\n",
)


class HeadingSources(BaseModel):
    media_vocab: str | None = Field(None, description="The thesaurus of media. By default LCMPT, or the sample.")
    lcsh_vocab: str | None = Field(None, description="The LCSH vocabulary. By default all that are loaded.")


class HeadingQuery(HeadingSources):
    q: str = Field(description="Subdivisions follow -- or $v.", examples=["Sonatas (Horn and organ) $v Scores"])
    kind: Kind | None = Field(None, description="What the term is, if neither Descant nor the loaded LCSH knows.")


class RecordQuery(HeadingQuery):
    q: str = Field(description="The heading to establish.", examples=["Trumpet music (Jazz)"])
    style_use: list[headings.StyleChoice] = Field([], description="Where a style is needed as a qualifier.")
    format: Literal["json", "marc", "marcxml", "turtle"] = "json"


class HeadingPerformer(BaseModel):
    model_config = ConfigDict(extra="forbid")

    term: str
    count: int = 1
    hands: int | None = None
    parts: int | None = Field(None, description="The voice parts of a chorus.")
    players: int | None = None
    family: Family | None = Field(None, description="For a term that the thesaurus of media lacks.")


class HeadingParts(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={"examples": [{"form": "Suites", "media": ["cello", {"term": "flute", "count": 2}]}]},
    )

    form: str | None = Field(None, description="With none, the media decide how the heading begins.")
    media: list[str | HeadingPerformer] | str = Field([], description="In any order.")
    accompaniment: list[str | HeadingPerformer] | str = []
    unaccompanied: bool = False
    style: str | None = None
    language: str | None = None
    arranged: bool = False
    instrument: str | None = Field(None, description="For a heading such as Guitar--Methods.")
    subdivisions: list[str] | str = []


@router.get("/heading", response_model=Heading, responses=documented(_HEADING))
@reads.time_limited
def analyse_heading(store: Store, asked: Annotated[HeadingQuery, Query()]) -> Response:
    """Takes an LCSH heading apart, and says whether it needs an authority record (H 250)."""
    return as_json(headings.analyse_heading(asked.q, store=store, **asked.model_dump(exclude={"q"})))


@router.post("/heading", response_model=Heading, responses=documented(_HEADING))
@reads.time_limited
def build_heading(store: Store, parts: HeadingParts, sources: Annotated[HeadingSources, Query()]) -> Response:
    """Builds an LCSH heading from its parts. Stores nothing."""
    return as_json(headings.build_heading(store=store, **parts.model_dump(), **sources.model_dump()))


@router.get("/heading/record", response_model=DraftRecord, responses=documented(_RECORD, *_RECORD_TYPES.values()))
@reads.time_limited
def draft_heading_record(store: Store, asked: Annotated[RecordQuery, Query()]) -> Response:
    """Drafts a heading's authority record, as MARC and as SKOS. Stores nothing."""
    others = asked.model_dump(exclude={"q", "format"})
    record = headings.draft_heading_record(asked.q, store=store, **others)
    if asked.format == "json":
        return as_json(record)
    return Response(getattr(record, asked.format), media_type=_RECORD_TYPES[asked.format])
