"""The `music` commands for RDA access points: `access-point`, `parse-access-point` and `check-access-point`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from descant.cli import options, output
from descant.cli.options import OutputFormat
from descant.errors import InputError

if TYPE_CHECKING:
    from descant.music.access_points.results import AccessPoint

commands = typer.Typer()

AccessPointText = Annotated[str, typer.Argument(metavar="ACCESS_POINT", help="Plain text, or subfields marked $ or ‡.")]
Subfields = Annotated[bool, typer.Option("--subfields", help="Show the MARC subfield codes.")]


@commands.command("access-point")
def access_point(
    work: Annotated[
        str | None, typer.Argument(metavar="[TITLE_OR_JSON]", help="A title, JSON, a .json file, or - for stdin.")
    ] = None,
    title: Annotated[str | None, typer.Option(help="The preferred title, never read as JSON.")] = None,
    composer: Annotated[str | None, typer.Option(help="With any dates: 'Heise, Peter, 1830-1879'.")] = None,
    medium: Annotated[
        list[str] | None, typer.Option("--medium", "-m", help="In score order: '2 violins, viola'. Repeatable.")
    ] = None,
    solo: Annotated[list[str] | None, typer.Option(help="A soloist. Repeatable.")] = None,
    accompaniment: Annotated[list[str] | None, typer.Option(help="What accompanies. Repeatable.")] = None,
    serial: Annotated[str | None, typer.Option(help="As in the source: 2, 'Nr. 2', 'zweites Heft'.")] = None,
    opus: Annotated[str | None, typer.Option(help="50, or 'op. 2 no. 1'.")] = None,
    thematic: Annotated[str | None, typer.Option(help="'BWV 1007'.")] = None,
    key: Annotated[str | None, typer.Option(help="'Eb major', 'F sharp minor', Es-Dur.")] = None,
    year: Annotated[str | None, typer.Option(help="Of completion.")] = None,
    published: Annotated[str | None, typer.Option(help="The year of original publication.")] = None,
    place: Annotated[str | None, typer.Option(help="Of composition.")] = None,
    publisher: Annotated[str | None, typer.Option(help="The first.")] = None,
    other: Annotated[str | None, typer.Option(help="Any other identifying element.")] = None,
    characteristic: Annotated[str | None, typer.Option(help="For a distinctive title: Opera.")] = None,
    language: Annotated[str | None, typer.Option(help="Of the title, as a code.")] = None,
    distinctive: Annotated[
        bool | None, typer.Option("--distinctive/--not-distinctive", help="By default, the list of types decides.")
    ] = None,
    compilation: Annotated[bool, typer.Option("--compilation", help="It holds several works of one type.")] = False,
    popular: Annotated[bool, typer.Option("--popular", help="It is in a popular idiom.")] = False,
    unaccompanied: Annotated[bool, typer.Option("--unaccompanied", help="It is for voices alone.")] = False,
    omit: Annotated[
        str | None, typer.Option(help="Why there is no medium: various-media, not-indicated, not-succinct, obvious.")
    ] = None,
    addition: Annotated[
        list[str] | None, typer.Option(help="An element to add even with no conflict. Repeatable.")
    ] = None,
    existing: Annotated[list[str] | None, typer.Option(help="An access point in use. Repeatable.")] = None,
    existing_file: Annotated[Path | None, typer.Option(help="Access points in use, one to a line.")] = None,
    subfields: Subfields = False,
    media_vocab: options.MediaVocab = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Build the RDA access points of works.

    JSON is one work, a list of works, or {"works": [...], "existing": [...]}. Options apply to every work.
    """
    from descant.api import access_points as api

    flags = {
        "title": title,
        "composer": composer,
        "serial": serial,
        "opus": opus,
        "thematic": thematic,
        "key": key,
        "year": year,
        "published": published,
        "place": place,
        "publisher": publisher,
        "other": other,
        "characteristic": characteristic,
        "language": language,
        "omit": omit,
        "additions": addition,
        "compilation": compilation,
        "popular": popular,
        "unaccompanied": unaccompanied,
        "medium": [*_in_role(solo, "solo"), *(medium or ()), *_in_role(accompaniment, "accompaniment")],
    }
    shared: dict[str, object] = {name: value for name, value in flags.items() if value}
    if distinctive is not None:
        shared["distinctive"] = distinctive
    if work is None and title is None:
        raise InputError("Give a title, as in: descant music access-point Sonatas --medium 'cello, piano'")
    body = {} if work is None else _read_works(work)
    in_use = [*_list_in(body, "existing"), *(existing or ()), *options.read_lines(existing_file)]
    several = "works" in body
    works = _list_in(body, "works") if several else [body]
    if several and body:
        raise InputError(f"{next(iter(body))}: there is no such field beside works and existing")
    works = [one | shared if isinstance(one, dict) else one for one in works]
    built = api.access_points(works, existing=in_use, store=options.store_if_any(store), media_vocab=media_vocab)
    if format == OutputFormat.JSON:
        output.say_json(built if several else built.accessPoints[0])
    else:
        for one in built.accessPoints:
            output.say(_as_text(one, subfields))
            _say_remarks(one)
    if built.unresolved:
        raise typer.Exit(1)


