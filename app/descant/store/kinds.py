"""The protocol through which the store handles any kind of dataset, such as a vocabulary or a collection of records."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, Protocol

from descant.rdf.graph import Description, Graph
from descant.rdf.terms import Term, Triple
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes.gate import Verdict
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.index import Hierarchy, Node
from descant.validation.checking import Observation
from descant.validation.settings import RuleSettings


class Loss(NamedTuple):
    """What one concept of a vocabulary would lose in a write.

    If the concept goes, `uris` has its URI and those of the concepts that it replaced. If it stays, `uris` is empty.
    """

    vocabulary: str
    concept: str
    uris: list[str]
    labels: set[str]


class Kind(Protocol):
    """Says how datasets of one kind are validated, compared, indexed and protected.

    The journal stores `name` with each dataset. Messages use it as a noun, and `description` as a phrase.
    """

    name: str
    description: str

    @property
    def index_suffixes(self) -> tuple[str, ...]:
        """The suffixes of the files that `indexing` writes."""

    def size(self, entailed: Graph) -> int:
        """Counts the items in a graph, such as its concepts or records."""

    def violations(self, entailed: Graph, settings: RuleSettings) -> list[Observation]:
        """Validates a whole dataset, with only the rules that can refuse a write."""

    def judge_edit(self, snapshot: Snapshot, id: str, draft: Draft) -> Verdict:
        """Validates an edit, and gives the same violations as validating the whole dataset would."""

    def compare_whole(self, old: Graphs, new: Graphs) -> Diff:
        """Describes the changes between two versions that are both in memory."""

    def compare_edit(
        self, snapshot: Snapshot, id: str, old: Hierarchy, new: Hierarchy, added: set[Triple], removed: set[Triple]
    ) -> Diff:
        """Describes the changes between two versions that differ in only these stated triples."""

    def indexing(
        self, stem: Path, nodes: Iterable[tuple[Term, Node]], describe: Callable[[Term], Description]
    ) -> Iterable[tuple[Term, Node]]:
        """Passes all the nodes on to the lookup index, and meanwhile writes any other index that the kind needs."""

    def dependents(self, snapshot: Snapshot, loss: Loss) -> Iterable[str]:
        """Gives the URIs of the items, in datasets of this kind, that the loss would cut off from the concept."""
