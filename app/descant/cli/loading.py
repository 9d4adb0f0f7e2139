"""The commands that move whole vocabularies in and out: `load`, `inspect`, `export`, `list` and `delete`."""

import itertools
import json
import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

import descant
from descant.cli import options, output, write_results
from descant.cli.options import OutputFormat
from descant.errors import InputError, NotFoundError

if TYPE_CHECKING:
    from descant.records.results import RecordsReading

commands = typer.Typer()

# A load reports that it is reading, then validating, then storing.
_LOAD_STEPS = 3
_NOTES_AFTER_LOAD = 5
_BASES = {
    "stated": "--column",
    "remembered": "the last load",
    "heading": "its heading",
    "cells": "its cells",
    "none": "",
}


class LocalEdits(StrEnum):
    KEEP = "keep"
    DISCARD = "discard"


@commands.command()
def load(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE_OR_URL...", help="RDF, MARC, tagged text, tables or folders; - is standard input."
        ),
    ],
    id: Annotated[str, typer.Option(help="A short name for the vocabulary, such as lcmpt.")],
    profile: options.Profile = None,
    accept_violations: options.AcceptViolations = False,
    config: options.Config = None,
    shapes: options.Shapes = None,
    title: Annotated[str | None, typer.Option(help="By default, the title of the scheme.")] = None,
    language: Annotated[str | None, typer.Option(help="The default language. It tags a term list's text.")] = None,
    namespace: Annotated[str | None, typer.Option(help="Where the URIs of new concepts are minted.")] = None,
    local_edits: Annotated[LocalEdits | None, typer.Option(help="For edits made here that the file lacks.")] = None,
    base: options.Base = None,
    encoding: options.Encoding = None,
    names: options.Names = False,
    column: options.Columns = None,
    layout: options.Layout = None,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Add a vocabulary to the store, or replace one.

    A vocabulary remembers its profile and other settings from one load to the next.
    """
    sources = options.sources(files, base, encoding, names, column, layout)
    opened = options.open_store(store, create=True)
    try:
        remembered = opened.vocabulary(id).settings
    except NotFoundError:
        remembered = None
    with write_results.suggesting_flags(), output.progress() as bar:
        task, steps_done = bar.add_task("", total=_LOAD_STEPS), itertools.count()
        result = opened.load(
            id,
            *sources,
            profile=profile,
            settings=options.rule_settings(config, shapes, remembered),
            title=title,
            language=language,
            namespace=namespace,
            accept_violations=accept_violations,
            local_edits=local_edits.value if local_edits else None,
            dry_run=dry_run,
            author=author,
            message=message,
            if_version=if_version,
            progress=lambda step: bar.update(task, description=step, completed=next(steps_done)),
        )
    if format is OutputFormat.TEXT:
        _say_reading(result.summaries, result.notes[:_NOTES_AFTER_LOAD], result.note_count)
    write_results.say_write(result, format, dry_run=dry_run, accepted=accept_violations)


@commands.command()
def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE_OR_URL", help="Any file that `load` or `records import` takes.")],
    column: options.Columns = None,
    layout: options.Layout = None,
    base: options.Base = None,
    encoding: options.Encoding = None,
    names: options.Names = False,
    vocab: Annotated[str | None, typer.Option(help="Read it as a load of this vocabulary would.")] = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME_OR_FILE", help="Read it as catalogue records of this profile.")
    ] = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Show how a file would be read.

    This gives its layout, the role of each column, the first branches of its tree, and any doubts.
    """
    from descant.validation.findings import count

    source = options.source(file, base, encoding, names, column, layout)
    found = options.open_store(store).inspect(vocab, source) if vocab else descant.inspect(source, profile=profile)
    if format is OutputFormat.JSON:
        return output.say_json(found)
    if found.records:
        output.say(f"{found.file} ({found.format}): {count(found.records.count, 'record')}.")
        _say_records(found.records)
        return _say_reading([], found.notes, found.note_count)
    output.say(
        f"{found.file} ({found.format}): {count(found.concepts, 'concept')}, {count(found.links, 'broader link')}."
    )
    for sheet in found.sheets:
        output.say(f"Layout of {sheet.name}: {sheet.layout} ({found.layouts[sheet.layout]})")
        rows = [
            (each.name, each.choice, _BASES[each.basis], _first_value(sheet.rows, at))
            for at, each in enumerate(sheet.columns)
        ]
        if rows:
            output.say_table([("column", "role", "because of", "first value"), *rows])
    if found.tree:
        output.say(f"The first branches, of {count(found.tops, 'top concept')}:")
    for branch in found.tree:
        output.say("  " * (branch.depth + 1) + branch.label + (f" ({branch.narrower:,})" if branch.narrower else ""))
    _say_reading([], found.notes, found.note_count)
    return output.say_lines(("warning", line) for doubt in found.doubts for line in f"Doubt: {doubt}".split("\n"))


