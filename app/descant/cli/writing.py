"""Telling how a write went."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from descant.cli import output
from descant.cli.options import Shown
from descant.errors import ConflictError, RefusedError

if TYPE_CHECKING:
    from descant.api.results import WriteResult


@contextmanager
def naming_the_way_out() -> Iterator[None]:
    """The library says what is in the way. Only the command line knows the flags that get past it."""
    try:
        yield
    except RefusedError as error:
        error.add_note("To put them on record and go ahead, add --accept-violations.")
        raise
    except ConflictError as error:
        if "localEdits" in error.details:
            error.add_note("Add --local-edits keep, or --local-edits discard.")
        raise


def tell(result: "WriteResult", format: Shown, *, dry_run: bool, accepted: bool = False) -> None:
    """A preview of a write that would be refused exits as the write would."""
    from descant.validation.findings import count
    from descant.validation.reports.text import finding_lines

    refused = not (result.conforms or accepted)
    if format is Shown.JSON:
        output.say_json(result)
    else:
        output.say_lines(finding_lines(result.findings, 3 if accepted else None))
        if result.diff:
            output.say_changes(result.diff.changes)
        state = f"{count(result.concepts, 'concept')}, {count(result.violations, 'violation')} on record"
        if dry_run:
            output.say(f"Nothing was written. {'It would be refused.' if refused else f'There would be {state}.'}")
        elif result.written:
            output.say(f"{result.id} is at version {result.version}: {state}.")
        else:
            output.say(f"Nothing changed. {result.id} is still at version {result.version}.")
    if refused:
        raise typer.Exit(1)
