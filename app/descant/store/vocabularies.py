"""Vocabularies as a kind of dataset."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from descant.rdf.graph import Description, Graph
from descant.rdf.namespaces import DC, DCT
from descant.rdf.terms import Term, Triple, plain, resource
from descant.store.journal.entries import VOCABULARY
from descant.store.kinds import Loss
from descant.store.snapshots import triplestore
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import gate
from descant.thesaurus import changes, statistics
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.index import Hierarchy, Node
from descant.validation import checking, neighbourhood
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.settings import RuleSettings

_SUBJECT_PROPERTIES = frozenset(
    {DCT.subject, DC.subject, DCT.type, DCT.spatial, DCT.temporal, "<http://xmlns.com/foaf/0.1/topic>"}
    | {f"<{scheme}://schema.org/{name}>" for scheme in ("http", "https") for name in ("about", "genre")}
)


class VocabularyKind:
    """Implements `kinds.Kind` for SKOS vocabularies."""

    name = VOCABULARY
    description = "a vocabulary"
    index_suffixes = ()

    def size(self, entailed: Graph) -> int:
        return statistics.concept_count(entailed)

    def violations(self, entailed: Graph, settings: RuleSettings) -> list[Observation]:
        return checking.check(entailed, settings, only=gate.blocking_rules(settings))

    def judge_edit(self, snapshot: Snapshot, id: str, draft: Draft) -> gate.Verdict:
        """Validates the vocabulary before and after the edit, and blames the edit for the difference.

        Only the edit's neighbourhood is validated, unless a rule that could refuse it needs to see everything.
        """
        dataset, index = snapshot.vocabulary(id), snapshot.indexes[id]
        settings, changed = dataset.base.settings.validation, draft.changed_nodes()
        blocking = gate.blocking_rules(settings)
        reported = [rule for rule, severity in settings.active().items() if severity != "info"]
        rules = {rule for rule in reported if catalogue().reach(rule) != "vocabulary"}
        unchanged = index.concept_other_than({plain(node) for node in changed})
        subjects = partial(triplestore.subjects, snapshot.database, id)
        if unchanged and blocking <= rules and (around := neighbourhood.extract(index, draft, unchanged, subjects)):
            old, new = around
        else:
            old = index.graph(entailed=True)
            was, now = draft.changed_graphs()
            new, rules = old.minus(was).plus(now), rules | blocking
        before, after = (checking.check(g, settings, only=rules, lang=dataset.default_language) for g in (old, new))
        added = checking.beyond(after, Counter(observation.finding.key for observation in before))
        on_record = snapshot.accepted_violations(id) + gate.count_violations(after) - gate.count_violations(before)
        cleared = checking.beyond(before, Counter(observation.finding.key for observation in after))
        return gate.Verdict([each.finding for each in added], on_record, [each.finding for each in cleared])

    def compare_whole(self, old: Graphs, new: Graphs) -> Diff:
        return changes.between(old, new)

    def compare_edit(
        self, snapshot: Snapshot, id: str, old: Hierarchy, new: Hierarchy, added: set[Triple], removed: set[Triple]
    ) -> Diff:
        thesaurus = snapshot.thesauri[id]
        return changes.compare(old, new, thesaurus.schema, added, removed, thesaurus.default_language)

    def indexing(
        self, stem: Path, nodes: Iterable[tuple[Term, Node]], describe: Callable[[Term], Description]
    ) -> Iterable[tuple[Term, Node]]:
        return nodes

    def dependents(self, snapshot: Snapshot, loss: Loss) -> Iterator[str]:
        """Finds the resources that were loaded as plain RDF and have the concept as their subject or genre."""
        for uri in loss.uris:
            for home, subject, predicate in triplestore.references(snapshot.database, loss.vocabulary, resource(uri)):
                if predicate in _SUBJECT_PROPERTIES and home in snapshot.thesauri:
                    yield plain(subject)
