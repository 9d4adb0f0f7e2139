"""Getting hold of a file's bytes, and taking them out of an archive."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Protocol

from descant import limits
from descant.errors import InputError, LimitError
from descant.rdf.terms import storable

_SUFFIXES = {
    *(".ttl", ".nt", ".nq", ".trig", ".rdf", ".xml", ".owl", ".skos", ".jsonld", ".json", ".n3"),
    *(".mrc", ".mrk", ".marc", ".mods", ".csv", ".tsv", ".xlsx"),
}
_MAX_NESTING = 3


@dataclass(frozen=True)
class Source:
    """A file as the user has it.

    `base` resolves relative IRIs. `encoding` is only needed for a legacy code page other than Windows-1252.
    `names` reads the names of a MARC authority file, and not its subjects.
    """

    name: str
    content: bytes
    base: str | None = None
    encoding: str | None = None
    names: bool = False

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> "Source":
        try:
            return cls(storable(os.fspath(path)), Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}") from error


SourceLike = Source | str | os.PathLike[str]


def as_source(source: SourceLike) -> Source:
    return source if isinstance(source, Source) else Source.from_path(source)


def files_under(path: Path) -> list[Path]:
    """A file itself, or the files in a folder and its sub-folders that may hold data."""
    if not path.is_dir():
        return [path]
    visible = (file for file in path.rglob("*") if not any(part[0] in ".~" for part in file.relative_to(path).parts))
    if found := sorted(file for file in visible if file.is_file() and _SUFFIXES & set(map(str.lower, file.suffixes))):
        return found
    raise InputError(f"{path} holds no file that Descant reads")


def unpack(source: Source) -> Iterator[Source]:
    """The source itself, or what it holds if it is compressed. Names play no part: they are often wrong."""
    try:
        yield from _Unpacker().unpack(source, _MAX_NESTING)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"Cannot unpack {source.name}: {error}") from error


def is_office_document(source: Source) -> bool:
    """Such as a spreadsheet, which is a zip file but not an archive."""
    content = source.content
    zipped = content.startswith(b"PK") and (b"[Content_Types].xml" in content or b"META-INF/manifest.xml" in content)
    return zipped or content.startswith(b"\xd0\xcf\x11\xe0")


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Unpacker:
    def __init__(self) -> None:
        self._allowance = limits.UNPACKED_BYTES

    def unpack(self, source: Source, levels: int) -> Iterator[Source]:
        packed = False
        for name, stream in _members(source):
            if not levels:
                raise LimitError(f"{source.name} is packed more than {_MAX_NESTING} times over")
            packed = True
            inner = replace(source, name=name, content=self._read(name, stream))
            yield from self.unpack(inner, levels - 1)
        if not packed:
            yield source

    def _read(self, name: str, stream: _Readable) -> bytes:
        content = io.BytesIO()
        while chunk := stream.read(limits.MEGABYTE):
            self._allowance -= len(chunk)
            if self._allowance < 0:
                limit = limits.UNPACKED_BYTES // limits.MEGABYTE
                raise LimitError(f"{name} unpacks to more than the limit of {limit} MB")
            content.write(chunk)
        return content.getvalue()


def _members(source: Source) -> Iterator[tuple[str, _Readable]]:
    stream = io.BytesIO(source.content)
    if source.content.startswith(b"\x1f\x8b"):
        yield source.name, gzip.GzipFile(fileobj=stream)
    elif source.content.startswith(b"BZh"):
        yield source.name, bz2.BZ2File(stream)
    elif source.content.startswith(b"\xfd7zXZ"):
        yield source.name, lzma.LZMAFile(stream)  # noqa: SIM115 - it wraps bytes in memory
    elif source.content.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_office_document(source):
        archive = zipfile.ZipFile(stream)
        for name in _data_members(source.name, archive.namelist()):
            yield f"{source.name}/{name}", archive.open(name)


def _data_members(archive: str, names: list[str]) -> list[str]:
    """Leaves out the licence, the read-me and what macOS adds."""
    files = sorted(
        name
        for name in names
        if not name.endswith("/") and "__MACOSX" not in name and not PurePosixPath(name).name.startswith(".")
    )
    wanted = [name for name in files if _SUFFIXES & set(PurePosixPath(name.lower()).suffixes)]
    if wanted or len(files) == 1:
        return wanted or files
    raise InputError(f"{archive} holds no file that Descant reads. It has: {', '.join(files[:10]) or 'nothing'}")
