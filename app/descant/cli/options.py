"""Options and arguments that several commands take."""

import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import descant
from descant.cli import output
from descant.errors import InputError

if TYPE_CHECKING:
    from descant import RuleSettings, Source, Store

DEFAULT_STORE = Path("descant-store")


class OutputFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


StorePath = Annotated[
    Path | None,
    typer.Option("--store", envvar="DESCANT_STORE", help=f"The store's folder.  [default: ./{DEFAULT_STORE}]"),
]
Format = Annotated[
    OutputFormat, typer.Option("--format", callback=output.remember_format, help="json is as the HTTP API.")
]
Id = Annotated[str, typer.Argument(metavar="ID", help="The vocabulary.")]
DatasetId = Annotated[str, typer.Argument(metavar="ID", help="The vocabulary or collection.")]
Vocab = Annotated[str | None, typer.Option(help="The vocabulary. Not needed if the store has only one.")]
MediaVocab = Annotated[str | None, typer.Option(help="The thesaurus of media. By default LCMPT, or the sample.")]
Vocabs = Annotated[list[str] | None, typer.Option("--vocab", help="Keep to this vocabulary. Repeatable.")]
Lang = Annotated[str | None, typer.Option(help="The language for labels.")]
Profile = Annotated[str | None, typer.Option(help="iso25964 (the default), skos, lcmpt, lcsh-music or in-harmony.")]
Config = Annotated[Path | None, typer.Option(help="A TOML file with a profile, severities and shapes.")]
Shapes = Annotated[list[Path] | None, typer.Option(help="Your own SHACL shapes. Repeatable.")]
Base = Annotated[str | None, typer.Option(help="The IRI that resolves relative IRIs.")]
Encoding = Annotated[str | None, typer.Option(help="For a legacy code page other than Windows-1252.")]
Names = Annotated[bool, typer.Option("--names", help="From MARC, read the names and not the subjects.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write here and not to standard output.")]
AcceptViolations = Annotated[bool, typer.Option("--accept-violations", help="Put new violations on record.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the outcome and write nothing.")]
Author = Annotated[str | None, typer.Option(help="For the history. By default, your login name.")]
Message = Annotated[str | None, typer.Option("--message", "-m", help="For the history.")]
Limit = Annotated[int, typer.Option(help="How many to show.")]
Offset = Annotated[int, typer.Option(help="How many to skip.")]
Collection = Annotated[str | None, typer.Option(help="The collection. Not needed if the store has only one.")]
IfVersion = Annotated[int | None, typer.Option(help="Fail unless this is the present version; 0 means none.")]


def open_store(path: Path | None, create: bool = False) -> "Store":
    return descant.Store(path or DEFAULT_STORE, create=create)


def store_if_any(path: Path | None) -> "Store | None":
    """For commands that can do without one."""
    return open_store(path) if path or DEFAULT_STORE.exists() else None


def all_ids(store: "Store") -> list[str]:
    return [held.id for held in store.vocabularies()] + [held.id for held in store.collections()]


def open_vocabulary(path: Path | None, id: str | None) -> "descant.Vocabulary":
    store = open_store(path)
    return store.vocabulary(vocabulary_id(store, id))


def vocabulary_id(store: "Store", id: str | None) -> str:
    return id or _the_only([vocabulary.id for vocabulary in store.vocabularies()], "a vocabulary with --vocab")


def open_collection(path: Path | None, id: str | None) -> "descant.Collection":
    store = open_store(path)
    return store.collection(
        id or _the_only([each.id for each in store.collections()], "a collection with --collection")
    )


def _the_only(ids: list[str], choice: str) -> str:
    if len(ids) != 1:
        raise InputError(f"Choose {choice}: {', '.join(ids) or 'the store has none'}")
    return ids[0]


def source(location: str, base: str | None = None, encoding: str | None = None, names: bool = False) -> "Source":
    """A path, an http or https URL, or - for standard input."""
    if location == "-":
        from descant.formats.sources import read_stream

        found = descant.Source("stdin", read_stream("stdin", sys.stdin.buffer))
    elif location.lower().startswith(("http://", "https://")):
        from descant.cli.download import download

        found = download(location)
    else:
        found = descant.Source.from_path(location)
    return replace(found, base=base or found.base, encoding=encoding, names=names)


def sources(locations: list[str], base: str | None, encoding: str | None, names: bool = False) -> list["Source"]:
    """As `source`, and a folder gives its files."""
    from descant.formats.sources import files_under

    expanded = (list(map(str, files_under(Path(given)))) if Path(given).is_dir() else [given] for given in locations)
    return [source(location, base, encoding, names) for group in expanded for location in group]


def read_text(location: str) -> str:
    from descant.formats.decoding import to_utf8

    return to_utf8(source(location), []).decode()


def read_lines(location: str | Path | None) -> list[str]:
    return [line for line in read_text(str(location)).splitlines() if line.strip()] if location else []


def rule_settings(
    config: Path | None, shapes: list[Path] | None, remembered: "RuleSettings | None" = None
) -> "RuleSettings":
    """The config file's settings, or else the remembered ones. Shapes named here replace remembered shapes."""
    if config:
        return descant.RuleSettings.from_file(config).with_shapes(shapes or ())
    settings = remembered or descant.RuleSettings()
    return replace(settings, shapes="").with_shapes(shapes) if shapes else settings


def suffix_of(path: Path | None) -> str:
    """What a file's name says of its content. `.gz` says only how it is packed."""
    return Path(path.name.removesuffix(".gz")).suffix.removeprefix(".").lower() if path else ""


def check_suffix(path: Path | None, choices: str, *also_refused: str) -> None:
    """A file must not be given a name that promises another format."""
    if (suffix := suffix_of(path)) in ("xlsx", "xls", "ods", "tsv", "mrc", "mrk", *also_refused):
        raise InputError(f"This cannot be written as .{suffix}. Use {choices}.")


def syntax_for(path: Path | None) -> str | None:
    """The RDF format that a file's name suggests."""
    from descant.formats.writing import find_syntax

    syntax = find_syntax(suffix_of(path)) if path else None
    return syntax.name if syntax else None
