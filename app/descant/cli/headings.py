"""music headings."""

import typer

commands = typer.Typer()
