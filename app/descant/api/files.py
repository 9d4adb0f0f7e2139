"""Work on files, with no store."""

from pathlib import PurePath

from descant.api.results import Fixed
from descant.errors import InputError
from descant.formats import writing
from descant.formats.rdf_parser import DEFAULT_BASE
from descant.formats.reading import Reading, read
from descant.formats.sources import SourceLike, as_source
from descant.rdf.blank_nodes import stable_labels
from descant.rdf.graph import bulk_work
from descant.rdf.terms import iri, literal
from descant.thesaurus import changes
from descant.thesaurus.changes import Diff
from descant.thesaurus.graphs import Graphs
from descant.validation import checking, repairs
from descant.validation.engines import engine_named
from descant.validation.reports import Validation, read_baseline
from descant.validation.settings import RuleSettings


@bulk_work()
def validate(
    *files: SourceLike,
    profile: str | None = None,
    settings: RuleSettings | None = None,
    each: bool = False,
    baseline: SourceLike | None = None,
    engine: str | None = None,
    lang: str | None = None,
) -> Validation:
    """Checks the files as one vocabulary, or `each` alone.

    `baseline` is an earlier JSON report, whose findings are left out.
    `lang` is the language of the labels in messages.
    """
    if not files:
        raise InputError("Name at least one file to validate")
    settings = (settings or RuleSettings()).with_profile(profile)
    settings.check()
    known = read_baseline(as_source(baseline)) if baseline else None
    run = engine_named(engine)
    parts = []
    for group in [[file] for file in files] if each else [list(files)]:
        reading = read(map(as_source, group))
        graphs = Graphs.of(reading.graph)
        observations = checking.check_reading(reading, graphs, settings, engine=run, lang=lang)
        names = [document.name for document in reading.documents]
        parts.append(Validation.of(observations, settings.profile, names, graphs.concept_count()))
    report = Validation.joined(parts) if len(parts) > 1 else parts[0]
    return report if known is None else report.without(known)


@bulk_work()
def fix(
    file: SourceLike,
    *,
    format: str | None = None,
    profile: str | None = None,
    settings: RuleSettings | None = None,
    declare_tops: bool = False,
    scheme: str | None = None,
    language: str | None = None,
) -> Fixed:
    """Makes the repairs that have one right answer, and gives the new file's bytes. Writes nothing.

    `declare_tops` makes orphans top concepts, of `scheme` if given. `language` tags untagged text.
    The result has the syntax of the input unless `format` names another.
    """
    settings = (settings or RuleSettings()).with_profile(profile)
    settings.check()
    literal("", language)
    reading = read([as_source(file)])
    syntax = writing.syntax_named(format) if format else _syntax_of(reading)
    if any(document.named_graphs for document in reading.documents):
        raise InputError(f"{reading.documents[0].name} has named graphs, which a repaired file would lose")
    choices = repairs.Choices(declare_tops or bool(scheme), iri(scheme) if scheme else None, language)
    outcome = repairs.repair(reading, settings, choices)
    # As the next reading will label them, so that fixing twice gives the same bytes.
    labels = stable_labels(outcome.graph)
    triples = ((labels.get(s, s), p, labels.get(o, o)) for s, p, o in outcome.graph)
    return Fixed(outcome.made, outcome.left, writing.write(triples, syntax, reading.prefixes, DEFAULT_BASE))


@bulk_work()
def diff(old: SourceLike, new: SourceLike) -> Diff:
    """What changed from one file to another."""
    return changes.between(*(Graphs.of(read([as_source(file)]).graph) for file in (old, new)))


def _syntax_of(reading: Reading) -> writing.Syntax:
    document = reading.documents[0]
    if document.syntax is None:
        raise InputError(f"{document.name} is not RDF, and a repaired file is. Name the output, such as fixed.ttl.")
    if document.syntax in (writing.TURTLE, writing.TRIG):
        return writing.NTRIPLES if PurePath(document.name).suffix == ".nt" else writing.TURTLE
    return document.syntax
