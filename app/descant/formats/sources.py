"""Reads a file's bytes and unpacks archives, within the limits on size."""

import bz2
import copy
import gzip
import io
import lzma
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import BinaryIO, Protocol

from descant import limits
from descant.errors import InputError, LimitError
from descant.rdf.terms import storable

_SUFFIXES = {
    *(".ttl", ".nt", ".nq", ".trig", ".rdf", ".xml", ".owl", ".skos", ".jsonld", ".json", ".n3"),
    *(".mrc", ".mrk", ".marc", ".mods", ".csv", ".tsv", ".xlsx", ".obo"),
}
# Chunks are small because zipfile unpacks all the LZMA data that it has read, however large the result.
_CHUNK = 8192
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, OverflowError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class Source:
    """A file's name and bytes, with the options for reading it.

    `base` resolves relative IRIs. `encoding` is only needed for a legacy code page other than Windows-1252. `names`
    reads the names of a MARC authority file, and not its subjects. `columns` gives the role of a table's column by its
    heading, and `layout` says how the file shows its hierarchy. Both are inferred where they are left out.
    """

    name: str
    content: bytes
    base: str | None = None
    encoding: str | None = None
    names: bool = False
    columns: Mapping[str, str] = field(default_factory=dict, hash=False, kw_only=True)
    layout: str | None = field(default=None, kw_only=True)

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> "Source":
        try:
            check_size(os.fspath(path), Path(path).stat().st_size)
            return cls(storable(os.fspath(path)), Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}") from error
        except ValueError as error:
            raise InputError(f"Cannot read {path!r}: {error}") from error


SourceLike = Source | str | os.PathLike[str]


def as_source(source: SourceLike) -> Source:
    return source if isinstance(source, Source) else Source.from_path(source)


