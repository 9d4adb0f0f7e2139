"""The command that checks the music fields of whole files: `music check`."""

from pathlib import Path
from typing import Annotated

import typer

import descant
from descant.cli import options, output
from descant.cli.headings import LcshVocab
from descant.errors import InputError
from descant.validation.report_format import ReportFormat

commands = typer.Typer()


@commands.command()
def check(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="MARC, or a list of headings. - is stdin.")],
    column: Annotated[str | None, typer.Option(help="The column of a table that has the headings.")] = None,
    unjudged: Annotated[bool, typer.Option("--unjudged", help="Also list each field that was not judged.")] = False,
    baseline: Annotated[Path | None, typer.Option(help="An earlier JSON report, whose findings are left out.")] = None,
    format: Annotated[
        ReportFormat | None, typer.Option(callback=output.remember_format, help="By default, as --output, or text.")
    ] = None,
    to: options.Output = None,
    encoding: options.Encoding = None,
    media_vocab: options.MediaVocab = None,
    lcsh_vocab: LcshVocab = None,
    store: options.StorePath = None,
) -> None:
    """Check a MARC file, or a list of headings.

    Exits with 1 if there is a violation.
    """
    if to and to.exists() and any(Path(file).exists() and to.samefile(file) for file in files):
        raise InputError(f"{to} is being checked, and the report would overwrite it")
    format = format or ReportFormat.for_suffix(options.suffix_of(to)) or ReportFormat.TEXT
    report = descant.check_music(
        *options.sources(files, None, encoding),
        column=column,
        baseline=baseline,
        store=options.store_if_any(store),
        media_vocab=media_vocab,
        lcsh_vocab=lcsh_vocab,
    )
    if format is not ReportFormat.TEXT:
        output.emit(report.render(format).encode(), to, format)
    elif to:
        output.emit_lines((line for _, line in report.lines(unjudged)), to)
    else:
        output.say_lines(report.lines(unjudged))
    if to:
        output.say(report.summary, err=True)
    raise typer.Exit(0 if report.conforms else 1)
