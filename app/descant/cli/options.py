"""The options and arguments that several commands take, and the functions that open what they name."""

import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import descant
from descant.cli import output
from descant.errors import InputError
from descant.formats.column_choices import parse_choices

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
Profile = Annotated[
    str | None, typer.Option(help="iso25964 (the default), skos, lcmpt, lcsh-music, or a record profile.")
]
Config = Annotated[Path | None, typer.Option(help="A TOML file with a profile, severities and shapes.")]
Shapes = Annotated[list[Path] | None, typer.Option(help="Your own SHACL shapes. Repeatable.")]
Base = Annotated[str | None, typer.Option(help="The IRI that resolves relative IRIs.")]
Encoding = Annotated[str | None, typer.Option(help="For a legacy code page other than Windows-1252.")]
Names = Annotated[bool, typer.Option("--names", help="From MARC, read the names and not the subjects.")]
Columns = Annotated[
    list[str] | None, typer.Option("--column", metavar="HEADING=ROLE", help="What a table's column holds. Repeatable.")
]
Layout = Annotated[str | None, typer.Option(help="How a table or outline shows its hierarchy, or owl for classes.")]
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
    """Opens the store for a command that can do without one. Returns None if none is named or in the default place."""
    return open_store(path) if path or DEFAULT_STORE.exists() else None


def all_ids(store: "Store") -> list[str]:
    return [each.id for each in store.vocabularies()] + [each.id for each in store.collections()]


def open_vocabulary(path: Path | None, id: str | None) -> "descant.Vocabulary":
    store = open_store(path)
    return store.vocabulary(vocabulary_id(store, id))


def vocabulary_id(store: "Store", id: str | None) -> str:
    """Returns `id`, or if none was given the id of the store's only vocabulary."""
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


def source(
    location: str,
    base: str | None = None,
    encoding: str | None = None,
    names: bool = False,
    columns: list[str] | None = None,
    layout: str | None = None,
) -> "Source":
    """Reads the file at a path or an http or https URL, or standard input for "-"."""
    if location == "-":
        from descant.formats.sources import read_stream

        found = descant.Source("stdin", read_stream("stdin", sys.stdin.buffer))
    elif location.lower().startswith(("http://", "https://")):
        from descant.cli.download import download

        found = download(location)
    else:
        found = descant.Source.from_path(location)
    return replace(
        found, base=base or found.base, encoding=encoding, names=names, columns=parse_choices(columns), layout=layout
    )


def sources(
    locations: list[str],
    base: str | None,
    encoding: str | None,
    names: bool = False,
    columns: list[str] | None = None,
    layout: str | None = None,
) -> list["Source"]:
    """Reads each location as `source` does, and every file of a location that is a folder."""
    from descant.formats.sources import files_under

    expanded = (list(map(str, files_under(Path(given)))) if Path(given).is_dir() else [given] for given in locations)
    return [source(location, base, encoding, names, columns, layout) for group in expanded for location in group]


def read_text(location: str) -> str:
    from descant.formats.decoding import to_utf8

    return to_utf8(source(location), []).decode()


def read_lines(location: str | Path | None) -> list[str]:
    """Returns the lines of a file that are not blank, or none if no file is named."""
    return [line for line in read_text(str(location)).splitlines() if line.strip()] if location else []


def rule_settings(
    config: Path | None, shapes: list[Path] | None, remembered: "RuleSettings | None" = None
) -> "RuleSettings":
    """Returns the config file's settings, or else the remembered ones, whose shapes `shapes` replaces."""
    if config:
        return descant.RuleSettings.from_file(config).with_shapes(shapes or ())
    settings = remembered or descant.RuleSettings()
    return replace(settings, shapes="").with_shapes(shapes) if shapes else settings


def suffix_of(path: Path | None) -> str:
    """Returns a file's extension in lower case and without its dot, looking past any `.gz`."""
    return Path(path.name.removesuffix(".gz")).suffix.removeprefix(".").lower() if path else ""


def check_suffix(path: Path | None, choices: str, *also_refused: str) -> None:
    """Refuses an output file whose extension promises a format that cannot be written."""
    if (suffix := suffix_of(path)) in ("xlsx", "xls", "ods", "tsv", "mrc", "mrk", *also_refused):
        raise InputError(f"This cannot be written as .{suffix}. Use {choices}.")


def syntax_for(path: Path | None) -> str | None:
    """Returns the RDF format that a file's name suggests, if any."""
    from descant.formats.writing import find_syntax

    syntax = find_syntax(suffix_of(path)) if path else None
    return syntax.name if syntax else None
