"""The commands that work through a stored vocabulary's findings: `findings`, `mend`, `dismiss` and `reopen`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from descant import limits
from descant.cli import options, output, proposing, write_results
from descant.cli.options import OutputFormat

if TYPE_CHECKING:
    from descant.api.work_list import MendResult, Tasks

commands = typer.Typer()

FindingId = Annotated[str, typer.Argument(metavar="FINDING", help="Its id in `descant findings`.")]


class ListFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


@commands.command()
def findings(
    id: options.Id,
    text: Annotated[str | None, typer.Argument(metavar="[TEXT]", help="Words that the message has.")] = None,
    rule: Annotated[str | None, typer.Option(help="Keep to this rule.")] = None,
    severity: Annotated[str | None, typer.Option(help="violation, warning or info.")] = None,
    concept: Annotated[str | None, typer.Option(help="Keep to this concept.")] = None,
    status: Annotated[str, typer.Option(help="open, dismissed or all.")] = "open",
    limit: Annotated[int | None, typer.Option(help=f"By default {limits.SEARCH_PAGE}, and for CSV all.")] = None,
    offset: options.Offset = 0,
    lang: options.Lang = None,
    format: Annotated[
        ListFormat, typer.Option(callback=output.remember_format, help="json is as the HTTP API.")
    ] = ListFormat.TEXT,
    to: Annotated[Path | None, typer.Option("--output", "-o", help="Write CSV to this file.")] = None,
    store: options.StorePath = None,
) -> None:
    """List a stored vocabulary's findings, each with its mends."""
    is_csv = format is ListFormat.CSV or bool(to)
    limit = limits.SEARCH_PAGE if limit is None and not is_csv else limit
    work = options.open_store(store).work_list(id)
    found = work.findings(
        rule=rule, severity=severity, text=text, concept=concept, status=status, limit=limit, offset=offset, lang=lang
    )
    if is_csv:
        return output.emit(found.as_csv(), to, "csv")
    return output.say_json(found) if format is ListFormat.JSON else _say_tasks(found)


@commands.command()
def mend(
    id: options.Id,
    findings: Annotated[list[str] | None, typer.Argument(metavar="[FINDING]...", help="Their ids.")] = None,
    rule: Annotated[str | None, typer.Option(help="Mend every open finding of this rule.")] = None,
    choice: Annotated[str | None, typer.Option(help="The mend to use, where none is certain.")] = None,
    propose: proposing.Propose = None,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Mend some findings, or all of one rule's, as one version."""
    write: dict[str, Any] = {"dry_run": dry_run, "author": author, "message": message, "if_version": if_version}
    work = (opened := options.open_store(store)).work_list(id)
    if propose is not None:
        operations = work.operations_to_mend(findings or (), rule=rule, choice=choice)
        proposing.propose(opened, id, propose, operations, format, **write)
        return
    result = work.mend(findings or (), rule=rule, choice=choice, **write)
    say_mended(result, format, dry_run)
    if result.left and not result.made:
        raise typer.Exit(1)


@commands.command()
def dismiss(
    id: options.Id,
    finding: FindingId,
    reason: Annotated[str, typer.Option(help="Why it needs no mending.")],
    author: options.Author = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Set a finding aside. `validate` and the gate still count it."""
    task = options.open_store(store).work_list(id).dismiss(finding, reason, author=author)
    return output.say_json(task) if format is OutputFormat.JSON else output.say(f"Dismissed: {task.message}")


@commands.command()
def reopen(
    id: options.Id, finding: FindingId, format: options.Format = OutputFormat.TEXT, store: options.StorePath = None
) -> None:
    """Put a dismissed finding back on the list."""
    former = options.open_store(store).work_list(id).reopen(finding)
    if format is OutputFormat.JSON:
        return output.say_json(former)
    return output.say(f"Reopened. {former.author} had dismissed it: {former.reason}")


def say_mended(result: "MendResult", format: OutputFormat, dry_run: bool) -> None:
    if format is OutputFormat.TEXT:
        output.say_lines(("plain", f"fixed {each.rule}: {each.message}") for each in result.made)
        output.say_lines(("warning", f"left {each.rule}: {each.message}") for each in result.left)
        output.say(f"{len(result.made):,} mended, {len(result.left):,} left to you.")
    write_results.say_write(result, format, dry_run=dry_run, with_changes=False)


def _say_tasks(found: "Tasks") -> None:
    for task in found.findings:
        output.say(f"{task.id}  {task.severity}: {task.message}", task.severity)
        for each in task.mends:
            output.say(f"    {'certain' if each.certain else f'--choice {each.choice}'}: {each.label}")
        if dismissal := task.dismissal:
            output.say(f"    dismissed by {dismissal.author} at {dismissal.time}: {dismissal.reason}", "note")
    output.say(
        f"{len(found.findings):,} of {found.total:,} shown. Open: {found.counts}. Dismissed: {found.dismissed:,}."
    )
