"""The commands that maintain a store: `backup`, `replicate`, `publish`, `rebuild`, `verify` and `repair`."""

from pathlib import Path
from typing import Annotated

import typer

from descant.cli import options, output
from descant.cli.options import OutputFormat
from descant.errors import StoreError

commands = typer.Typer()


@commands.command()
def backup(
    target: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    store: options.StorePath = None,
) -> None:
    """Copy the store. The server may be running."""
    options.open_store(store).backup(target)
    output.say(f"Copied the store to {target}. To use the copy, give it as --store.")


@commands.command()
def replicate(
    target: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder, or a replica of this store.")],
    store: options.StorePath = None,
) -> None:
    """Make a read-only copy of the store, or bring one up to date. Servers may be running on either."""
    options.open_store(store).replicate(target)
    output.say(f"The replica in {target} is up to date. To serve it, give it as --store.")


@commands.command()
def publish(store: options.StorePath = None) -> None:
    """Bring the external triple store up to date. A running server does that by itself.

    DESCANT_EXTERNAL_GRAPH_STORE has its address.
    """
    from descant.api.publishing import Publisher
    from descant.settings import Settings

    changed = Publisher(options.open_store(store), Settings.from_environment()).publish()
    output.say(f"Published: {', '.join(changed)}." if changed else "The external store is up to date.")


@commands.command()
def rebuild(store: options.StorePath = None) -> None:
    """Build the snapshot and indexes again from the journal."""
    opened = options.open_store(store)
    with output.progress() as bar:
        bar.add_task("Rebuilding", total=None)
        opened.rebuild()
    output.say(f"Rebuilt from the journal: {', '.join(options.all_ids(opened)) or 'no vocabularies'}.")


@commands.command()
def verify(format: options.Format = OutputFormat.TEXT, store: options.StorePath = None) -> None:
    """Check the store for damage, and say what to do about it.

    The server may be running. The exit status is 1 if anything is damaged.
    """
    from descant.api.results import Verification

    try:
        found = options.open_store(store).verify()
    except StoreError as error:
        if "damage" not in error.details:
            raise
        found = Verification(False, False, 0, error.details["damage"], str(error))
    if format is OutputFormat.JSON:
        output.say_json(found)
    else:
        output.say_lines(("violation", f"{damage}.") for damage in found.damage)
        output.say(found.advice or f"The store is sound. Entries in its journal: {found.entries:,}.")
    raise typer.Exit(0 if found.sound else 1)


@commands.command()
def repair(
    backup: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="A backup or replica to take damaged files from.")
    ] = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Mend a damaged store, and keep every sound write.

    The exit status is 1 if anything could not be brought back. The store is sound afterwards either way.
    """
    opened = options.open_store(store)
    with output.progress() as bar:
        bar.add_task("Repairing", total=None)
        done = opened.repair(backup)
    if format is OutputFormat.JSON:
        output.say_json(done)
    else:
        output.say_lines([*(("plain", text) for text in done.mended), *(("warning", f"Lost: {t}") for t in done.lost)])
        output.say("The store is sound, and takes writes." if done.mended or done.lost else "Nothing was damaged.")
    raise typer.Exit(1 if done.lost else 0)
