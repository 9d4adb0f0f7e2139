"""The `music` group of commands."""

import typer

from descant.cli import access_points, headings

commands = typer.Typer()
_music = typer.Typer(help="Music cataloguing: LCSH headings and RDA access points.", no_args_is_help=True)
for module in (headings, access_points):
    _music.add_typer(module.commands)
commands.add_typer(_music, name="music")
