"""Checks and converts the arguments that several of the library's methods share."""

import getpass
import re
from collections.abc import Iterable
from typing import TypedDict

from descant import limits
from descant.errors import InputError
from descant.formats.search_engines.clauses import Over
from descant.rdf.terms import storable
from descant.store.writes.commit import Request
from descant.thesaurus import explosion, hierarchy
from descant.thesaurus.languages import wanted_languages

Languages = str | Iterable[str] | None
"""Language tags, best first: a list, or one string with commas."""

_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


class WalkArguments(TypedDict, total=False):
    """The options of `explode` and `expand`, for their overloads, whose result type depends on `format` alone."""

    uri: str | None
    label: str | None
    notation: str | None
    relations: str | Iterable[str] | None
    scheme: str | None
    strict: bool
    depth: int | None
    limit: int
    offset: int
    lang: str | Iterable[str] | None
    field: str
    over: Over


def listed_ids(given: str | Iterable[str] | None) -> list[str]:
    """Returns the distinct ids in a list, or in one string with commas or spaces."""
    return list(dict.fromkeys(",".join([given] if isinstance(given, str) else given or ()).replace(",", " ").split()))


def check_page(limit: int, offset: int, most: int) -> None:
    if not 0 <= limit <= most:
        raise InputError(f"limit must be from 0 to {most:,}, not {limit}")
    if not 0 <= offset < 2**31:
        raise InputError(f"offset must be a count of results to skip, not {offset}")


def walk_options(
    relations: str | Iterable[str] | None,
    strict: bool,
    depth: int | None,
    limit: int,
    offset: int,
    lang: Languages,
    scheme: str | None = None,
) -> explosion.Options:
    check_page(limit, offset, limits.EXPLOSION_PAGE_MAX)
    if depth is not None and depth < 0:
        raise InputError(f"depth must be 0 or more, not {depth}")
    types, wanted = hierarchy.link_types(relations), wanted_languages(lang)
    return explosion.Options(types, strict, depth, limit, offset, wanted, scheme)


def page_end(limit: int | None, offset: int) -> int | None:
    """Checks a page of a list that is browsed, and returns where the page ends. With no limit it has no end."""
    check_page(limit or 0, offset, limits.EXPLOSION_PAGE_MAX)
    return None if limit is None else offset + limit


def check_id(id: str) -> None:
    if not _ID.fullmatch(id):
        raise InputError(f"{id!r} cannot be an id. Use up to 64 lower-case letters, digits, - and _.")


def request_for(id: str, author: str | None, message: str, if_version: int | None) -> Request:
    """Describes a write for the history."""
    return Request(id, author_or_user(author), storable(message), if_version)


def author_or_user(author: str | None) -> str:
    """Returns the author's name, which defaults to that of the user who runs this process."""
    try:
        return storable(author or getpass.getuser())
    except (KeyError, OSError):
        return "unknown"


def listed(names: Iterable[str]) -> str:
    """Joins the first five names for a message, and counts the rest."""
    every = list(names)
    return ", ".join(every[:5]) + (f" and {len(every) - 5:,} more" if len(every) > 5 else "")


def named_briefly(files: Iterable[str]) -> str:
    """Lists files without their folders, for a message in the history."""
    return listed(name.rpartition("/")[2] or name for name in map(without_private_parts, files))


def without_private_parts(file: str) -> str:
    """Returns a file's name without its folders, or its URL without any password or query. Anyone can read history."""
    if url := re.match(r"(https?://)(?:[^/?#]*@)?([^?#]*)", file, re.IGNORECASE):
        return url[1] + url[2]
    return file.rpartition("/")[2] or file
