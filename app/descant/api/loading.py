"""Works out a load's settings, from those that the caller gives and those that the vocabulary remembers."""

from collections.abc import Callable
from dataclasses import replace

from descant.errors import InputError
from descant.formats.reading import Reading
from descant.formats.sources import Source
from descant.formats.term_lists import Defaults
from descant.formats.term_lists.plans import AUTO
from descant.formats.term_lists.remembered import from_json, to_json
from descant.rdf.terms import iri, language, literal, plain
from descant.store.journal.entries import VOCABULARY, DatasetSettings
from descant.store.snapshots.manifest import default_namespace
from descant.store.snapshots.snapshot import Snapshot
from descant.validation.settings import RuleSettings

Chooser = Callable[[DatasetSettings], DatasetSettings]
"""A function from the settings that a vocabulary remembers to those that it is to have."""

RULES_AT_THE_START = {"no-concepts": "warning"}
"""A vocabulary has to begin without concepts. A file that has none is still a mistake, so a load drops this setting."""


def settings_chooser(
    profile: str | None, rules: RuleSettings | None, title: str | None, lang: str | None, namespace: str | None
) -> Chooser:
    """Returns a function that lays the given settings over the remembered ones.

    It is a function because the remembered settings can change until the writer has the store's lock.
    """

    def choose(remembered: DatasetSettings) -> DatasetSettings:
        kept = remembered.validation
        if kept.rules == RULES_AT_THE_START:
            kept = replace(kept, rules={})
        validation = (rules or kept).with_profile(profile)
        validation.check()
        if validation.is_for_records:
            raise InputError(f"{validation.profile} is the profile for records. Use `descant records import`.")
        return replace(
            remembered,
            validation=validation,
            title=title or remembered.title,
            language=language(literal("", lang)) or remembered.language,
            namespace=plain(iri(namespace)) if namespace else remembered.namespace,
        )

    return choose


def remembering_plans(choose: Chooser, reading: Reading, sources: list[Source]) -> Chooser:
    """Adds the plans of a reading to the settings.

    A load that needed no plan, such as that of an export, leaves the remembered ones for the next that does.
    """
    plans = to_json(part.plan for part in reading.parts) or None
    if plans or any(source.layout == AUTO for source in sources):
        return lambda remembered: replace(choose(remembered), plans=plans)
    return choose


def term_list_defaults(snapshot: Snapshot, id: str, choose: Chooser) -> Defaults:
    """Returns the namespace, language and plans with which a term list is read.

    Each vocabulary has a namespace of its own, so that a term which two of them have is two concepts.
    """
    dataset = snapshot.datasets.get(id)
    settings = choose(dataset.base.settings if dataset and dataset.kind == VOCABULARY else DatasetSettings())
    return Defaults(settings.namespace or default_namespace(id), settings.language, from_json(settings.plans))
