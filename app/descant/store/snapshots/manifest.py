"""What a snapshot holds: a manifest that lists the datasets, and for each dataset a descriptor with its details.

The manifest is written and read for every write, so it has only a line for each dataset. It holds the checksum of each
descriptor, and a descriptor holds the checksums of the dataset's other files.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import orjson

from descant.rdf.namespaces import HOME
from descant.rdf.terms import Term, Triple
from descant.store import integrity
from descant.store.journal.entries import Base
from descant.store.journal.files import Position
from descant.thesaurus.collation import ICU_VERSION
from descant.thesaurus.editing.style import EditStyle
from descant.thesaurus.statistics import main_language

# Raise this when snapshots are laid out or derived differently. Older ones are then rebuilt on opening.
LAYOUT = 7
MANIFEST = "manifest.json"

_MOST_URI_PREFIXES = 16
_HOST = re.compile(r"[^:]*:(?://[^/]*)?")


def default_namespace(id: str) -> str:
    return f"{HOME}concepts/{id}/"


@dataclass(frozen=True)
class Dataset:
    """One dataset in a snapshot.

    `size` counts its items, such as concepts or records, and `languages` its preferred labels in each language.
    `declarations` are its own statements about properties and classes, which entailment needs.
    `link_style` lists the optional link properties that it uses, so that edits can use them too.
    `edit_style` says how it writes labels, notes, notations and dates, for the same reason.
    """

    id: str
    version: int
    modified: str
    base: Base
    stated_title: str | None
    size: int
    has_personal_names: bool
    may_have_cycles: bool
    triples: int
    entailed_triples: int
    violations: int
    languages: dict[str, int]
    variant_languages: dict[str, int]
    declarations: list[Triple]
    link_style: list[Term]
    edit_style: EditStyle

    @property
    def kind(self) -> str:
        return self.base.kind

    @property
    def title(self) -> str:
        return self.base.settings.title or self.stated_title or self.id

    @property
    def namespace(self) -> str:
        """Where new URIs are minted. It is never guessed from the file, whose URIs may belong to a publisher."""
        return self.base.settings.namespace or default_namespace(self.id)

    @property
    def all_languages(self) -> list[str]:
        """The tags of the preferred labels and variants, with "" if some have none."""
        return sorted({*self.languages, *self.variant_languages})

    @property
    def default_language(self) -> str:
        return self.base.settings.language or main_language(self.languages)


@dataclass(frozen=True)
class Descriptor:
    """A dataset, the numbers of its journal entries, and its files' checksums by suffix.

    A deleted dataset keeps a descriptor, in which `dataset` is None, so that its history can be found.
    """

    dataset: Dataset | None
    sequences: list[int]
    checksums: dict[str, str]

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Descriptor":
        if dataset := stored["dataset"]:
            parts = {"base": Base.from_json(dataset["base"]), "declarations": list(map(tuple, dataset["declarations"]))}
            dataset = Dataset(**dataset | parts | {"edit_style": EditStyle.from_json(dataset["edit_style"])})
        return cls(dataset, stored["sequences"], stored["checksums"])


@dataclass
class Manifest:
    """The list of a snapshot's datasets. Each of the dictionaries but `graph` is by dataset id.

    `sequence` and `digest` are those of the last journal entry that the snapshot includes. `kinds` has the datasets
    that exist; `versions`, `stems` and `checksums` have the deleted ones too. A stem begins the names of a dataset's
    files. `graph` has the checksum of each file of the Oxigraph database, and `triples` counts what that holds.
    `unmerged` is the dataset that the database's default graph leaves out, which has `unmerged_triples` of them.

    `concept_prefixes` and `mapped_prefixes` have what the URIs of a vocabulary's concepts begin with, and those of the
    ends of its mappings. With them, a lookup opens only the few vocabularies that could know a URI.
    """

    sequence: int = 0
    digest: str = ""
    kinds: dict[str, str] = field(default_factory=dict)
    versions: dict[str, int] = field(default_factory=dict)
    stems: dict[str, str] = field(default_factory=dict)
    checksums: dict[str, str] = field(default_factory=dict)
    concept_prefixes: dict[str, list[str]] = field(default_factory=dict)
    mapped_prefixes: dict[str, list[str]] = field(default_factory=dict)
    graph: dict[str, str] = field(default_factory=dict)
    triples: int = 0
    unmerged: str | None = None
    unmerged_triples: int = 0
    layout: int = LAYOUT
    collation: str = ICU_VERSION

    @classmethod
    def read(cls, snapshot: Path) -> "Manifest | None":
        """Returns None for a manifest that is damaged, or has another layout."""
        stored = integrity.read_checked_json(snapshot / MANIFEST)
        return cls(**stored) if stored and _is_usable(stored) else None

    @property
    def position(self) -> Position:
        return Position(self.sequence, self.digest)

    def copy(self) -> "Manifest":
        return Manifest(**{name: copy(part) for name, part in vars(self).items()})

    def encoded(self) -> bytes:
        return integrity.with_checksum(self, indent=False)


def has_other_layout(snapshot: Path) -> bool:
    """Returns whether another release wrote the snapshot, as opposed to its manifest being damaged."""
    stored = _read_any_layout(snapshot)
    return "layout" in stored and not _is_usable(stored)


def stated_sequence(snapshot: Path) -> int:
    """Returns the `sequence` in a manifest of any layout, or 0 if it cannot be read."""
    return sequence if isinstance(sequence := _read_any_layout(snapshot).get("sequence"), int) else 0


def _read_any_layout(snapshot: Path) -> dict[str, Any]:
    try:
        content = (snapshot / MANIFEST).read_bytes()
        stored = integrity.checked_json(content) if b'"checksum"' in content[:20] else orjson.loads(content)
    except (OSError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}


def _is_usable(stored: dict[str, Any]) -> bool:
    return (stored["layout"], stored.get("collation")) == (LAYOUT, ICU_VERSION)


def uri_prefixes(uris: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Returns a few prefixes that cover the URIs: their namespaces, or else their hosts, or else the empty prefix."""
    prefixes = {*known, *map(_namespace, uris)}
    if len(prefixes) > _MOST_URI_PREFIXES:
        prefixes = set(map(_host, prefixes))
    return sorted(prefixes) if len(prefixes) <= _MOST_URI_PREFIXES else [""]


class PrefixTable:
    """Finds the datasets whose `uri_prefixes` cover a URI."""

    def __init__(self, prefixes: dict[str, list[str]]) -> None:
        self._ids = defaultdict(list)
        for id, own in prefixes.items():
            for prefix in own:
                self._ids[prefix].append(id)

    def covering(self, uri: str) -> list[str]:
        namespace = _namespace(uri)
        return sorted({id for prefix in (namespace, _host(namespace), "") for id in self._ids.get(prefix, ())})


def _namespace(uri: str) -> str:
    return uri[: max(uri.rfind("/", 0, -1), uri.rfind("#"), uri.rfind(":")) + 1]


def _host(namespace: str) -> str:
    found = _HOST.match(namespace)
    return found[0] if found else ""
