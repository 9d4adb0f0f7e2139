"""The reads and writes of a store that the server runs as jobs, usually in a worker process.

A job takes the store as its first argument, so a method of `Store` is a job too. The name of a job that writes appears
in the log as its `action`, so renaming one changes what operators see.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import orjson

from descant.api.collection import RecordLike
from descant.api.results import ImportResult, RecordWrite, StoredRecord
from descant.api.store import Store
from descant.formats.sources import Source
from descant.jobs.temporary_files import Content, TemporaryFile, on_disk_if_large

T = TypeVar("T")


@dataclass(frozen=True)
class Upload:
    """An uploaded file that waits on disk. A worker unpickles it as a `Source` that holds the file's content."""

    source: Source
    file: TemporaryFile

    def __reduce__(self) -> tuple[Any, ...]:
        return _read, (self.source, self.file)


def _read(source: Source, file: TemporaryFile) -> Source:
    return replace(source, content=file.read())


@dataclass(frozen=True)
class Rendered:
    """A response body that is ready to send, with the version of the data that it shows."""

    content: Content
    version: int = 0
    written: bool = False


class InJson:
    """Wraps a job so that it returns its result as JSON, and the server never has to hold a large result as objects."""

    def __init__(self, job: Callable[..., Any]) -> None:
        self._job = job
        self.__name__ = job.__name__

    def __call__(self, *arguments: Any, **options: Any) -> Rendered:
        result = self._job(*arguments, **options)
        return Rendered(
            on_disk_if_large(orjson.dumps(result)), getattr(result, "version", 0), getattr(result, "written", False)
        )


def on_store(path: Path, job: Callable[..., T], arguments: tuple[Any, ...], options: dict[str, Any]) -> T:
    """Opens the store and runs a job on it. Opening it each time means that an idle worker holds no snapshot."""
    return job(Store(path, create=False), *arguments, **options)


def with_large_result_on_disk(job: Callable[..., bytes], *arguments: Any) -> Content:
    return on_disk_if_large(job(*arguments))


def export_vocabulary(
    store: Store, id: str, format: str, inferred: bool = False, version: int | None = None
) -> Rendered:
    if version is not None:
        return Rendered(on_disk_if_large(store.export(id, format, inferred=inferred, version=version)), version)
    vocabulary = store.vocabulary(id)
    return Rendered(on_disk_if_large(vocabulary.export(format, inferred=inferred)), vocabulary.version)


def synonym_file(store: Store, id: str, **options: Any) -> Rendered:
    vocabulary = store.vocabulary(id)
    return Rendered(on_disk_if_large(vocabulary.synonyms(**options).text.encode()), vocabulary.version)


def export_records(
    store: Store, id: str, format: str, record: str | None = None, version: int | None = None
) -> Rendered:
    collection = store.collection(id)
    # The version is read before the content. If a write comes between, a later If-Match fails, which is safe.
    tagged_version = version or collection.info.version
    return Rendered(on_disk_if_large(collection.export(format, record=record, version=version)), tagged_version)


def import_records(store: Store, id: str, *files: Source, **options: Any) -> ImportResult:
    return store.collection(id).import_files(*files, **options)


def set_profile(store: Store, id: str, profile: Source, **options: Any) -> RecordWrite:
    return store.collection(id).set_profile(profile, **options)


def assign_terms(store: Store, id: str, elements: Mapping[str, str], **options: Any) -> RecordWrite:
    return store.collection(id).assign(elements, **options)


def put_record(store: Store, id: str, record: RecordLike, key: str | None, **options: Any) -> StoredRecord:
    return store.collection(id).put(record, id=key, **options)


def delete_record(store: Store, id: str, key: str, **options: Any) -> RecordWrite:
    return store.collection(id).delete(key, **options)
