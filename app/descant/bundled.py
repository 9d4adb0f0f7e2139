"""Locates the ontology, shapes, queries and samples, which are inside a wheel or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]

DATA = _ROOT / "data"
ONTOLOGY = _ROOT / "ontology" / "descant.ttl"
QUERIES = _ROOT / "queries"
SHAPES = _ROOT / "shapes"
