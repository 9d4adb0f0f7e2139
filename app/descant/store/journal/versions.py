"""Reconstructs any version of a dataset from its journal entries."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from descant.errors import NotFoundError
from descant.rdf.graph import Graph
from descant.rdf.terms import Triple
from descant.store.journal.entries import Base, JournalEntry
from descant.store.journal.files import Journal


@dataclass
class State:
    """A version, as the last load and the net effect of the edits since. `base` is None if the dataset is deleted.

    `is_whole` is false if one of the writes that made this version was lost to damage.
    """

    base: Base | None = None
    added: set[Triple] = field(default_factory=set)
    removed: set[Triple] = field(default_factory=set)
    is_whole: bool = True

    @classmethod
    def after(cls, entries: Iterable[JournalEntry]) -> "State":
        state = cls()
        for entry in entries:
            if starts_afresh(entry):
                state = cls(entry.base)
            state.is_whole &= entry.action != "lost"
            for triple in entry.added:
                (state.removed.remove if triple in state.removed else state.added.add)(triple)
            for triple in entry.removed:
                (state.added.remove if triple in state.added else state.removed.add)(triple)
        return state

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


def starts_afresh(entry: JournalEntry) -> bool:
    """Returns whether the entry says all there is to know of its version, whatever came before."""
    return entry.base is not None or entry.action == "delete"


def entries_needed(journal: Journal, sequences: list[int]) -> list[JournalEntry]:
    """Reads the last of these entries, and as many before it as its version depends on. They come oldest first."""
    entries = []
    for sequence in reversed(sequences):
        entries.append(journal.entry(sequence))
        if starts_afresh(entries[-1]):
            break
    return entries[::-1]


def state_at(journal: Journal, id: str, sequences: list[int], version: int) -> State:
    """Returns one version of the dataset that has these entries. Version 0 is empty."""
    if not 0 <= version <= len(sequences):
        raise NotFoundError(f"{id} has no version {version}. It has 1 to {len(sequences)}.")
    state = State.after(entries_needed(journal, sequences[:version]))
    if not state.is_whole:
        raise NotFoundError(f"Version {version} of {id} depends on a write that was lost to damage.")
    return state
