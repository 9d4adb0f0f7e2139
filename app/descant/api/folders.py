"""A folder stands for its files, wherever several files are taken."""

from collections.abc import Iterable
from pathlib import Path

from descant.formats.sources import Source, SourceLike, files_under


def unfolded(files: Iterable[SourceLike]) -> list[SourceLike]:
    found: list[SourceLike] = []
    for file in files:
        found += files_under(Path(file)) if not isinstance(file, Source) and Path(file).is_dir() else [file]
    return found