@commands.command("parse-access-point")
def parse_access_point(
    text: AccessPointText,
    media_vocab: options.MediaVocab = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Take an access point apart into its elements."""
    from descant.api import access_points as api

    parsed = api.parse_access_point(text, store=options.store_if_any(store), media_vocab=media_vocab)
    if format == OutputFormat.JSON:
        output.say_json(parsed)
        return
    rows = []
    for name, value in vars(parsed.work).items():
        if name == "medium":
            rows += [(name, part.term, _size(part.count, "parts") + _size(part.hands, "hands")) for part in value]
        elif name == "further":
            rows += [(f"${code}", content, "") for code, content in value]
        elif value and name != "additions":
            rows.append((name, "yes" if value is True else value, ""))
    output.say_table(rows)


@commands.command("check-access-point")
def check_access_point(
    text: AccessPointText,
    subfields: Subfields = False,
    media_vocab: options.MediaVocab = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Say where an access point departs from the rules."""
    from descant.api import access_points as api

    checked = api.check_access_point(text, store=options.store_if_any(store), media_vocab=media_vocab)
    if format == OutputFormat.JSON:
        output.say_json(checked)
    else:
        for departure in checked.departures:
            output.say(f"{departure.message} ({departure.rule})", "violation")
        output.say(f"{'Conforms' if checked.conforms else 'Expected'}: {_as_text(checked.expected, subfields)}")
        _say_remarks(checked.expected)
    if not checked.conforms:
        raise typer.Exit(1)


def _in_role(given: list[str] | None, role: str) -> list[dict[str, str]]:
    from descant.music.access_points.model import split_terms

    return [{"term": term, "role": role} for terms in given or () for term in split_terms(terms)]


def _read_works(argument: str) -> dict[str, Any]:
    import json

    if argument == "-" or argument.lower().endswith(".json"):
        argument = options.read_text(argument)
    elif not argument.lstrip().startswith(("{", "[")):
        return {"title": argument}
    try:
        body = json.loads(argument)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"The work is not valid JSON: {error}. For a title that looks like JSON, use --title."
        ) from error
    return body if isinstance(body, dict) else {"works": body}


def _list_in(body: dict[str, Any], name: str) -> list[Any]:
    if not isinstance(items := body.pop(name, []), list):
        raise InputError(f"{name}: give a list")
    return items


def _size(number: int | None, unit: str) -> str:
    return f"{number} {unit} " if number else ""


def _as_text(built: "AccessPoint", with_codes: bool) -> str:
    return " ".join(f"${code} {value}" for code, value in built.subfields) if with_codes else built.text


def _say_remarks(built: "AccessPoint") -> None:
    remarks = (("note", "rule", built.rules), ("info", "note", built.notes), ("warning", "question", built.questions))
    output.say_lines(((tone, f"  {kind}: {text}") for tone, kind, texts in remarks for text in texts), err=True)
