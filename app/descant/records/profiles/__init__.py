"""Record profiles: the built-in ones, users' own files, and the one that a collection has stored."""

from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path, PurePath

import orjson

from descant import bundled
from descant.errors import InputError
from descant.formats.reading import read
from descant.formats.sources import Source, SourceLike, as_source, unpack
from descant.rdf.graph import Description, Graph
from descant.rdf.namespaces import DESCANT
from descant.rdf.terms import Term, Triple, from_ntriples, literal, plain, to_ntriples
from descant.records.profiles import dctap, shacl
from descant.records.profiles.model import RecordProfile

DEFAULT_PROFILE = "in-harmony"
BUILT_IN = (DEFAULT_PROFILE, "dublin-core")
OWN_RULES = "own-records"
"""The profile of rules for records whose own profile is a user's file."""


@cache
def built_in(name: str) -> RecordProfile:
    if name not in BUILT_IN:
        raise InputError(
            f"Unknown record profile {name!r}. Choose {' or '.join(BUILT_IN)}, or give a file of your own."
        )
    return shacl.profile_of(read([Source.from_path(bundled.SHAPES / f"{name}.ttl")]).graph, name, name, name)


def default_profile() -> RecordProfile:
    return built_in(DEFAULT_PROFILE)


def profile_given(given: SourceLike) -> RecordProfile:
    """Returns the built-in profile with this name, or the profile in this file of SHACL or DCTAP."""
    if isinstance(given, str) and (given in BUILT_IN or not (PurePath(given).suffix or Path(given).exists())):
        return built_in(given)
    source = next(unpack(as_source(given)))
    for name in BUILT_IN:
        if source.content == Path(bundled.SHAPES, f"{name}.ttl").read_bytes():
            return built_in(name)
    graph, notes = dctap.read(source) or (_read_shacl(source), [])
    if DESCANT.valueNodesIn in graph.tables:
        raise InputError(
            f"{source.name} has values with parts, which only {DEFAULT_PROFILE} can check. "
            "To add rules to that profile, name your shapes in a --config file."
        )
    name = PurePath(source.name).stem
    return _from_stored(literal(orjson.dumps({"name": name, "notes": notes, "shacl": to_ntriples(graph)}).decode()))


def _read_shacl(source: Source) -> Graph:
    if not source.content.strip():
        raise InputError(f"{source.name} is empty")
    try:
        return read([source]).graph
    except InputError as error:
        error.add_note("A record profile is SHACL, or a DCTAP table with a propertyID column.")
        raise


def stored_in(description: Description) -> RecordProfile:
    """Returns the profile that a collection's own node has. One that has none is of the default profile."""
    stored = description.get(DESCANT.recordProfile)
    return _from_stored(stored[0]) if stored else default_profile()


def to_triples(collection: Term, profile: RecordProfile) -> Iterator[Triple]:
    if profile.stored != DEFAULT_PROFILE:
        yield collection, DESCANT.recordProfile, literal(profile.stored)


@lru_cache(maxsize=64)
def _from_stored(term: Term) -> RecordProfile:
    if (text := plain(term)) in BUILT_IN:
        return built_in(text)
    stored = orjson.loads(text)
    graph = Graph(from_ntriples(line) for line in stored["shacl"].split("\n") if line)
    return shacl.profile_of(graph, stored["name"], OWN_RULES, text, stored["notes"])
