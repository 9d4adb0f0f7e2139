"""The `music` group of commands."""

from typing import Annotated

import typer

import descant
from descant.cli import access_points, headings, options, output
from descant.cli.options import Shown

commands = typer.Typer()
_music = typer.Typer(help="Music cataloguing: LCSH headings and RDA access points.", no_args_is_help=True)
for module in (headings, access_points):
    _music.add_typer(module.commands)
commands.add_typer(_music, name="music")


@_music.command()
def split(
    heading: Annotated[str, typer.Argument(metavar="HEADING", help="With $, ‡, | or -- between its parts.")],
    format: options.Format = Shown.TEXT,
) -> None:
    """Sort an LCSH string into the elements of a record."""
    found = descant.split_heading(heading)
    rows = [(term.element or "unassigned", term.text) for term in found.terms]
    output.say_result(format, found, rows + [("dropped", text) for text in found.dropped])
