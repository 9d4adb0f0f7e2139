"""Serves the stylesheet, the scripts and the icon."""

from functools import cache
from hashlib import blake2b
from pathlib import Path, PurePosixPath

from fastapi import APIRouter, HTTPException, Response

from descant.web.server import bounds

router = APIRouter()

_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@router.get("/static/{name}")
@router.get("/static/{edition}/{name}")
@bounds.by_size("one of Descant's own files")
async def asset(name: str, edition: str = "") -> Response:
    if name not in _files():
        raise HTTPException(404)
    # During an upgrade, another server's page may ask for an edition that this one does not have.
    headers = {"Cache-Control": "max-age=31536000, immutable" if edition == _edition() else "no-cache"}
    return Response(_files()[name], headers=headers, media_type=_MEDIA_TYPES[PurePosixPath(name).suffix])


def path_of(name: str) -> str:
    """Returns a file's address. It has a hash of all the files, so a browser may keep it and its imports for good."""
    return f"/static/{_edition()}/{name}"


@cache
def _edition() -> str:
    return blake2b(b"".join(_files().values()), digest_size=5).hexdigest()


@cache
def _files() -> dict[str, bytes]:
    paths = sorted((Path(__file__).parent / "static").iterdir())
    return {path.name: path.read_bytes() for path in paths if path.suffix in _MEDIA_TYPES}
