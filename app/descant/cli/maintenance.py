"""The commands that maintain a store: `backup`, `replicate`, `publish` and `rebuild`."""

from pathlib import Path
from typing import Annotated

import typer

from descant.cli import options, output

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
