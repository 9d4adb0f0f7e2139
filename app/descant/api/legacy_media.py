"""Derives media of performance from older catalogue data, for a MARC file or for an import."""

from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from descant.api.music_sources import media_in_snapshot, media_thesaurus
from descant.errors import InputError
from descant.formats import marc, marc_insertion
from descant.formats.notices import Notice
from descant.formats.sources import Source, SourceLike, as_source, unpack
from descant.music.legacy.deriving import Derivation, DerivationReport, Outcome
from descant.music.legacy.instrumentation import InstrumentationDeriver
from descant.music.legacy.terms import Terms
from descant.store.snapshots.snapshot import Snapshot

if TYPE_CHECKING:
    from descant.api.store import Store

_WITHOUT_LCMPT = (
    "LCMPT is not loaded, so only the commoner instruments, voices and ensembles are known. A record with any other "
    "is left for a cataloguer, and a field gets $2 lcmpt only if all its terms are known to be LCMPT's."
)


def derive_media(
    file: SourceLike, *, encoding: str | None = None, store: "Store | None" = None, media_vocab: str | None = None
) -> Derivation:
    """Adds field 382 to each MARC record whose medium is certain, and gives the new file's bytes. Writes nothing.

    The records keep their format and all their other fields. The report lists what is left for a cataloguer.
    """
    if store is None and media_vocab:
        raise InputError(f"There is no store in which to find the vocabulary {media_vocab!r}")
    source = as_source(file)
    unpacked = list(islice(unpack(replace(source, encoding=encoding or source.encoding)), 2))
    if len(unpacked) != 1:
        raise InputError(f"{source.name} is an archive that does not hold just one file. Give one MARC file at a time.")
    return _derive(unpacked[0], Terms(media_thesaurus(store, media_vocab)))


def _derive(source: Source, terms: Terms) -> Derivation:
    if not marc.is_marc(source):
        raise InputError(f"{source.name} is not MARC. Give binary MARC, MARCXML or MarcEdit's text.")
    notices: list[Notice] = []
    records = list(marc.records(source, notices))
    if all(record.is_authority for record in records):
        raise InputError(f"{source.name} has no bibliographic records in it")
    outcomes = [Outcome(record, terms) for record in records]
    content, refusals = marc_insertion.insert(source, records, [list(outcome.added) for outcome in outcomes])
    for position, reason in refusals.items():
        outcomes[position].withdraw(reason)
    report = DerivationReport(marc_insertion.format_of(source), len(records))
    report.notices = [notice.message for notice in notices] + [_WITHOUT_LCMPT] * (not terms.has_lcmpt)
    for outcome in outcomes:
        outcome.count_in(report)
    # The records that say nothing of their medium can be most of a file, so they come last.
    report.questions.sort(key=lambda question: question.field is None)
    return Derivation(content, report)


def deriver_for(snapshot: Snapshot) -> InstrumentationDeriver:
    """Returns what derives instrumentation during an import, with the snapshot's thesaurus of media."""
    return InstrumentationDeriver(partial(media_in_snapshot, snapshot))
