"""Works out what a snapshot records about a dataset, such as its size, languages and title."""

from collections import Counter
from dataclasses import replace

from descant.rdf.graph import Graph
from descant.rdf.namespaces import MADS, RDF, SKOS
from descant.rdf.terms import Term, plain, resource
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.journal.entries import Base, JournalEntry
from descant.store.kinds import Kind
from descant.store.snapshots.manifest import Dataset
from descant.thesaurus import statistics
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.links import LINK_STYLE_PROPERTIES
from descant.thesaurus.editing.style import EditStyle
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.properties import TITLES
from descant.validation.findings import FindingKey


def of_whole(entry: JournalEntry, base: Base, kind: Kind, graphs: Graphs, violations: Counter[FindingKey]) -> Dataset:
    languages = statistics.label_languages(graphs.entailed)
    language = base.settings.language or statistics.main_language(languages)
    return Dataset(
        id=entry.dataset,
        version=entry.version,
        modified=entry.time,
        base=base,
        stated_title=statistics.title(graphs.entailed, language),
        size=kind.size(graphs.entailed),
        has_personal_names=MADS.PersonalName in graphs.stated.distinct_objects(RDF.type),
        may_have_cycles=_may_have_cycles(base, violations),
        triples=len(graphs.stated),
        entailed_triples=len(graphs.entailed),
        violations=violations.total(),
        languages=dict(languages),
        variant_languages=dict(statistics.label_languages(graphs.entailed, SKOS.altLabel)),
        declarations=graphs.schema.declarations,
        link_style=sorted(LINK_STYLE_PROPERTIES.intersection(graphs.stated.tables)),
        edit_style=EditStyle.of(graphs),
    )


def after_edit(
    dataset: Dataset,
    entry: JournalEntry,
    kind: Kind,
    draft: Draft,
    old: Graph,
    new: Graph,
    violations: Counter[FindingKey],
) -> Dataset:
    """Brings the counts up to date from the edit alone. `old` and `new` are the graphs of its changed nodes."""

    def recounted(counts: dict[str, int], predicate: Term) -> dict[str, int]:
        before, after = (statistics.label_languages(graph, predicate) for graph in (old, new))
        return dict(Counter(counts) + after - before)

    return replace(
        dataset,
        version=entry.version,
        modified=entry.time,
        size=dataset.size + kind.size(new) - kind.size(old),
        may_have_cycles=_may_have_cycles(dataset.base, violations),
        triples=dataset.triples + len(draft.added) - len(draft.removed),
        entailed_triples=dataset.entailed_triples + len(new) - len(old),
        violations=violations.total(),
        languages=recounted(dataset.languages, SKOS.prefLabel),
        variant_languages=recounted(dataset.variant_languages, SKOS.altLabel),
    )


def changes_schemes(draft: Draft) -> bool:
    """Says whether a draft adds, removes or renames a concept scheme."""
    for (_, old), (_, new) in draft.changed_nodes().values():
        was, now = (SKOS.ConceptScheme in said.get(RDF.type, ()) for said in (old, new))
        if was != now or (now and any(old.get(p) != new.get(p) for p in TITLES)):
            return True
    return False


def with_schemes_of(index: SqliteIndex, dataset: Dataset) -> Dataset:
    """Brings up to date what a dataset takes from its schemes: its title, and the scheme of concepts that name none."""
    schemes = list(map(resource, index.groups("scheme")))
    main = [s for s in schemes if not schemes[1:] or index.count_naming(plain(s)) * 2 > index.count_naming(None)]
    title = statistics.first_title(map(index.outline, sorted(main)), dataset.default_language)
    style = replace(dataset.edit_style, only_scheme=schemes[0] if len(schemes) == 1 else None)
    return replace(dataset, stated_title=title, edit_style=style)


def _may_have_cycles(base: Base, violations: Counter[FindingKey]) -> bool:
    checked = base.settings.validation.active().get("cycle") == "violation"
    return not checked or any(rule == "cycle" for rule, _, _ in violations)
