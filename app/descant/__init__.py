"""Descant: a SKOS thesaurus service. The names in `__all__` are the whole public Python API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from descant.errors import (
    AmbiguousError,
    ConflictError,
    DescantError,
    ForbiddenError,
    InputError,
    LimitError,
    NotFoundError,
    ParseError,
    RefusedError,
    StaleVersionError,
    StoreError,
    TooSoonError,
    WorkerError,
)

if TYPE_CHECKING:
    from descant.api.access_points import access_point, access_points, check_access_point, parse_access_point
    from descant.api.collection import Collection
    from descant.api.files import diff, validate
    from descant.api.fixing import fix
    from descant.api.headings import analyse_heading, build_heading, draft_heading_record
    from descant.api.inspecting import inspect
    from descant.api.legacy_media import derive_media
    from descant.api.music_checks import check_music
    from descant.api.record_files import split_heading
    from descant.api.store import Store
    from descant.api.vocabulary import Vocabulary
    from descant.formats.sources import Source
    from descant.validation.settings import RuleSettings

# These are imported on first use, so that `descant --help` and the query workers start at once.
_MODULES = {
    "Collection": "descant.api.collection",
    "RuleSettings": "descant.validation.settings",
    "Source": "descant.formats.sources",
    "Store": "descant.api.store",
    "Vocabulary": "descant.api.vocabulary",
    "access_point": "descant.api.access_points",
    "access_points": "descant.api.access_points",
    "check_access_point": "descant.api.access_points",
    "parse_access_point": "descant.api.access_points",
    "analyse_heading": "descant.api.headings",
    "build_heading": "descant.api.headings",
    "draft_heading_record": "descant.api.headings",
    "check_music": "descant.api.music_checks",
    "derive_media": "descant.api.legacy_media",
    "diff": "descant.api.files",
    "fix": "descant.api.fixing",
    "inspect": "descant.api.inspecting",
    "split_heading": "descant.api.record_files",
    "validate": "descant.api.files",
}

__all__ = [
    "AmbiguousError",
    "Collection",
    "ConflictError",
    "DescantError",
    "ForbiddenError",
    "InputError",
    "LimitError",
    "NotFoundError",
    "ParseError",
    "RefusedError",
    "RuleSettings",
    "Source",
    "StaleVersionError",
    "Store",
    "StoreError",
    "TooSoonError",
    "Vocabulary",
    "WorkerError",
    "access_point",
    "access_points",
    "analyse_heading",
    "build_heading",
    "check_access_point",
    "check_music",
    "derive_media",
    "diff",
    "draft_heading_record",
    "fix",
    "inspect",
    "parse_access_point",
    "split_heading",
    "validate",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'descant' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)
