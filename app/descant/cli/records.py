"""The `records` commands that get records in and out: `import`, `profile`, `export`, `show`, `delete` and `assign`."""

from typing import TYPE_CHECKING, Annotated

import typer

from descant.cli import options, output, write_results
from descant.cli.options import Collection, OutputFormat
from descant.errors import RefusedError

if TYPE_CHECKING:
    from descant.api.results import ImportResult, RecordWrite

commands = typer.Typer()

Key = Annotated[str, typer.Argument(metavar="ID", help="The record's ID.")]
FileFormat = Annotated[
    str | None, typer.Option(help="json, mods, oai_dc, csv or an RDF format. By default, as --output, or json.")
]

_PROFILES = "in-harmony (the default), dublin-core, or a file of SHACL or DCTAP."
_COUNTS_SHOWN = 12


@commands.command("import")
def import_records(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="MODS, MARC, oai_dc, tables, JSON, RDF or folders.")
    ],
    collection: Annotated[str, typer.Option(help="A short name for the collection.")],
    profile: Annotated[
        str | None, typer.Option(metavar="NAME_OR_FILE", help=f"{_PROFILES} The collection keeps it.")
    ] = None,
    column: options.Columns = None,
    accept_violations: options.AcceptViolations = False,
    skip_invalid: Annotated[bool, typer.Option("--skip-invalid", help="Leave out the records at fault.")] = False,
    institution: Annotated[str | None, typer.Option(help="For the records that name none.")] = None,
    config: options.Config = None,
    encoding: options.Encoding = None,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Add records to a collection, and update those that it has."""
    sources = options.sources(files, None, encoding, columns=column)
    settings = options.rule_settings(config, None) if config else None
    try:
        with output.progress() as bar:
            bar.add_task("Importing", total=None)
            result = (
                options.open_store(store, create=True)
                .collection(collection)
                .import_files(
                    *sources,
                    profile=profile,
                    institution=institution,
                    settings=settings,
                    accept_violations=accept_violations,
                    skip_invalid=skip_invalid,
                    dry_run=dry_run,
                    author=author,
                    message=message,
                    if_version=if_version,
                )
            )
    except RefusedError as error:
        error.add_note("To take them in all the same, add --accept-violations. To leave them out, add --skip-invalid.")
        raise
    if format is OutputFormat.TEXT:
        _say_import(result, result.conforms or accept_violations)
    _say_write(result, format, dry_run, accept_violations)


@commands.command("profile")
def set_profile(
    profile: Annotated[str, typer.Argument(metavar="NAME_OR_FILE", help=_PROFILES)],
    collection: Annotated[str, typer.Option(help="The collection, which need not exist yet.")],
    accept_violations: options.AcceptViolations = False,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Give a collection its record profile, or change it."""
    opened = options.open_store(store, create=True).collection(collection)
    with write_results.suggesting_flags():
        result = opened.set_profile(
            profile,
            accept_violations=accept_violations,
            dry_run=dry_run,
            author=author,
            message=message,
            if_version=if_version,
        )
    for note in result.notes if format is OutputFormat.TEXT else ():
        output.say(note, "info")
    _say_write(result, format, dry_run, accept_violations)


@commands.command("export")
def export_records(
    collection: Collection = None,
    format: FileFormat = None,
    version: Annotated[int | None, typer.Option(min=1, help="An earlier version.")] = None,
    to: options.Output = None,
    store: options.StorePath = None,
) -> None:
    """Write out a collection's records."""
    suffix = options.suffix_of(to)
    if not format:
        options.check_suffix(to, ".csv, .xml (MODS or oai_dc), .json or .ttl")
    by_name = {"xml": "mods", "mods": "mods", "csv": "csv", "json": "json"}.get(suffix) or options.syntax_for(to)
    opened = options.open_collection(store, collection)
    if suffix == "xml" and not (format or version) and "mods" not in opened.elements().formats:
        by_name = "oai_dc"
    format = format or by_name or "json"
    output.emit(opened.export(format, version=version), to, format)


@commands.command()
def show(
    key: Key,
    collection: Collection = None,
    format: Annotated[
        str, typer.Option(callback=output.remember_format, help="json, mods, oai_dc, csv or an RDF format.")
    ] = "json",
    store: options.StorePath = None,
) -> None:
    """Print one record."""
    opened = options.open_collection(store, collection)
    if format == "json":
        output.say_json(opened.get(key))
    else:
        output.emit(opened.export(format, record=key), format=format)


@commands.command("delete")
def delete_record(
    key: Key,
    collection: Collection = None,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Remove one record."""
    opened = options.open_collection(store, collection)
    _say_write(opened.delete(key, author=author, message=message, if_version=if_version), format)


@commands.command()
def assign(
    term: Annotated[str, typer.Argument(metavar="TERM", help="As `descant records unassigned` lists it.")],
    element: Annotated[str, typer.Argument(metavar="ELEMENT", help="A subject element, or discard.")],
    collection: Collection = None,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Give an unassigned term its element, now and later."""
    opened = options.open_collection(store, collection)
    _say_write(opened.assign({term: element}, author=author, message=message, if_version=if_version), format)


def _say_import(result: "ImportResult", is_let_through: bool) -> None:
    # The violations that would refuse a dry run are listed afterwards, as its findings.
    output.say_refused([each for each in result.refused if is_let_through or each.id is None])
    headings: dict[str, list[str]] = {}
    for column in (each for each in result.columns if each.role != "ignore"):
        headings.setdefault(column.role, []).append(column.heading)
    if renamed := [
        f"{', '.join(each)} as {role}" for role, each in headings.items() if [role.lower()] != [h.lower() for h in each]
    ]:
        output.say(f"Read the columns {'; '.join(renamed)}. --column HEADING=ELEMENT reads one otherwise.")
    for notice in result.notices:
        output.say(notice, "info")
    for what, counts in (("Found no element", result.unmapped), ("On a stop list", result.dropped)):
        listed = ", ".join(f"{name} ({number:,})" for name, number in list(counts.items())[:_COUNTS_SHOWN])
        more = (
            f", and {len(counts) - _COUNTS_SHOWN:,} more that --format json lists"
            if len(counts) > _COUNTS_SHOWN
            else ""
        )
        if counts:
            output.say(f"{what}: {listed}{more}.")
    sound = f"{result.created:,} new, {result.updated:,} updated, {result.unchanged:,} unchanged"
    if is_let_through:
        output.say(f"Read {result.read:,}: {sound}, {len(result.refused):,} refused.")
    elif result.refused:
        refused = f"{len(result.refused):,} refused, so none would be imported"
        output.say(f"Read {result.read:,}: {refused}. With --skip-invalid: {sound}.")
    else:
        output.say(f"Read {result.read:,}. None would be imported, since records already stored would be at fault.")
    if result.deleted:
        output.say(f"Removed, as the harvest marks them deleted: {result.deleted:,}.")


def _say_write(result: "RecordWrite", format: OutputFormat, dry_run: bool = False, accepted: bool = False) -> None:
    from descant.validation.findings import count

    state = f"{count(result.records, 'record')}, {count(result.violations, 'violation')} on record"
    write_results.say_outcome(result, result.collection, state, [], format, dry_run=dry_run, accepted=accepted)
