"""The commands that change a vocabulary and show its versions: `edit`, `history`, `diff`, `revert` and `rollback`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

import descant
from descant.cli import operation_words, options, output, proposing, write_results
from descant.cli.options import OutputFormat
from descant.errors import InputError

if TYPE_CHECKING:
    from descant.api.results import ConceptHistory, Version
    from descant.thesaurus.changes import Diff

commands = typer.Typer()


class _ListingOperations(TyperCommand):
    """Adds the operations to a command's help. Their models are slow to import, so that waits until it is asked for."""

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Operations, with optional fields in brackets and ... after a list"):
            formatter.write_dl(operation_words.described())
        with formatter.section("Values"):
            formatter.write_dl(operation_words.choices())


@commands.command(cls=_ListingOperations)
def edit(
    id: options.Id,
    batch: Annotated[str, typer.Argument(metavar="OPERATION", help="An operation's name, or JSON, or its file, or -.")],
    fields: Annotated[list[str] | None, typer.Argument(metavar="[FIELD]...", help="After an operation's name.")] = None,
    based_on: Annotated[
        int | None, typer.Option(help="Fail if a version after this one changed the same thing.")
    ] = None,
    propose: proposing.Propose = None,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Apply a batch of operations, all of them or none.

    Give one operation as words: the fields that it needs in order, and others as NAME=VALUE.

    \b
      descant edit media addLabel oboe hautbois lang=fr
      descant edit media create "bass oboe" broader=oboe
      descant edit media move "bass oboe" bassoon

    Or give JSON, which is one operation, a list of them, or the body that the HTTP API takes:

    \b
      {"op": "create", "prefLabel": "bass oboe", "broader": ["oboe"]}
    """
    is_in_words = fields or (batch.isalpha() and not Path(batch).exists())
    body: dict[str, Any] = (
        {"operations": [operation_words.read_operation(batch, fields or [])]} if is_in_words else read_batch(batch)
    )
    dry_run, message = dry_run or bool(body.get("dry_run")), message or str(body.get("message") or "")
    write: dict[str, Any] = {"dry_run": dry_run, "author": author, "message": message, "if_version": if_version}
    opened = options.open_store(store)
    if propose is not None:
        return proposing.propose(opened, id, propose, body["operations"], format, based_on=based_on, **write)
    result = opened.edit(id, body["operations"], based_on=based_on, **write)
    if format is OutputFormat.TEXT:
        for sign, lines in (("-", result.removed), ("+", result.added)) if dry_run else ():
            output.say_lines(("plain", f"{sign} {line}") for line in lines)
        output.say_lines(("plain", f"Created <{uri}>") for uri in result.created if result.written)
    return write_results.say_write(result, format, dry_run=dry_run)


@commands.command()
def history(
    id: options.DatasetId,
    concept: Annotated[str | None, typer.Argument(metavar="[CONCEPT]", help="Show this concept's changes.")] = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """List the versions of a vocabulary, a collection or one concept."""
    if concept:
        return _say_concept_history(options.open_store(store).concept_history(id, concept, limit=None), format)
    found = options.open_store(store).history(id)
    if format is OutputFormat.JSON:
        return output.say_json(found)
    return output.say_table([(v.version, v.time, _by(v), v.message, _counts(v.summary)) for v in found.versions])


@commands.command()
def diff(
    old: Annotated[str, typer.Argument(metavar="A", help="A file, or a stored version as ID@VERSION.")],
    new: Annotated[str | None, typer.Argument(metavar="[B]", help="The same. A bare ID is its last version.")] = None,
    vocab: Annotated[str | None, typer.Option(help="Lets A and B be bare version numbers.")] = None,
    base: options.Base = None,
    encoding: options.Encoding = None,
    names: options.Names = False,
    column: options.Columns = None,
    layout: options.Layout = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Show what changed between two versions or files.

    A stored version alone is compared with the one before it.
    """

    def side(name: str) -> "_StoredVersion | descant.Source":
        return _stored_version(name, vocab, store) or options.source(name, base, encoding, names, column, layout)

    if new is not None:
        found = _compare(side(old), side(new), store)
    elif stored := _stored_version(old, vocab, store):
        found = options.open_store(store).diff(stored[0], new=stored[1])
    else:
        raise InputError(f"Name a second file, or a stored version, to compare {old} with")
    if format is OutputFormat.JSON:
        return output.say_json(found)
    output.say_changes(found.changes, everything=True)
    triples = f"Triples: {found.triplesAdded:,} added, {found.triplesRemoved:,} removed."
    return output.say(f"{_counts(found.counts) or 'No concept changed'}. {triples}")


@commands.command()
def revert(
    id: options.Id,
    version: Annotated[int, typer.Argument(metavar="VERSION", help="Its number in `descant history`.")],
    accept_violations: options.AcceptViolations = False,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Undo one version, and keep the later ones."""
    write: dict[str, Any] = {"dry_run": dry_run, "author": author, "message": message, "if_version": if_version}
    with write_results.suggesting_flags():
        result = options.open_store(store).revert(id, version, accept_violations=accept_violations, **write)
    write_results.say_write(result, format, dry_run=dry_run, accepted=accept_violations)


@commands.command()
def rollback(
    id: options.DatasetId,
    version: Annotated[int, typer.Argument(metavar="VERSION", help="Its number in `descant history`.")],
    accept_violations: options.AcceptViolations = False,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Make a new version with the content of an earlier one."""
    with write_results.suggesting_flags():
        result = options.open_store(store).rollback(
            id,
            version,
            accept_violations=accept_violations,
            dry_run=dry_run,
            author=author,
            message=message,
            if_version=if_version,
        )
    if format is OutputFormat.TEXT and result.undoes:
        output.say("This would undo:" if dry_run else "This undid:")
        output.say_table([(f"version {v.version}", v.time, _by(v), v.message) for v in result.undoes])
    write_results.say_write(result, format, dry_run=dry_run, accepted=accept_violations)


def read_batch(batch: str) -> dict[str, Any]:
    import json

    from descant.formats.decoding import to_utf8

    inline = batch.lstrip().startswith(("{", "["))
    try:
        given = json.loads(batch if inline else to_utf8(options.source(batch), []))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{'The batch' if inline else batch} is not valid JSON: {error}") from error
    if not (isinstance(given, dict) and "operations" in given):
        return {"operations": given if isinstance(given, list) else [given]}
    if not isinstance(given["operations"], list) or given.keys() - {"operations", "message", "dry_run"}:
        raise InputError("A batch has a list of `operations`, and may have a `message` and `dry_run`")
    return given


_StoredVersion = tuple[str, int | None]


def _stored_version(name: str, vocab: str | None, store: Path | None) -> _StoredVersion | None:
    """Returns the id and version number that an argument names, or None if it names a file."""
    if name.isdecimal() and (vocab or not Path(name).exists()):
        return options.vocabulary_id(options.open_store(store), vocab), int(name)
    stored = re.fullmatch(r"([a-z0-9][a-z0-9_-]*)(?:@([0-9]+))?", name)
    if not stored or Path(name).exists():
        return None
    return stored[1], int(stored[2]) if stored[2] else None


def _compare(
    old: "_StoredVersion | descant.Source", new: "_StoredVersion | descant.Source", store: Path | None
) -> "Diff":
    if isinstance(old, tuple) and isinstance(new, tuple) and old[0] == new[0] and old[1] is not None:
        return options.open_store(store).diff(old[0], old[1], new[1])
    if isinstance(old, tuple) and old[1] is None and not isinstance(new, tuple):
        from descant.formats.round_trip.reading import find_returned

        # Read as a table, an exported workbook would seem to have dropped all that it does not show.
        opened = options.open_store(store)
        if find_returned([new]) and (found := opened.load(opened.vocabulary(old[0]).info.id, new, dry_run=True).diff):
            return found

    def as_file(side: "_StoredVersion | descant.Source") -> "descant.Source":
        if not isinstance(side, tuple):
            return side
        return descant.Source(side[0], options.open_store(store).export(side[0], "ntriples", version=side[1]))

    return descant.diff(as_file(old), as_file(new))


def _say_concept_history(found: "ConceptHistory", format: OutputFormat) -> None:
    if format is OutputFormat.JSON:
        return output.say_json(found)
    for version in found.versions:
        output.say(f"{version.version}  {version.time}  {_by(version)}  {version.message}")
        output.say_changes(version.changes, everything=True)
    return None


def _by(version: "Version") -> str:
    review = f" (proposal {version.proposal}, accepted by {version.reviewer})" if version.proposal else ""
    return version.author + review


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{number:,} {kind}" for kind, number in counts.items())
