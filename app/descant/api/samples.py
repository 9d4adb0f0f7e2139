"""The sample vocabularies."""

from descant import bundled
from descant.api.store import Store
from descant.formats.sources import Source

_PROFILES = {"media": "lcmpt", "places": "iso25964"}


def load_samples(store: Store) -> None:
    """Adds those that the store lacks."""
    present = {vocabulary.id for vocabulary in store.vocabularies()}
    for id, profile in _PROFILES.items():
        if id not in present:
            source = Source(f"{id}.ttl", (bundled.DATA / f"{id}.ttl").read_bytes())
            store.load(id, source, profile=profile, author="descant", message="Load the sample")
