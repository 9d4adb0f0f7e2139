"""The routes that build, parse and check the RDA access points of musical works."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Response
from pydantic import BaseModel, ConfigDict, Field
from pydantic.dataclasses import dataclass

from descant.api import access_points as api
from descant.api.store import Store
from descant.music.access_points.model import Work
from descant.music.access_points.results import AccessPoint, AccessPoints, CheckedAccessPoint, ParsedAccessPoint
from descant.music.access_points.rules import Departure, Rule
from descant.web.server import reads
from descant.web.server.responses import as_json, documented

router = APIRouter(prefix="/api/music", tags=["Music"])

_IN_USE = "The access points already in use, as text or with subfields marked $ or ‡."
_WORK = {"title": "Duets", "medium": [{"term": "violin", "count": 2}]}
_RULES = [Rule.NOT_DISTINCTIVE.value, Rule.MEDIUM.value, Rule.PARTS.value]
_DUETS = AccessPoint("Duets, violins (2)", [("t", "Duets,"), ("m", "violins (2)")], _RULES, [], [])
_CONFLICTING = {"works": [_WORK | {"year": 1790}], "existing": ["Duets, violins (2) (1785)"]}
_DATED = AccessPoint(
    f"{_DUETS.text} (1790)", [*_DUETS.subfields, ("n", "(1790)")], [*_RULES, Rule.INSUFFICIENT.value], [], []
)
_MISWRITTEN = "Duets, $m violin (2)"
_PARSED: dict[str, Any] = {
    "text": "Duets, violin (2)",
    "subfields": [("a", "Duets,"), ("m", "violin (2)")],
    "work": _WORK,
}
_DEPARTURE = Departure(Rule.PARTS.value, '"violin (2)" is written "violins (2)".')
_CHECKED = _PARSED | {"conforms": False, "departures": [_DEPARTURE], "expected": _DUETS}

MediaVocab = Annotated[str | None, Query(description="The thesaurus of media. By default LCMPT, or the sample.")]
AccessPointText = Annotated[str, Query(description="Plain text, or subfields marked $ or ‡.", examples=[_MISWRITTEN])]


@dataclass(config=ConfigDict(extra="forbid"), frozen=True, kw_only=True)
class NewWork(Work):
    existing: list[str] = Field(default_factory=list, description=_IN_USE)


class NewWorks(BaseModel):
    model_config = ConfigDict(extra="forbid")

    works: list[Work]
    existing: list[str] = Field([], description=_IN_USE)


@router.post("/access-point", response_model=AccessPoint, responses=documented(_DUETS))
@reads.time_limited
def access_point(
    store: Store, work: Annotated[NewWork, Body(examples=[_WORK])], media_vocab: MediaVocab = None
) -> Response:
    """Builds the access point of a musical work, by RDA 6.28.1.9 to 6.28.1.11."""
    return as_json(api.access_point(work, existing=work.existing, store=store, media_vocab=media_vocab))


@router.post("/access-points", response_model=AccessPoints, responses=documented(AccessPoints([_DATED], [])))
@reads.time_limited
def access_points(
    store: Store, body: Annotated[NewWorks, Body(examples=[_CONFLICTING])], media_vocab: MediaVocab = None
) -> Response:
    """Builds the access points of several works, with the additions that resolve their conflicts."""
    return as_json(api.access_points(body.works, existing=body.existing, store=store, media_vocab=media_vocab))


@router.get("/access-point/parse", response_model=ParsedAccessPoint, responses=documented(_PARSED))
@reads.time_limited
def parse_access_point(store: Store, q: AccessPointText, media_vocab: MediaVocab = None) -> Response:
    """Takes an existing access point apart into its elements."""
    return as_json(api.parse_access_point(q, store=store, media_vocab=media_vocab))


@router.get("/access-point/check", response_model=CheckedAccessPoint, responses=documented(_CHECKED))
@reads.time_limited
def check_access_point(store: Store, q: AccessPointText, media_vocab: MediaVocab = None) -> Response:
    """Returns an access point's elements, where it departs from the rules, and the form that they prescribe."""
    return as_json(api.check_access_point(q, store=store, media_vocab=media_vocab))
