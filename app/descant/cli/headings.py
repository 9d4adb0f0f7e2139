"""The `music` commands for LCSH headings: `split`, `heading`, `build-heading` and `draft-record`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

import descant
from descant.cli import options, output
from descant.cli.options import OutputFormat

if TYPE_CHECKING:
    from descant.music.headings.results import Heading, HeadingMedium, Record

commands = typer.Typer()


class DraftFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    MARC = "marc"
    MARCXML = "marcxml"
    TURTLE = "turtle"


Text = Annotated[str, typer.Argument(metavar="TEXT", help="The heading. Subdivisions follow -- or $v.")]
Kind = Annotated[
    str | None, typer.Option(help="What an unknown term is: type, style, dance-music, dance or sacred-text.")
]
LcshVocab = Annotated[str | None, typer.Option(help="The LCSH vocabulary. By default all that are loaded.")]


@commands.command()
def split(
    heading: Annotated[str, typer.Argument(metavar="HEADING", help="With $, ‡, | or -- between its parts.")],
    format: options.Format = OutputFormat.TEXT,
) -> None:
    """Sort an LCSH string into the elements of a record."""
    found = descant.split_heading(heading)
    rows = [(term.element or "unassigned", term.text) for term in found.terms]
    output.say_result(format, found, rows + [("dropped", text) for text in found.dropped])


@commands.command()
def heading(
    text: Text,
    kind: Kind = None,
    media_vocab: options.MediaVocab = None,
    lcsh_vocab: LcshVocab = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Analyse an LCSH heading.

    Says whether it is established, a pattern, or in need of a record. Exits with 1 if it is invalid or not music.
    """
    from descant.api.headings import analyse_heading

    chosen: dict[str, Any] = {"kind": kind, "media_vocab": media_vocab, "lcsh_vocab": lcsh_vocab}
    _say_heading(analyse_heading(text, store=options.store_if_any(store), **chosen), format)


@commands.command()
def build_heading(
    media: Annotated[
        list[str] | None, typer.Argument(metavar="[MEDIUM]...", help='In any order: cello "violins (2)".')
    ] = None,
    form: Annotated[str | None, typer.Option(help="Such as Sonatas. With none, the media decide.")] = None,
    accompaniment: Annotated[
        list[str] | None, typer.Option("--accompaniment", "--with", help="The accompaniment.")
    ] = None,
    unaccompanied: Annotated[bool, typer.Option("--unaccompanied", help="For vocal forms.")] = False,
    style: Annotated[str | None, typer.Option(help="Such as Jazz, for one instrument.")] = None,
    language: Annotated[str | None, typer.Option(help="The language of the text.")] = None,
    arranged: Annotated[bool, typer.Option("--arranged", help="For an arrangement.")] = False,
    instrument: Annotated[str | None, typer.Option(help="For a heading such as Guitar--Methods.")] = None,
    subdivision: Annotated[list[str] | None, typer.Option(help="Such as Scores. Repeatable.")] = None,
    media_vocab: options.MediaVocab = None,
    lcsh_vocab: LcshVocab = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Build an LCSH heading from its parts."""
    from descant.api import headings

    built = headings.build_heading(
        form=form,
        media=media or (),
        accompaniment=accompaniment or (),
        unaccompanied=unaccompanied,
        style=style,
        language=language,
        arranged=arranged,
        instrument=instrument,
        subdivisions=subdivision or (),
        store=options.store_if_any(store),
        media_vocab=media_vocab,
        lcsh_vocab=lcsh_vocab,
    )
    _say_heading(built, format)


@commands.command()
def draft_record(
    text: Text,
    kind: Kind = None,
    style_use: Annotated[
        list[str] | None, typer.Option(help="Where a style is a qualifier: solo, instruction or none. Repeatable.")
    ] = None,
    media_vocab: options.MediaVocab = None,
    lcsh_vocab: LcshVocab = None,
    format: Annotated[
        DraftFormat, typer.Option(callback=output.remember_format, help="turtle is SKOS.")
    ] = DraftFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Draft the authority record for an LCSH heading."""
    from descant.api.headings import draft_heading_record

    chosen: dict[str, Any] = {"kind": kind, "style_use": style_use}
    record = draft_heading_record(
        text, store=options.store_if_any(store), media_vocab=media_vocab, lcsh_vocab=lcsh_vocab, **chosen
    )
    if format is DraftFormat.JSON:
        output.say_json(record)
        return
    output.emit(getattr(record, "marc" if format is DraftFormat.TEXT else format.value).encode(), format=format)
    _say_remarks(record, err=format is not DraftFormat.TEXT)


def _say_heading(found: "Heading", format: OutputFormat) -> None:
    unusable = found.verdict in ("invalid", "not-music")
    if format is OutputFormat.JSON:
        output.say_json(found)
    else:
        output.say(found.text if unusable else found.heading or found.text)
        output.say(f"{found.verdict}: {found.reason}", "violation" if unusable else "info")
        output.say_table([(f"  {name}", value) for name, value in _rows(found) if value])
        _say_remarks(found)
    if unusable:
        raise typer.Exit(1)


def _rows(found: "Heading") -> list[tuple[str, object]]:
    return [
        ("use", found.verdict == "invalid" and found.heading),
        *(("also assign", other) for other in found.also),
        ("record", found.concept and found.concept.uri),
        ("form", found.form),
        *(("medium", _medium(medium)) for medium in found.media),
        *(("with", _medium(medium)) for medium in found.accompaniment),
        ("unaccompanied", found.unaccompanied and "yes"),
        ("style", found.style),
        ("language", found.language),
        ("arranged", found.arranged and "yes"),
        *(("subdivision", f"{part.text} [{part.kind}]") for part in found.subdivisions),
        *(("rests on", f"{part.heading} [{part.status}]") for part in found.components),
    ]


def _medium(medium: "HeadingMedium") -> str:
    from descant.music.headings.statements import statement

    return statement([medium]) + (f" <{medium.uri}>" if medium.uri else "")


def _say_remarks(result: "Heading | Record", err: bool = False) -> None:
    lines = [("note", f"Rules: {'; '.join(result.rules)}")] if result.rules else []
    lines += [("note", f"Note: {note}") for note in result.notes]
    lines += [("warning", f"Question: {question}") for question in result.questions]
    output.say_lines(lines, err)
