"""Validates and compares files, without a store."""

import re
from dataclasses import replace
from itertools import chain
from typing import cast

from descant.errors import InputError
from descant.formats.decoding import text_head
from descant.formats.reading import read, read_vocabulary
from descant.formats.sources import Source, SourceLike, as_source, files_in, unpack
from descant.formats.term_lists import Defaults
from descant.formats.term_lists.detection import kind_of
from descant.rdf.graph import bulk_work
from descant.rdf.namespaces import SM
from descant.thesaurus import changes
from descant.thesaurus.changes import Diff
from descant.thesaurus.graphs import Graphs
from descant.validation import checking
from descant.validation.catalogue import DEFAULT_PROFILE
from descant.validation.engines import Engine, engine_named
from descant.validation.reports import Validation, read_baseline
from descant.validation.settings import RuleSettings

_TURTLE = re.compile(r"(?m)^@prefix\s")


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
    own = None
    if isinstance(profile, Source):
        from descant.records.profiles import profile_given

        own = profile_given(profile)
    settings = (settings or RuleSettings()).with_profile(own.rules if own else cast(str | None, profile))
    settings.check()
    unchosen = profile is None and settings.profile == DEFAULT_PROFILE
    known = read_baseline(as_source(baseline)) if baseline else None
    run, abridged = engine_named(engine), abridged and known is None
    parts = []
    for group in [[file] for file in files_in(files)] if each else [files_in(files)]:
        # Each file is unpacked once, since a large one takes seconds.
        unpacked = [list(unpack(as_source(file))) for file in group]
        sources = list(chain.from_iterable(unpacked))
        if settings.is_for_records or (unchosen and all(_is_of_records(members[0]) for members in unpacked)):
            from descant.api.record_files import validate_records

            parts.append(validate_records(sources, settings, own, run))
        else:
            parts.append(_of_vocabulary(sources, settings, run, lang, abridged))
    report = Validation.joined(parts) if len(parts) > 1 else parts[0]
    return report if known is None else report.without(known)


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


def _is_of_records(source: Source) -> bool:
    head = text_head(source)
    # The code for records takes a tenth of a second to import, which a vocabulary in Turtle is spared.
    if _TURTLE.search(head) and SM.base not in head:
        return False
    from descant.api.record_files import is_of_records

    return is_of_records(source)


def _of_vocabulary(
    sources: list[Source], settings: RuleSettings, engine: Engine, lang: str | None, abridged: bool
) -> Validation:
    reading = read_vocabulary(sources, packed=True)
    graphs = Graphs.of(reading.graph)
    observations = checking.check_reading(reading, graphs, settings, engine=engine, lang=lang, abridged=abridged)
    report = Validation.of(observations, settings.profile, [d.name for d in reading.documents], graphs.concept_count())
    return replace(report, summaries=reading.summaries)
