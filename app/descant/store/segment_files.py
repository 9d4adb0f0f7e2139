"""A collection's search segment on disk. It covers the same records as the main file of the lookup index."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import orjson

from descant.rdf.terms import Term
from descant.records import triples
from descant.records.triples import Describe

# NumPy is imported only for a store that has records.
if TYPE_CHECKING:
    from descant.records.search.segment import Segment

_LISTS = ("nodes", "titles", "terms", "words")


def segment_file(snapshot: Path, collection: str) -> Path:
    return snapshot / f"{collection}.segment.npz"


def write(snapshot: Path, collection: str, nodes: Iterable[Term], describe: Describe) -> None:
    import numpy as np

    from descant.records.search.segment import Segment

    segment = Segment.of((node, triples.from_triples(node, describe)) for node in nodes)
    arrays = {name: value for name, value in vars(segment).items() if name not in _LISTS}
    lists = orjson.dumps([getattr(segment, name) for name in _LISTS], default=tuple)
    path = segment_file(snapshot, collection)
    path.unlink(missing_ok=True)
    np.savez(path, lists=np.frombuffer(lists, dtype=np.uint8), **arrays)


def read(path: Path) -> "Segment":
    import numpy as np

    from descant.records.search.segment import Segment, UsedTerm

    with np.load(path) as stored:
        nodes, titles, terms, words = orjson.loads(stored["lists"].tobytes())
        arrays = {name: stored[name] for name in stored.files if name != "lists"}
    return Segment(nodes, titles, list(map(UsedTerm._make, terms)), words, **arrays)
