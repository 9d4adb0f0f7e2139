"""The sample vocabularies."""

from descant import bundled
from descant.api.store import Store
from descant.formats.sources import Source

_FILES_AND_PROFILES = {
    "media": ("media.ttl", "lcmpt"),
    "places": ("places.ttl", "iso25964"),
    "subjects": ("lcsh-music.ttl", "lcsh-music"),
}


def load_samples(store: Store) -> None:
    """Adds those that the store lacks."""
    present = {vocabulary.id for vocabulary in store.vocabularies()}
    for id, (name, profile) in _FILES_AND_PROFILES.items():
        if id not in present:
            source = Source(name, (bundled.DATA / name).read_bytes())
            store.load(id, source, profile=profile, author="descant", message="Load the sample")
