"""The settings that a load is made under."""

from collections.abc import Callable

from descant.errors import InputError
from descant.formats.term_lists import Defaults
from descant.rdf.terms import iri, language, literal, plain
from descant.store.journal.entries import VOCABULARY, DatasetSettings
from descant.store.snapshots.manifest import default_namespace
from descant.store.snapshots.snapshot import Snapshot
from descant.validation.settings import RuleSettings

Chooser = Callable[[DatasetSettings], DatasetSettings]
"""From the settings that a vocabulary remembers to those that it is to have."""


def settings_chooser(
    profile: str | None, rules: RuleSettings | None, title: str | None, lang: str | None, namespace: str | None
) -> Chooser:
    def choose(remembered: DatasetSettings) -> DatasetSettings:
        validation = (rules or remembered.validation).with_profile(profile)
        validation.check()
        if validation.is_for_records:
            raise InputError(f"{validation.profile} is the profile for records. Use `descant records import`.")
        return DatasetSettings(
            validation,
            title or remembered.title,
            language(literal("", lang)) or remembered.language,
            plain(iri(namespace)) if namespace else remembered.namespace,
        )

    return choose


def term_list_defaults(snapshot: Snapshot, id: str, choose: Chooser) -> Defaults:
    """Each vocabulary mints in a namespace of its own, so that a term which two of them have is two concepts."""
    dataset = snapshot.manifest.datasets.get(id)
    settings = choose(dataset.base.settings if dataset and dataset.kind == VOCABULARY else DatasetSettings())
    return Defaults(settings.namespace or default_namespace(id), settings.language)
