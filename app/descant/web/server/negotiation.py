"""Chooses a response's format and language from the request's parameters and headers."""

from collections.abc import Mapping
from functools import lru_cache

from fastapi import Request

from descant import limits
from descant.errors import InputError, LimitError
from descant.formats.writing import SYNTAXES, find_syntax

Offers = Mapping[str, str]
"""Format names by media type, in the server's order of preference."""

JSON: Offers = {"application/json": "json"}
RDF: Offers = {syntax.media_type: syntax.name for syntax in SYNTAXES}


def acceptable(request: Request, offers: Offers) -> list[str]:
    """Returns the names of the offered formats that the Accept header allows, best first."""
    return [offers[media_type] for media_type in _ranked(request.headers.get("accept") or "*/*", tuple(offers))]


def choose_format(request: Request, asked: str | None, offers: Offers) -> str:
    """Returns the offered format that the `format` parameter names, or else the best for the Accept header."""
    if asked:
        names = list(dict.fromkeys(offers.values()))
        syntax = find_syntax(asked)
        for name in (asked, offers.get(asked), syntax and syntax.name):
            if name in names:
                return name
        raise InputError(f"Unknown format {asked!r}. Choose from: {', '.join(names)}")
    # A browser asks for XML above anything else, but the person behind it is better served by our first choice.
    if "text/html" not in offers and request.headers.get("accept", "").startswith("text/html"):
        return next(iter(offers.values()))
    for name in acceptable(request, offers):
        return name
    raise InputError(f"This can be given as: {', '.join(offers)}", acceptable=list(offers))


def languages(request: Request, asked: str | None) -> list[str]:
    """Returns the wanted languages, best first: those of the `lang` parameter, then those of Accept-Language."""
    if len(asked or "") > limits.LANGUAGES_CHARACTERS:
        raise LimitError(f"lang has at most {limits.LANGUAGES_CHARACTERS:,} characters")
    header = request.headers.get("accept-language", "")[: limits.LANGUAGES_CHARACTERS]
    ranges = sorted(_weighted(header), key=lambda item: -item[1])
    return [*(asked or "").split(","), *(tag for tag, weight in ranges if weight > 0 and tag != "*")]


@lru_cache(maxsize=256)
def _ranked(header: str, media_types: tuple[str, ...]) -> list[str]:
    ranges = dict(_weighted(header))

    def rank(media_type: str) -> tuple[float, int]:
        patterns = (media_type, f"{media_type.partition('/')[0]}/*", "*/*")
        return next(((-ranges[p], vagueness) for vagueness, p in enumerate(patterns) if p in ranges), (0, 0))

    return [media_type for media_type in sorted(media_types, key=rank) if rank(media_type)[0] < 0]


@lru_cache(maxsize=256)
def _weighted(header: str) -> list[tuple[str, float]]:
    """Parses an Accept or Accept-Language header into its values and their q weights."""
    ranges = []
    for part in header.lower().split(",")[:50]:
        value, *parameters = (piece.strip() for piece in part.split(";"))
        try:
            weight = next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0)
        except ValueError:
            weight = 1.0
        ranges.append((value, weight))
    return ranges
