"""Loads the sample vocabularies and records that come with Descant."""

from descant import bundled
from descant.api.store import Store
from descant.formats.sources import Source

_FILES_AND_PROFILES = {
    "media": ("media.ttl", "lcmpt"),
    "places": ("places.ttl", "iso25964"),
    "subjects": ("lcsh-music.ttl", "lcsh-music"),
}
_RECORDS = "sheet-music"


def load_samples(store: Store) -> None:
    """Adds each sample that the store does not have yet."""
    present = {vocabulary.id for vocabulary in store.vocabularies()}
    for id, (name, profile) in _FILES_AND_PROFILES.items():
        if id not in present:
            source = Source(name, (bundled.DATA / name).read_bytes())
            store.load(id, source, profile=profile, author="descant", message="Load the sample")
    if _RECORDS not in {collection.id for collection in store.collections()}:
        source = Source(f"{_RECORDS}.json", (bundled.DATA / f"{_RECORDS}.json").read_bytes())
        store.collection(_RECORDS).import_files(source, author="descant", message="Import the sample")
