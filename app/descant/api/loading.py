"""The settings that a load is made under."""

from collections.abc import Callable

from descant.errors import InputError
from descant.formats.term_lists import Defaults
from descant.rdf.terms import iri, language, literal, plain
from descant.records.elements import PROFILE
from descant.store.journal import VocabularySettings
from descant.store.manifest import default_namespace
from descant.store.snapshots import Snapshot
from descant.validation.settings import RuleSettings

Chooser = Callable[[VocabularySettings], VocabularySettings]
"""From the settings that a vocabulary remembers to those that it is to have."""


def settings_chooser(
    profile: str | None, rules: RuleSettings | None, title: str | None, lang: str | None, namespace: str | None
) -> Chooser:
    def choose(remembered: VocabularySettings) -> VocabularySettings:
        validation = (rules or remembered.validation).with_profile(profile)
        validation.check()
        if validation.profile == PROFILE:
            raise InputError(f"{PROFILE} is the profile for records. Use `descant records import`.")
        return VocabularySettings(
            validation,
            title or remembered.title,
            language(literal("", lang)) or remembered.language,
            plain(iri(namespace)) if namespace else remembered.namespace,
        )

    return choose


def term_list_defaults(snapshot: Snapshot, id: str, choose: Chooser) -> Defaults:
    """Each vocabulary mints in a namespace of its own, so that a term which two of them have is two concepts."""
    held = snapshot.manifest.holdings.get(id)
    settings = choose(held.base.settings if held and not held.is_collection else VocabularySettings())
    return Defaults(settings.namespace or default_namespace(id), settings.language)
