"""Compares two states of a collection, record by record."""

from collections import Counter
from collections.abc import Collection

from descant.rdf.graph import Description
from descant.rdf.terms import Term, Triple, plain
from descant.records import triples
from descant.records.model import Record, Value
from descant.thesaurus.changes import Change, Diff
from descant.thesaurus.index import Hierarchy


def compare(old: Hierarchy, new: Hierarchy, added: Collection[Triple], removed: Collection[Triple]) -> Diff:
    changes = []
    for node in sorted({triples.owner(subject) for subject, _, _ in (*added, *removed)}):
        was, now = _record(old, node), _record(new, node)
        before, after = _statements(was), _statements(now)
        title = now.title or was.title or None
        if before and after:
            changes.append(Change("changed", plain(node), title, sorted(before - after), sorted(after - before)))
        elif before or after:
            changes.append(Change("added" if after else "removed", plain(node), title, [], []))
    return Diff(dict(Counter(change.kind for change in changes)), len(added), len(removed), changes)


def _record(state: Hierarchy, node: Term) -> Record:
    def describe(part: Term) -> Description:
        return state.node(part).stated

    return triples.from_triples(node, describe, triples.profile_of(node, describe))


def _statements(record: Record) -> set[str]:
    """Returns each of the record's values as a line of text for a diff."""
    return {f"{element.name} {_as_text(value)}" for element, values in record.items() for value in values}


def _as_text(value: Value) -> str:
    details = [value.nonFiling, value.type, value.source, value.qualifier, *value.places, value.regionType, value.uri]
    details += [value.point, value.language, value.derivedFrom and f"derived from {value.derivedFrom}"]
    return f'"{value.shown}"' + (f" ({', '.join(filter(None, details))})" if any(details) else "")