def check_size(name: str, size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise LimitError(f"{name} is larger than the limit of {limits.UNPACKED_BYTES // limits.MEGABYTE:,} MB")


def read_stream(name: str, stream: BinaryIO, advance: Callable[[int], None] = lambda size: None) -> bytes:
    """Reads a whole stream, up to the size limit. `advance` is called with the size of each chunk."""
    content = io.BytesIO()
    while chunk := stream.read(limits.MEGABYTE):
        advance(content.write(chunk))
        check_size(name, content.tell())
    return content.getvalue()


def files_under(path: Path) -> list[Path]:
    """Returns the data files in a folder and its sub-folders, or the path itself if it is not a folder."""
    if not path.is_dir():
        return [path]
    visible = (file for file in path.rglob("*") if not any(part[0] in ".~" for part in file.relative_to(path).parts))
    if found := sorted(file for file in visible if file.is_file() and _SUFFIXES & set(map(str.lower, file.suffixes))):
        return found
    raise InputError(f"{path} holds no file that Descant reads")


def unpack(source: Source) -> Iterator[Source]:
    """Yields the files in an archive or compressed file, or else the source itself.

    Compression is detected from the content, because file names are often wrong.
    """
    try:
        yield from _Unpacker(source).unpack(source, limits.ARCHIVE_LEVELS)
    except _DAMAGE as error:
        raise InputError(f"Cannot unpack {source.name}: {error}") from error
    # An xz header can ask for gigabytes.
    except MemoryError as error:
        raise LimitError(f"{source.name} needs more memory to unpack than this process may have") from error


def check_unpacked_size(document: Source) -> None:
    """Applies the archive limits to an office document. Damage is left for the document's reader to report."""
    with suppress(*_DAMAGE):
        unpacker = _Unpacker(document)
        unpacker.count_bytes(sum(member.file_size for member in unpacker.open_zip(document).infolist()))


def is_office_document(source: Source) -> bool:
    """Says whether this is an office document, such as a spreadsheet. Most are zip files, but not archives."""
    content = source.content
    zipped = content.startswith(b"PK") and (b"[Content_Types].xml" in content or b"META-INF/manifest.xml" in content)
    return zipped or content.startswith(b"\xd0\xcf\x11\xe0")


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Unpacker:
    """Unpacks one archive, counting its bytes and files against the limits over all levels of nesting."""

    def __init__(self, outermost: Source) -> None:
        self._name = outermost.name
        self._growth_limit = max(limits.UNPACKED_GROWTH_FREE_BYTES, limits.UNPACKED_GROWTH * len(outermost.content))
        self._bytes = 0
        self._files = 0

    def unpack(self, source: Source, levels: int) -> Iterator[Source]:
        packed = False
        for name, stream in self._members(source):
            if not levels:
                raise LimitError(f"{source.name} is packed more than the limit of {limits.ARCHIVE_LEVELS} times over")
            packed = True
            yield from self.unpack(replace(source, name=name, content=self._read(stream)), levels - 1)
        if not packed:
            yield source

    def count_bytes(self, size: int) -> None:
        self._bytes += size
        if self._bytes > limits.UNPACKED_BYTES:
            limit = limits.UNPACKED_BYTES // limits.MEGABYTE
            raise LimitError(f"{self._name} unpacks to more than the limit of {limit:,} MB")
        if self._bytes > self._growth_limit:
            raise LimitError(
                f"{self._name} unpacks to more than the limit of {limits.UNPACKED_GROWTH} times its size. "
                "If it is sound, unpack it first."
            )

    def open_zip(self, source: Source) -> zipfile.ZipFile:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        self._files += len(archive.infolist())
        if self._files > limits.ARCHIVE_MEMBERS:
            raise LimitError(f"{self._name} holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files")
        return archive

    def _read(self, stream: _Readable) -> bytes:
        # Large content goes to disk, so that a file that turns out to be over the limit costs little memory.
        with tempfile.SpooledTemporaryFile(limits.UNPACKED_GROWTH_FREE_BYTES) as content:
            while chunk := stream.read(_CHUNK):
                self.count_bytes(len(chunk))
                content.write(chunk)
            content.seek(0)
            return content.read()

    def _members(self, source: Source) -> Iterator[tuple[str, _Readable]]:
        stream = io.BytesIO(source.content)
        if source.content.startswith(b"\x1f\x8b"):
            yield source.name, gzip.GzipFile(fileobj=stream)
        elif source.content.startswith(b"BZh"):
            yield source.name, bz2.BZ2File(stream)
        elif source.content.startswith(b"\xfd7zXZ"):
            yield source.name, lzma.LZMAFile(stream)  # noqa: SIM115 - it wraps bytes in memory
        elif source.content.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_office_document(source):
            archive = self.open_zip(source)
            for name in _data_members(source.name, archive.namelist()):
                yield f"{source.name}/{name}", _open_member(archive, archive.getinfo(name))


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> _Readable:
    if member.compress_type != zipfile.ZIP_BZIP2:
        return archive.open(member.filename)
    # zipfile could unpack one chunk of bzip2 into gigabytes, so it is asked for the packed bytes, and bz2 unpacks them.
    # The zip's checksum is dropped, since bzip2 has its own.
    packed = copy.copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    del packed.CRC
    return bz2.BZ2File(archive.open(packed))


def _data_members(archive: str, names: list[str]) -> list[str]:
    """Returns the names of an archive's data files, without licences, read-me files and what macOS adds."""
    files = sorted(
        name
        for name in names
        if not name.endswith("/") and "__MACOSX" not in name and not PurePosixPath(name).name.startswith(".")
    )
    wanted = [name for name in files if _SUFFIXES & set(PurePosixPath(name.lower()).suffixes)]
    if wanted or len(files) == 1:
        return wanted or files
    raise InputError(f"{archive} holds no file that Descant reads. It has: {', '.join(files[:10]) or 'nothing'}")


def files_in(given: Iterable[SourceLike]) -> list[SourceLike]:
    """Returns the files given, with each folder replaced by the files in it."""
    found: list[SourceLike] = []
    for file in given:
        found += files_under(Path(file)) if not isinstance(file, Source) and Path(file).is_dir() else [file]
    return found
