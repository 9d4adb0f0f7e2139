"""Reconstructs any version of a dataset from its journal entries."""

from dataclasses import dataclass, field

from descant.errors import NotFoundError
from descant.rdf.graph import Graph
from descant.rdf.terms import Triple
from descant.store.journal.entries import Base, JournalEntry
from descant.store.journal.files import Journal


@dataclass
class State:
    """A version, as the last load and the net effect of the edits since. `base` is None if the dataset is deleted."""

    base: Base | None = None
    added: set[Triple] = field(default_factory=set)
    removed: set[Triple] = field(default_factory=set)

    def advance(self, entry: JournalEntry) -> None:
        if entry.base or entry.action == "delete":
            self.base, self.added, self.removed = entry.base, set(), set()
        for changed, undone, done in (
            (entry.added, self.removed, self.added),
            (entry.removed, self.added, self.removed),
        ):
            for triple in changed:
                (undone.remove if triple in undone else done.add)(triple)

    def graph(self, journal: Journal) -> Graph:
        loaded = Graph(journal.triples(self.base.triples) if self.base else ())
        return loaded.minus(self.removed).plus(sorted(self.added))

    def shares_base(self, other: "State") -> bool:
        return self.base is not None and self.base == other.base

    def steps_to(self, other: "State") -> tuple[set[Triple], set[Triple]]:
        """Returns the triples to add and to remove to reach a state with the same base."""
        return (
            (other.added - self.added) | (self.removed - other.removed),
            (other.removed - self.removed) | (self.added - other.added),
        )


def state_at(entries: list[JournalEntry], version: int) -> State:
    if not 0 <= version <= len(entries):
        raise NotFoundError(f"{entries[0].vocabulary} has no version {version}. It has 1 to {len(entries)}.")
    state = State()
    for entry in entries[:version]:
        state.advance(entry)
    return state
