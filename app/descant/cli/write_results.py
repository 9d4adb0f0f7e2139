"""Prints the outcome of a write, and suggests the flags that would let a refused one through."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from descant.cli import output
from descant.cli.options import OutputFormat
from descant.errors import ConflictError, RefusedError

if TYPE_CHECKING:
    from descant.api.results import RecordWrite, WriteResult


@contextmanager
def suggesting_flags() -> Iterator[None]:
    """Adds to a write's error the flag that gets past it, since the library knows nothing of flags."""
    try:
        yield
    except RefusedError as error:
        error.add_note("To put them on record and go ahead, add --accept-violations.")
        raise
    except ConflictError as error:
        if "localEdits" in error.details:
            error.add_note("Add --local-edits keep, or --local-edits discard.")
        elif "records" in error.details:
            error.add_note("To go ahead, and leave the records without that link, add --accept-violations.")
        raise


def say_write(
    result: "WriteResult", format: OutputFormat, *, dry_run: bool, accepted: bool = False, with_changes: bool = True
) -> None:
    """Prints the outcome of a load, an edit or a rollback."""
    from descant.validation.findings import count

    size = count(result.records, "record") if result.records else count(result.concepts, "concept")
    state = f"{size}, {count(result.violations, 'violation')} on record"
    say_outcome(
        result,
        result.id,
        state,
        result.diff.changes if result.diff and with_changes else [],
        format,
        dry_run=dry_run,
        accepted=accepted,
    )


def say_outcome(
    result: "WriteResult | RecordWrite",
    id: str,
    state: str,
    changes: Sequence[object],
    format: OutputFormat,
    *,
    dry_run: bool,
    accepted: bool,
) -> None:
    """Prints a write's findings, changes and new `state`. A dry run that would be refused exits with 1 too."""
    from descant.validation.reports.text import finding_lines

    refused = not (result.conforms or accepted)
    if format is OutputFormat.JSON:
        output.say_json(result)
    else:
        output.say_lines(finding_lines(result.findings, 3 if accepted else None))
        output.say_changes(changes)
        if dry_run:
            output.say(f"Nothing was written. {'It would be refused.' if refused else f'There would be {state}.'}")
        elif result.written:
            output.say(f"{id} is at version {result.version}: {state}.")
        else:
            output.say(f"Nothing changed. {id} is still at version {result.version}.")
    if refused:
        raise typer.Exit(1)
