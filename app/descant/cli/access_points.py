"""music access_points."""

import typer

commands = typer.Typer()
