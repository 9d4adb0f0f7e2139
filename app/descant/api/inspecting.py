"""Shows how a file would be read, without storing or validating it."""

from collections import defaultdict
from dataclasses import dataclass, field

from descant.formats import marc, tables
from descant.formats.doubts import Doubt
from descant.formats.reading import Reading, read_despite_doubts
from descant.formats.sources import Source, SourceLike, as_source, is_office_document, unpack
from descant.formats.term_lists import Defaults, plans
from descant.formats.term_lists.detection import kind_of
from descant.formats.term_lists.plans import Column
from descant.formats.term_lists.sheets import delimiter_of
from descant.rdf.graph import Graph, bulk_work
from descant.rdf.namespaces import RDF, RDFS, SKOS
from descant.rdf.terms import Term, language, plain
from descant.records.results import RecordsReading
from descant.thesaurus.graphs import Graphs

# The tree shows this many concepts of a family, on each level from the top.
_BRANCH_WIDTHS = (4, 3, 2)
NOTES_SHOWN = 20
_CELL_WIDTH = 200


@dataclass
class Branch:
    """One line of the tree. `depth` is 0 for a top concept, and `narrower` counts all the concepts directly below."""

    depth: int
    label: str
    narrower: int


@dataclass
class SheetPlan:
    """The plan for one table, with its first rows."""

    name: str
    layout: str
    columns: list[Column]
    rows: list[list[str]]


@dataclass
class Inspection:
    """How a file would be read. With `doubts`, a load would stop, and the counts are those of the best guess.

    `layout`, `columns` and `rows` are those of the largest of the `sheets`. `links` counts broader links. `tree` has
    the first branches under the `tops`. `notes` has the first of the `note_count` things that were assumed or left
    out. `roles` and `layouts` list what can be chosen. A file of catalogue records has `records` and notes, and no
    concepts.
    """

    file: str
    format: str
    layout: str | None = None
    columns: list[Column] = field(default_factory=list)
    concepts: int = 0
    links: int = 0
    doubts: list[Doubt] = field(default_factory=list)
    collections: int = 0
    tops: int = 0
    tree: list[Branch] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    sheets: list[SheetPlan] = field(default_factory=list)
    summaries: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    note_count: int = 0
    roles: list[str] = field(default_factory=list)
    layouts: dict[str, str] = field(default_factory=dict)
    records: RecordsReading | None = None


def inspect(file: SourceLike, *, profile: SourceLike | None = None) -> Inspection:
    """Returns the plan by which a file would be read, what it would give, and any doubts. A doubt does not raise.

    The file is read as catalogue records if it clearly has those, or if `profile` gives a record profile.
    """
    from descant.api import record_files

    source = as_source(file)
    if not profile and (source.layout or not record_files.is_of_records(source)):
        return inspection_of(source, Defaults())
    format, records, notes = record_files.inspect_records(source, profile)
    return Inspection(source.name, format, notes=notes[:NOTES_SHOWN], note_count=len(notes), records=records)


@bulk_work()
def inspection_of(source: Source, defaults: Defaults) -> Inspection:
    reading = read_despite_doubts([source], defaults)
    graph = Graphs.of(reading.graph).entailed
    concepts = set(graph.instances(SKOS.Concept, by=RDF.type))
    children = defaultdict(list)
    for lower, upper in graph.pairs(SKOS.broader):
        if upper in concepts and lower in concepts:
            children[upper].append(lower)
    tops = concepts.difference(*children.values())
    parts = sorted(reading.parts, key=lambda part: -len(part.entries))
    sheets = [
        SheetPlan(p.document.name, p.plan.layout, p.plan.columns, [[c[:_CELL_WIDTH] for c in row] for row in p.rows])
        for p in parts
    ]
    columns = sheets[0].columns if sheets else []
    levels = [f"level{n}" for n in range(1, min(len(columns), 12) + 1)]
    return Inspection(
        file=source.name,
        format=_format_of(next(unpack(source)), reading),
        layout=sheets[0].layout if sheets else None,
        columns=columns,
        concepts=len(concepts),
        links=sum(map(len, children.values())),
        doubts=reading.doubts,
        collections=len(graph.instances(SKOS.Collection, by=RDF.type)),
        tops=len(tops),
        tree=_branches(graph, children, list(tops), 0),
        rows=sheets[0].rows if sheets else [],
        sheets=sheets,
        summaries=reading.summaries,
        notes=reading.notes[:NOTES_SHOWN],
        note_count=len(reading.notes),
        roles=list(dict.fromkeys([*plans.ROLES, *levels, *(column.role for column in columns)])),
        layouts=plans.LAYOUTS,
    )


def _format_of(source: Source, reading: Reading) -> str:
    if is_office_document(source):
        return "workbook"
    if (kind := kind_of(source)) == "table":
        return "csv" if delimiter_of(tables.read_text(source, [])) else "text"
    syntax = reading.documents[0].syntax
    return kind or (syntax.name if syntax else "marc" if marc.is_marc(source) else "owl")


def _branches(graph: Graph, children: dict[Term, list[Term]], nodes: list[Term], depth: int) -> list[Branch]:
    """Returns the first few of some concepts, those with narrower ones first, each followed by its own branches."""
    found = []
    for node in sorted(nodes, key=lambda node: (node not in children, _label(graph, node)))[: _BRANCH_WIDTHS[depth]]:
        below = children.get(node, [])
        found.append(Branch(depth, _label(graph, node), len(below)))
        found += _branches(graph, children, below, depth + 1) if depth + 1 < len(_BRANCH_WIDTHS) else []
    return found


def _label(graph: Graph, node: Term) -> str:
    labels = graph.objects(node, SKOS.prefLabel) or graph.objects(node, RDFS.label)
    return plain(min(labels, key=lambda label: (language(label)[:2] not in ("", "en"), label), default=node))
