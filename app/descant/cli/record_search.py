"""The `records` commands that search and list: `search`, `list`, `unassigned`, `suggest` and `elements`."""

from typing import TYPE_CHECKING, Annotated

import typer

from descant import limits
from descant.cli import options, output
from descant.cli.options import Collection, Limit, Offset, OutputFormat

if TYPE_CHECKING:
    from descant.records.results import Match, RecordResults

commands = typer.Typer()

Collections = Annotated[list[str] | None, typer.Option("--collection", help="Keep to this collection. Repeatable.")]
Filter = Annotated[list[str] | None, typer.Option(help="A label or URI. Repeatable.")]


@commands.command("search")
def search_records(
    text: Annotated[str, typer.Argument(metavar="[WORDS]", help="A record must have them all.")] = "",
    collection: Collections = None,
    filter: Annotated[
        list[str] | None, typer.Option(metavar="ELEMENT=TERM", help="A term of any element or facet. Repeatable.")
    ] = None,
    name: Filter = None,
    topic: Filter = None,
    form: Filter = None,
    period: Filter = None,
    place: Filter = None,
    language: Filter = None,
    instrumentation: Filter = None,
    date: Annotated[str | None, typer.Option(help="A year or a range, such as 1910-1919.")] = None,
    explode: Annotated[bool, typer.Option(help="Let a concept find the records under its narrower ones.")] = True,
    stated_only: Annotated[bool, typer.Option("--stated-only", help="Leave out derived values.")] = False,
    sort: Annotated[str, typer.Option(help="relevance, title, date or -date.")] = "relevance",
    facets: Annotated[bool, typer.Option("--facets", help="Show the counts for each facet too.")] = False,
    facet_limit: Annotated[int, typer.Option(help="How many values of each facet.")] = limits.SEARCH_PAGE,
    limit: Limit = limits.SEARCH_PAGE,
    offset: Offset = 0,
    lang: options.Lang = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Find records by keywords and facets."""
    found = options.open_store(store).search_records(
        text,
        collection=collection,
        date=date,
        explode=explode,
        stated_only=stated_only,
        sort=sort,
        limit=limit,
        offset=offset,
        facet_limit=facet_limit,
        lang=lang,
        filter=filter,
        name=name,
        topic=topic,
        form=form,
        period=period,
        place=place,
        language=language,
        instrumentation=instrumentation,
    )
    if format is OutputFormat.JSON:
        output.say_json(found)
    else:
        _say_results(found, facets)
    raise typer.Exit(0 if found.total else 1)


@commands.command("list")
def list_collections(format: options.Format = OutputFormat.TEXT, store: options.StorePath = None) -> None:
    """List the collections."""
    from descant.api.results import CollectionList

    collections = options.open_store(store).collections()
    rows = [(each.id, each.version, each.records, each.violations) for each in collections]
    output.say_result(format, CollectionList(collections), [("id", "version", "records", "violations"), *rows])


@commands.command()
def unassigned(
    collection: Collection = None, format: options.Format = OutputFormat.TEXT, store: options.StorePath = None
) -> None:
    """List the subject terms that have no element yet."""
    waiting = options.open_collection(store, collection).unassigned()
    rows = [(term.count, term.suggestion, term.text) for term in waiting.terms]
    output.say_result(format, waiting, [("records", "suggestion", "term"), *rows])


@commands.command()
def suggest(
    element: Annotated[str, typer.Argument(metavar="ELEMENT", help="Such as subject; see `descant records elements`.")],
    text: Annotated[str, typer.Argument(metavar="[TEXT]", help="What has been typed so far.")] = "",
    collection: Collections = None,
    institution: Annotated[str | None, typer.Option(help="Keep local subjects to this institution's.")] = None,
    limit: Limit = limits.SEARCH_PAGE,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Suggest values for a controlled element."""
    found = options.open_store(store).suggest(
        element, text, collection=collection, institution=institution, limit=limit
    )
    rows = [(each.text, each.vocab or each.source, each.count or "", each.uri or "") for each in found.suggestions]
    output.say_result(format, found, [*rows, ("... and more", "", "", "")] if found.truncated else rows)
    raise typer.Exit(0 if rows else 1)


@commands.command()
def elements(
    profile: Annotated[str | None, typer.Option(metavar="NAME_OR_FILE", help="By default, in-harmony.")] = None,
    collection: Annotated[str | None, typer.Option(help="List those of this collection's profile.")] = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """List the elements that a record can have."""
    from descant.api.record_profiles import elements_of

    known = elements_of(options.open_store(store) if collection else None, profile, collection)
    uses = {(True, False): "exactly once", (True, True): "at least once", (False, False): "at most once"}
    rows = [
        (e.name, e.label, uses.get((e.required, e.repeatable), ""), " ".join(e.parts), " ".join(e.vocabularies))
        for e in known.elements
    ]
    output.say_result(format, known, [("element", "label", "use", "parts", "vocabulary"), *rows])
    for note in known.notes if format is OutputFormat.TEXT else ():
        output.say(note, "info")


def _matched(match: "Match") -> str:
    stated = f"stated in {match.element}, MARC {match.marcField}" if match.marcField else match.element
    field = f"derived from {match.derivedFrom}" if match.derivedFrom else stated
    return f"{match.label or match.uri} [{field}]"


def _say_results(found: "RecordResults", with_facets: bool) -> None:
    from descant.validation.findings import count

    output.say_table(
        [
            (hit.collection, hit.id, hit.title or "", ", ".join(dict.fromkeys(map(_matched, hit.matched))))
            for hit in found.records
        ]
    )
    for facet, counts in found.facets.items() if with_facets else ():
        if counts:
            more = ", ..." if facet in found.facetsTruncated else ""
            output.say(f"{facet}: {', '.join(f'{each.label} ({each.count:,})' for each in counts)}{more}")
    rest = (
        f" {len(found.records):,} are shown; use --limit and --offset for more."
        if found.truncated and found.records
        else ""
    )
    output.say(f"{count(found.total, 'record')}.{rest}")
