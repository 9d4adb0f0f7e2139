"""Validates, repairs and compares files, without a store."""

from dataclasses import replace
from itertools import chain
from pathlib import PurePath
from typing import cast

from descant.api.results import Fixed
from descant.errors import InputError, ParseError
from descant.formats import marc, writing
from descant.formats.notices import Notice
from descant.formats.reading import Reading, read, read_vocabulary
from descant.formats.sources import Source, SourceLike, as_source, files_in, unpack
from descant.formats.term_lists import Defaults
from descant.formats.term_lists.detection import holds_terms, kind_of
from descant.rdf.blank_nodes import stable_labels
from descant.rdf.graph import bulk_work
from descant.rdf.terms import iri, literal
from descant.records import profiles, subjects, triples
from descant.records import validation as record_validation
from descant.records.formats import format_of, holds_records, read_records
from descant.records.profiles.model import RecordProfile
from descant.records.subjects import Split
from descant.thesaurus import changes
from descant.thesaurus.changes import Diff
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.lookup import checked_text
from descant.validation import checking, repairs
from descant.validation.catalogue import DEFAULT_PROFILE
from descant.validation.engines import Engine, engine_named
from descant.validation.reports import Validation, read_baseline
from descant.validation.settings import RuleSettings

# A file with no base IRI is read with this one, which must not appear in the repaired file.
_PLACEHOLDER_BASE = "https://relative.invalid/"


@bulk_work()
def validate(
    *files: SourceLike,
    profile: str | Source | None = None,
    settings: RuleSettings | None = None,
    each: bool = False,
    baseline: SourceLike | None = None,
    engine: str | None = None,
    lang: str | None = None,
    abridged: bool = False,
) -> Validation:
    """Checks the files as one vocabulary, or `each` alone. Files of records are checked by a record profile.

    `profile` is the name of a profile, or a `Source` that holds a record profile of your own.
    `baseline` is an earlier JSON report, whose findings are left out.
    `lang` is the language of the labels in messages.
    `abridged` is quicker where a rule has over 1,000 findings: all are counted, but only the first 100 are listed.
    """
    if not files:
        raise InputError("Name at least one file to validate")
    own = profiles.profile_given(profile) if isinstance(profile, Source) else None
    settings = (settings or RuleSettings()).with_profile(own.rules if own else cast(str | None, profile))
    settings.check()
    unchosen = profile is None and settings.profile == DEFAULT_PROFILE
    known = read_baseline(as_source(baseline)) if baseline else None
    run, abridged = engine_named(engine), abridged and known is None
    parts = []
    for group in [[file] for file in files_in(files)] if each else [files_in(files)]:
        sources = list(map(as_source, group))
        of_records = settings.is_for_records or (unchosen and all(map(_is_of_records, sources)))
        parts.append(
            _of_records(sources, settings, own, run)
            if of_records
            else _of_vocabulary(sources, settings, run, lang, abridged)
        )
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
    all_redundant: bool = False,
) -> Fixed:
    """Makes the repairs that have one right answer, and gives the new file's bytes. Writes nothing.

    `declare_tops` makes orphans top concepts, of `scheme` if given. `language` tags untagged text.
    `all_redundant` also removes the redundant links between classes that seem to be there by design.
    The result has the syntax of the input unless `format` names another.
    """
    settings = (settings or RuleSettings()).with_profile(profile)
    settings.check()
    literal("", language)
    source = as_source(file)
    is_rdf = not (marc.is_marc(member := next(unpack(source))) or kind_of(member))
    reading = read([replace(source, base=f"{_PLACEHOLDER_BASE}here/") if is_rdf and not source.base else source])
    syntax = writing.syntax_named(format) if format else _syntax_of(reading)
    _check_nothing_is_lost(reading, syntax)
    choices = repairs.Choices(declare_tops or bool(scheme), iri(scheme) if scheme else None, language, all_redundant)
    outcome = repairs.repair(reading, settings, choices)
    # What the reader passed over or assumed is not in the new file.
    passed_over = [] if is_rdf else [repairs.Repair(n.rule, "", n.message, n.file, n.line) for n in reading.notices]
    # Blank nodes get the labels that the next reading would give them, so fixing twice gives the same bytes.
    labels = stable_labels(outcome.graph)
    relabelled = ((labels.get(s, s), p, labels.get(o, o)) for s, p, o in outcome.graph)
    return Fixed(
        outcome.made,
        outcome.left + passed_over,
        syntax.name,
        writing.write(relabelled, syntax, reading.prefixes, reading.language_tags, f"{_PLACEHOLDER_BASE}here/"),
    )


