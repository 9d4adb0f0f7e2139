"""backup and rebuild."""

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
def rebuild(store: options.StorePath = None) -> None:
    """Build the snapshot and indexes again from the journal."""
    opened = options.open_store(store)
    with output.progress() as bar:
        bar.add_task("Rebuilding", total=None)
        opened.rebuild()
    output.say(
        f"Rebuilt from the journal: {', '.join(held.id for held in opened.vocabularies()) or 'no vocabularies'}."
    )
