"""The stylesheet, the script and the icon."""

from functools import cache
from hashlib import blake2b
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

router = APIRouter()

_MEDIA_TYPES = {"descant.css": "text/css", "descant.js": "text/javascript", "icon.svg": "image/svg+xml"}


@router.get("/static/{name}")
async def asset(name: str) -> Response:
    if name not in _MEDIA_TYPES:
        raise HTTPException(404)
    return Response(_content(name), headers={"Cache-Control": "max-age=31536000"}, media_type=_MEDIA_TYPES[name])


@cache
def path_of(name: str) -> str:
    """Changes with the content, so that a browser can keep each for good."""
    return f"/static/{name}?v={blake2b(_content(name), digest_size=5).hexdigest()}"


@cache
def _content(name: str) -> bytes:
    return (Path(__file__).parent / "static" / name).read_bytes()