def _say_records(reading: "RecordsReading") -> None:
    output.say(f"This is how `descant records import` would read it with the profile {reading.profile}.")
    if reading.columns:
        output.say_table([("column", "role"), *((each.heading, each.role) for each in reading.columns)])
    if reading.unmapped:
        output.say(f"Found no element: {', '.join(f'{name} ({n:,})' for name, n in reading.unmapped.items())}.")
    if reading.first:
        output.say(f"The first record: {json.dumps(reading.first, ensure_ascii=False)}")
    output.say_lines(("warning", line) for line in reading.unreadable)


def _first_value(rows: list[list[str]], at: int) -> str:
    return " ".join(next((row[at] for row in rows if row[at:] and row[at]), "").split())[:40]


def _say_reading(summaries: list[str], notes: list[str], total: int) -> None:
    more = [f"And {total - len(notes):,} more, which `descant validate --all` lists."] if total > len(notes) else []
    output.say_lines([*(("plain", line) for line in summaries), *(("note", line) for line in notes + more)])


@commands.command()
def export(
    id: options.Id,
    format: Annotated[
        str | None,
        typer.Option(
            help="turtle, ntriples, rdfxml, jsonld, nquads, trig, tagged, csv or xlsx. Default: as --output, or turtle."
        ),
    ] = None,
    inferred: Annotated[bool, typer.Option("--inferred", help="Add everything that the shapes see.")] = False,
    version: Annotated[int | None, typer.Option(min=1, help="An earlier version.")] = None,
    to: options.Output = None,
    store: options.StorePath = None,
) -> None:
    """Write out a vocabulary as RDF, a term list or a workbook."""
    from descant.formats.exporting import WORKBOOK, find_format

    if not (format := format or find_format(options.suffix_of(to))):
        options.check_suffix(to, ".ttl or another RDF format, .txt, .csv or .xlsx")
    format = format or "turtle"
    if find_format(format) == WORKBOOK and (to is None or str(to) == "-") and sys.stdout.isatty():
        raise InputError(f"A workbook cannot be shown on a terminal. Add --output {id}.xlsx.")
    opened = options.open_store(store)
    if version is None and any(each.id == id for each in opened.collections()):
        raise NotFoundError(f"{id} is a collection of records. Use `descant records export --collection {id}`.")
    output.emit(opened.export(id, format, inferred=inferred, version=version), to, format)


@commands.command("list")
def list_vocabularies(format: options.Format = OutputFormat.TEXT, store: options.StorePath = None) -> None:
    """List the vocabularies in the store."""
    from descant.api.results import VocabularyList

    vocabularies = options.open_store(store).vocabularies()
    rows = [
        (v.id, v.version, v.concepts, v.violations, v.profile, " ".join(v.languages), v.title) for v in vocabularies
    ]
    output.say_result(
        format,
        VocabularyList(vocabularies),
        [("id", "version", "concepts", "violations", "profile", "languages", "title"), *rows],
    )


@commands.command()
def delete(
    id: options.DatasetId,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    store: options.StorePath = None,
) -> None:
    """Stop serving a vocabulary or collection. Its history stays."""
    opened = options.open_store(store)
    version = opened.history(id).versions[0].version
    opened.delete(id, author=author, message=message, if_version=if_version)
    output.say(f"Deleted {id}. `descant rollback {id} {version}` brings it back.")
