"""The commands that move whole vocabularies in and out of the store: `load`, `export`, `list` and `delete`."""

import itertools
from enum import StrEnum
from typing import Annotated

import typer

from descant.cli import options, output, write_results
from descant.cli.options import OutputFormat
from descant.errors import NotFoundError

commands = typer.Typer()

# A load reports that it is reading, then validating, then storing.
_LOAD_STEPS = 3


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
    sources = options.sources(files, base, encoding, names)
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
    write_results.say_write(result, format, dry_run=dry_run, accepted=accept_violations)


@commands.command()
def export(
    id: options.Id,
    format: Annotated[
        str | None,
        typer.Option(
            help="turtle, ntriples, rdfxml, jsonld, nquads, trig, tagged or csv. By default, as --output, or turtle."
        ),
    ] = None,
    inferred: Annotated[bool, typer.Option("--inferred", help="Add everything that the shapes see.")] = False,
    version: Annotated[int | None, typer.Option(min=1, help="An earlier version.")] = None,
    to: options.Output = None,
    store: options.StorePath = None,
) -> None:
    """Write out a vocabulary as RDF or as a term list."""
    from descant.formats.exporting import find_format

    if not format:
        options.check_suffix(to, ".ttl or another RDF format, .txt, or .csv, which a spreadsheet opens")
    format = format or find_format(options.suffix_of(to)) or "turtle"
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
