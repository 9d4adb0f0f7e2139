"""Inspects and validates files of records, and splits a subject heading, without a store."""

from descant.errors import InputError, ParseError
from descant.formats.notices import Notice
from descant.formats.sources import Source, SourceLike, unpack
from descant.formats.term_lists.detection import holds_terms
from descant.records import profiles, subjects, triples
from descant.records import validation as record_validation
from descant.records.formats import format_of, holds_records, read_records
from descant.records.formats.intake import Intake
from descant.records.profiles.model import RecordProfile
from descant.records.results import RecordsReading
from descant.records.subjects import Split
from descant.thesaurus.lookup import checked_text
from descant.validation import checking
from descant.validation.engines import Engine
from descant.validation.reports import Validation
from descant.validation.settings import RuleSettings

_UNREADABLE_SHOWN = 20


def split_heading(text: str) -> Split:
    """Sorts the parts of an LCSH string into the elements of a record."""
    return subjects.split(checked_text(text))


def is_of_records(source: Source) -> bool:
    return holds_records(source) and not holds_terms(source)


def inspect_records(source: Source, profile: SourceLike | None) -> tuple[str, RecordsReading, list[str]]:
    """Returns a file's format, how an import would read it, and notes on that.

    With no profile, a table is read by the built-in one that takes more of its cells.
    """
    format = format_of(next(unpack(source)))
    if profile:
        intake = read_records([source], profile=profiles.profile_given(profile))
    elif format == "table":
        intake = _best_reading(source)
    else:
        intake = read_records([source], profile=_record_profile([source], RuleSettings()))
    reading = RecordsReading(
        profile=intake.profile.name,
        count=len(intake.items),
        columns=intake.columns,
        unmapped=dict(intake.unmapped.most_common()),
        unreadable=[f"{file}:{line}: {reason}" for reason, file, line in intake.unreadable[:_UNREADABLE_SHOWN]],
        first=intake.items[0].record.as_json() if intake.items else None,
    )
    return format, reading, [*intake.profile.notes, *(notice.message for notice in intake.notices)]


def _best_reading(source: Source) -> Intake:
    readings, errors = [], []
    for name in profiles.BUILT_IN:
        try:
            readings.append(read_records([source], profile=profiles.built_in(name)))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    return min(readings, key=lambda intake: intake.unmapped.total())


def validate_records(
    sources: list[Source], settings: RuleSettings, own: RecordProfile | None, engine: Engine
) -> Validation:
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


def _record_profile(sources: list[Source], settings: RuleSettings) -> RecordProfile:
    """Returns the built-in profile that the settings name, or else the one that the files' format calls for."""
    if settings.profile == profiles.OWN_RULES:
        raise InputError("Give the file of your record profile, as in --profile FILE, or validate a stored collection")
    if settings.is_for_records:
        return profiles.built_in(settings.profile)
    is_dublin_core = all(format_of(next(unpack(source))) == "oai_dc" for source in sources)
    return profiles.built_in("dublin-core") if is_dublin_core else profiles.default_profile()
