"""The command `music derive`, which adds field 382 to a MARC file."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated

import typer

import descant
from descant.cli import options, output
from descant.cli.options import OutputFormat

if TYPE_CHECKING:
    from descant.music.legacy.deriving import AddedField, DerivationReport, Question

commands = typer.Typer()


@commands.command()
def derive(
    file: Annotated[str, typer.Argument(metavar="FILE", help="Binary MARC, MARCXML or MarcEdit's text.")],
    out: options.Output = None,
    dry_run: options.DryRun = False,
    encoding: options.Encoding = None,
    media_vocab: options.MediaVocab = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Add field 382 to a MARC file, where it is certain.

    The records keep their format and every other field. What needs a cataloguer is listed. Without --output the records
    go to standard output and the list to standard error, and --format json prints the list alone.
    """
    is_piped = not dry_run and (str(out) == "-" or (out is None and format != "json"))
    if is_piped and format == "json":
        raise descant.InputError("Standard output cannot take both the records and the report. Give --output a file.")
    source = options.source(file, encoding=encoding)
    derivation = descant.derive_media(source, store=options.store_if_any(store), media_vocab=media_vocab)
    if is_piped or (out and not dry_run):
        output.emit(derivation.content, out)
    if format == "json":
        output.say_json(derivation.report)
    else:
        output.say_lines(_lines(derivation.report, source.name), err=is_piped)


def _lines(report: "DerivationReport", file: str) -> Iterator[tuple[str, str]]:
    """Yields the lines of the report, each with its tone. A reason that concerns whole records is given once."""

    def place(entry: "AddedField | Question") -> str:
        return "  " + " ".join(f"{file}:{entry.line} {entry.record} {entry.title}".split())

    about_fields = [each for each in report.questions if each.field]
    for heading, entries in (("Added:", report.added), ("For a cataloguer:", about_fields)):
        if entries:
            yield "plain", heading
        for record, of_record in groupby(entries, place):
            yield "note", record
            yield from (("plain", f"    {entry}") for entry in of_record)
    about_records = sorted((each for each in report.questions if not each.field), key=attrgetter("reason"))
    for reason, questions in groupby(about_records, attrgetter("reason")):
        yield "plain", f"For a cataloguer: {reason}"
        yield from (("note", place(each)) for each in questions)
    yield from (("warning", notice) for notice in report.notices)
    yield "plain", report.summary