@bulk_work()
def diff(old: SourceLike, new: SourceLike) -> Diff:
    """Returns what changed from one file to another.

    If a term list is compared with RDF, it takes the RDF's namespace and language, so that their concepts match.
    """
    sources = [as_source(old), as_source(new)]
    graphs: dict[Source, Graphs] = {}
    defaults = None
    for source in sorted(sources, key=lambda source: bool(kind_of(next(unpack(source))))):
        reading = read([source], defaults)
        graphs[source] = Graphs.of(reading.graph)
        defaults = Defaults.behind(reading.graph) if reading.documents[0].syntax else None
    return changes.between(*(graphs[source] for source in sources))


def split_heading(text: str) -> Split:
    """Sorts the parts of an LCSH string into the elements of a record."""
    return subjects.split(checked_text(text))


def _is_of_records(source: Source) -> bool:
    return holds_records(source) and not holds_terms(source)


def _of_vocabulary(
    sources: list[Source], settings: RuleSettings, engine: Engine, lang: str | None, abridged: bool
) -> Validation:
    reading = read_vocabulary(sources, packed=True)
    graphs = Graphs.of(reading.graph)
    observations = checking.check_reading(reading, graphs, settings, engine=engine, lang=lang, abridged=abridged)
    report = Validation.of(observations, settings.profile, [d.name for d in reading.documents], graphs.concept_count())
    return replace(report, summaries=reading.summaries)


def _record_profile(sources: list[Source], settings: RuleSettings) -> RecordProfile:
    """Returns the built-in profile that the settings name, or else the one that the files' format calls for."""
    if settings.profile == profiles.OWN_RULES:
        raise InputError("Give the file of your record profile, as in --profile FILE, or validate a stored collection")
    if settings.is_for_records:
        return profiles.built_in(settings.profile)
    is_dublin_core = all(format_of(next(unpack(source))) == "oai_dc" for source in sources)
    return profiles.built_in("dublin-core") if is_dublin_core else profiles.default_profile()


def _of_records(sources: list[Source], settings: RuleSettings, own: RecordProfile | None, engine: Engine) -> Validation:
    profile = own or _record_profile(sources, settings)
    settings, intake = settings.with_profile(profile.rules), read_records(sources, profile=profile)
    for note in profile.notes:
        intake.note(profile.name, note)
    for reason, file, line in intake.unreadable:
        raise ParseError(f"{file}:{line}: {reason}", file=file, line=line)
    keys = triples.keys(item.record for item in intake.items)
    items = {triples.record_node("file", key): item for key, item in zip(keys, intake.items, strict=True)}
    records = (triples.to_triples(node, item.record) for node, item in items.items())
    observations = record_validation.check(records, settings, profile, engine=engine)
    for finding, evidence, _ in observations:
        if item := items.get(triples.owner(evidence.focus or "")):
            finding.file, finding.line = item.file, item.line
    if intake.unmapped:
        listed = ", ".join(f"{name} ({number:,})" for name, number in intake.unmapped.most_common())
        intake.notices.append(
            Notice(
                "assumed-reading",
                intake.files[0] if len(intake.files) == 1 else "",
                None,
                "unmapped",
                f"No element takes: {listed}.",
            )
        )
    observations += checking.of_notices(intake.notices, settings)
    return Validation.of(checking.in_order(observations), profile.rules, intake.files, len(items))


def _check_nothing_is_lost(reading: Reading, syntax: writing.Syntax) -> None:
    name = reading.documents[0].name
    if any(document.named_graphs for document in reading.documents):
        raise InputError(f"{name} has named graphs, which a repaired file would lose")
    if left_out := [notice for notice in reading.notices if notice.loses_data]:
        raise InputError(f"{name}: {left_out[0].message} A repaired file would lose them.")
    terms = chain(chain.from_iterable(reading.graph), (f"<{base}>" for base in reading.prefixes.values()))
    relative = {term for term in terms if term.startswith(_PLACEHOLDER_BASE, 1)}
    can_stay_relative = syntax in (writing.TURTLE, writing.TRIG, writing.RDFXML)
    if any(not (can_stay_relative and term.startswith(f"<{_PLACEHOLDER_BASE}here/")) for term in relative):
        raise InputError(f"{name} has relative IRIs that could not be written back as they are. Give its base IRI.")


def _syntax_of(reading: Reading) -> writing.Syntax:
    document = reading.documents[0]
    if document.syntax is None:
        raise InputError(f"{document.name} is not RDF, and a repaired file is. Name the output, such as fixed.ttl.")
    if document.syntax in (writing.TURTLE, writing.TRIG):
        return writing.NTRIPLES if PurePath(document.name).suffix == ".nt" else writing.TURTLE
    return document.syntax
