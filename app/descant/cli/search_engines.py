"""Search engines."""

import typer

commands = typer.Typer()
